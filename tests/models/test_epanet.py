"""EPANET models small enough to solve by hand, and the places where the engine misleads."""

import math
import re

import pytest
from driver import cli, refusal, results, solved, warnings, written
from epanet_plus import EpanetAPI, EpanetConstants
from oracle import G
from pytest import approx

FOOT = 0.3048  # m
HORSEPOWER = 745.7  # W
WEIGHT = 1000 * G  # N/m³
METRIC = "[OPTIONS]\nUNITS LPS\n"
# A demand of about 10 L/s in each of EPANET's flow units, and its exact size in m³/s.
METRIC_DEMANDS = {"LPS": (10, 0.01), "CMH": (36, 0.01), "LPM": (600, 0.01), "MLD": (0.864, 0.01)}
US_DEMANDS = {"GPM": (150, 150 * 3.785411784e-3 / 60), "CFS": (0.4, 0.4 * FOOT**3)}


def main_to(name="A", more=""):
    """A reservoir at 60 m feeds 5 L/s to a junction at 10 m."""
    return (
        f"[JUNCTIONS]\n{name} 10 5\n[RESERVOIRS]\nR 60\n"
        f"[PIPES]\nmain R {name} 500 150 120\n{more}{METRIC}"
    )


def pressure_after_main(flow):
    """The pressure at that junction, by the Hazen-Williams equation."""
    return WEIGHT * (50 - 10.67 * 500 * (flow / 120) ** 1.852 / 0.15**4.871)


def power_pump(units, demand):
    return (
        f"[JUNCTIONS]\nJ 0 {demand}\n[RESERVOIRS]\nR 0\n[PUMPS]\nP R J POWER 4\n"
        f"[OPTIONS]\nUNITS {units}\n"
    )


def network(text):
    return f"network {written('n.inp', text)}"


def by_name(items):
    return {
        item["name"]: {name: result["value"] for name, result in item["results"].items()}
        for item in items
    }


def head_by_engine_alone(text):
    """The first junction's head in the file's unit, with no help from pipecalc."""
    api = EpanetAPI(use_project=True)
    api.createproject()
    try:
        api.open(written("engine.inp", text), "engine.rpt", "")
        api.openH()
        api.initH(EpanetConstants.EN_NOSAVE)
        api.runH()
        return api.getnodevalue(1, EpanetConstants.EN_HEAD)
    finally:
        api.close()
        api.deleteproject()


@pytest.mark.parametrize("units", METRIC_DEMANDS)
def test_a_power_pump_gives_its_kilowatts_whether_or_not_the_engine_does(units):
    demand, flow = METRIC_DEMANDS[units]
    text, head = power_pump(units, demand), 4000 / (WEIGHT * flow)
    # The engine in epanet-plus 0.3.1 converts kW to horsepower twice. A later one may not.
    error = head_by_engine_alone(text) / head
    assert error in (approx(1000 / HORSEPOWER, rel=1e-3), approx(1, rel=1e-3))
    pump = by_name(solved(network(text))["links"])["P"]
    assert (pump["pump_head"], pump["hydraulic_power"]) == approx((head, 4000), rel=1e-3)
    assert pump["shaft_power"] == approx(4000 / 0.75, rel=1e-3)


@pytest.mark.parametrize("units", US_DEMANDS)
def test_a_power_pump_in_horsepower_needs_no_correction_and_gets_none(units):
    demand, flow = US_DEMANDS[units]
    text, head = power_pump(units, demand), 4 * HORSEPOWER / (WEIGHT * flow)
    assert head_by_engine_alone(text) * FOOT == approx(head, rel=1e-3)
    assert by_name(solved(network(text))["links"])["P"]["pump_head"] == approx(head, rel=1e-3)


def test_a_power_pump_between_reservoirs_finds_its_flow():
    text = (
        "[JUNCTIONS]\nJ 0 0\n[RESERVOIRS]\nR 0\nTop 25\n[PIPES]\nwide J Top 1 1000 140\n"
        f"[PUMPS]\nP R J POWER 4\n{METRIC}"
    )
    flow = by_name(solved(network(text))["links"])["P"]["flow"]
    assert flow == approx(4000 / (WEIGHT * 25), rel=2e-3)


def test_a_sound_network_passes_strict():
    found = results(network(main_to()), "--strict")
    assert found["lowest_pressure"] == approx(pressure_after_main(0.005), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (main_to() + "DEMAND MODEL PDA\nREQUIRED PRESSURE 80\n", "not delivered"),
        (main_to(more="[JUNCTIONS]\nHill 64 0\n[PIPES]\nup A Hill 50 100 120\n[EMITTERS]\nHill 1\n"), "emitter"),
        (main_to(more="[JUNCTIONS]\nHill 64 1\n[PIPES]\nup A Hill 50 100 120\n"), "no tap"),
    ],
    ids=["unmet demand", "an emitter that sucks", "negative pressure at a tap"],
)  # fmt: skip
def test_too_little_pressure_fails_strict(text, words):
    ran = cli(network(text), "--strict")
    assert (ran.code, words in ran.said) == (1, True)
    assert "negative-pressure" in warnings(network(text))


def test_the_engines_own_negative_pressure_warning_fails_strict():
    # The pressure is too slightly negative for pipecalc's own check to report it.
    text = f"[JUNCTIONS]\nA 60.0000005 0.001\n[RESERVOIRS]\nR 60\n[PIPES]\nmain R A 1 1000 140\n{METRIC}"
    ran = cli(network(text), "--strict")
    assert (ran.code, "EPANET says: Negative pressure" in ran.said) == (1, True)


def test_a_node_between_closed_pipes_has_no_pressure():
    more = (
        "[JUNCTIONS]\nDead 10 0\n[RESERVOIRS]\nLow 0\n"
        "[PIPES]\nin A Dead 10 100 120 0 Closed\nout Dead Low 10 100 120 0 Closed\n"
    )
    report = solved(network(main_to(more=more)))
    assert by_name(report["nodes"])["Dead"].get("pressure") is None
    lowest = report["results"]["lowest_pressure"]["value"]
    assert lowest == approx(pressure_after_main(0.005), rel=1e-4)


def test_a_valve_has_a_velocity_that_a_limit_can_fail():
    more = "[JUNCTIONS]\nB 10 8\n[VALVES]\nV A B 50 TCV 1\n"
    line, velocity = network(main_to(more=more)), 0.008 / (math.pi / 4 * 0.05**2)
    assert by_name(solved(line)["links"])["V"]["velocity"] == approx(velocity, rel=1e-4)
    assert results(line)["highest_velocity"] == approx(velocity, rel=1e-4)
    assert cli(line, "--require", "highest_velocity<=3m/s").code == 1


@pytest.mark.parametrize(
    ("more", "factor", "words"),
    [
        ("[PATTERNS]\n1 0.4 1.6\n", 0.4, "0.4 for pattern 1"),
        ("[PATTERNS]\n1 0.4 1.6\n[TIMES]\nPATTERN START 1:00\n", 1.6, "1.6 for pattern 1"),
        ("[PATTERNS]\n1 0.4\nday 1.3\n[OPTIONS]\nPATTERN day\n", 1.3, "1.3 for pattern day"),
        ("[OPTIONS]\nDEMAND MULTIPLIER 2.5\n", 2.5, "multiplier is 2.5"),
    ],
)
def test_the_demand_factor_in_force_is_stated(more, factor, words):
    line = network(main_to(more=more))
    assert results(line)["flow"] == approx(0.005 * factor, rel=1e-4)
    assert words in cli(line).said


@pytest.mark.parametrize(("energy", "percent"), [("", 75), ("[ENERGY]\nGLOBAL EFFIC 60\n", 60)])
def test_the_efficiency_in_force_is_stated(energy, percent):
    text = f"[JUNCTIONS]\nJ 0 10\n[RESERVOIRS]\nR 0\n[PUMPS]\nP R J HEAD c\n[CURVES]\nc 10 30\n{energy}{METRIC}"
    report = solved(network(text))
    shaft_power = report["results"]["shaft_power"]["value"]
    assert shaft_power == approx(WEIGHT * 0.01 * 30 * 100 / percent, rel=1e-3)
    assert any("efficiency" in line and f", {percent}%" in line for line in report["assumptions"])


@pytest.mark.parametrize("name", ["n.inp.txt", "N.INP"])
def test_other_names_for_an_epanet_file(name):
    found = results("network", written(name, main_to()))
    assert found["lowest_pressure"] == approx(pressure_after_main(0.005), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "encoding", "flags"),
    [
        ("Узел", "cp1251", "--encoding cp1251"),
        ("Château", "cp1252", ""),
        ("Château", "utf-16", ""),
        ("Réservoir_élevé_côté_forêt_n°12", "cp1252", ""),  # 31 letters, and 38 bytes in UTF-8
        ("Réservoir_élevé_côté_forêt_n°12", "utf-8", ""),
    ],
)
def test_a_name_keeps_its_accents(name, encoding, flags):
    report = solved(f"{network(main_to(name).encode(encoding))} {flags}")
    assert by_name(report["nodes"])[name]["pressure"] == approx(
        pressure_after_main(0.005), rel=1e-4
    )
    assert report["links"][0]["to"] == name


def test_the_nodes_of_an_island_are_named():
    more = "[JUNCTIONS]\nEast 0 1\nWest 0 0\n[PIPES]\nbridge East West 10 100 120\n"
    assert "East and West" in refusal(network(main_to(more=more)), code=3)


VALVED = "[JUNCTIONS]\nA 0 0\nB 0 %s\n[RESERVOIRS]\nR 50\n[PIPES]\np R A 500 150 120\n%s\n[OPTIONS]\nUNITS LPS\n"  # fmt: skip


@pytest.mark.parametrize("valve", ["FCV 9.99", "PSV 49.9"])
def test_a_valve_that_cannot_pass_the_demand_gives_no_answer(valve):
    model = written("v.inp", VALVED % (10, f"[VALVES]\nv A B 150 {valve} 0"))
    assert cli("network", model).code == 3


def test_a_reducing_valve_below_its_setting_warns():
    model = written("v.inp", VALVED % (10, "[VALVES]\nv A B 150 PRV 60 0"))
    assert "valve-open" in cli("network", model).said


def test_an_emitter_that_is_cut_off_fails_a_limit_on_pressure():
    model = written("v.inp", VALVED % (0, "q A B 9 50 120 0 Closed\n[EMITTERS]\nB 1"))
    assert cli("network --require lowest_pressure>=100kPa", model).code in (1, 3)


def test_a_suites_default_setting_is_not_dropped_for_an_inp_file():
    written("v.inp", VALVED % (1, "q A B 9 50 120"))
    suite = '[defaults]\nset = ["B.demand=25 L/s"]\n[[case]]\ncommand = "network"\nfile = "v.inp"'
    assert cli("check", written("s.toml", suite)).code == 2


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ("q A B 9 50 120\n[CONTROLS]\nLINK q 0.5 AT TIME 0", "which only opens it"),
        ("q A B 9 50 120 ;" + " x" * 600, "as another line"),
        ("q A B 9 50", "only 5 of the 6 values"),
        ("q A B 9 50 120\n[TANKS]\nT 40 2", "its level would not be read"),
        ("q A B 9 50 120\n[END]\n[STATUS]\nq CLOSED", "after [END]"),
        ("q A B 9 50 120\n[RULES]\nRULE 1\nIF JUNCTION A PRESSURE > 1\nTHEN PIPE q STATUS IS CLOSED", "are not applied"),
        ("q A B 9 50 120", "The file is in L/s, m and mm, and its losses are by Hazen-Williams"),
    ],
)  # fmt: skip
def test_what_the_engine_would_assume_or_pass_over_is_said(more, said):
    assert said in cli("network", written("v.inp", VALVED % (1, more))).said


def test_flows_below_the_engines_accuracy_warn():
    assert "so small" in cli("network", written("v.inp", VALVED % (0.003, "q A B 9 5 120"))).said


@pytest.mark.parametrize(
    "numbers", ["1\u2019200 100", "500 2\u00bd", "1\u00d710\u00b3 100", "\u224810 100"]
)
def test_a_number_that_the_engine_would_cut_short_is_refused(numbers):
    text = f"[JUNCTIONS]\nB 10 10\n[RESERVOIRS]\nR 50\n[PIPES]\np R B {numbers} 130\n"
    assert "only the start of" in refusal("network", written("cut.inp", text))


SMALL = (
    "[JUNCTIONS]\nB 10 {}\n[RESERVOIRS]\nR 50\n[PIPES]\np R B 500 100 130\n[OPTIONS]\nUnits LPS\n"
)


@pytest.mark.parametrize(
    "lines",
    ["Demand_Multiplier 1.5", "Demand Multiplier=1.5", "Headloss=D-W", "[EMITTERS] B 1", "[CURVES]\nC 10 38 20 34",
     "[PUMPS]\nP R B POWER 7 SPEED=0.9", "[PUMPS]\nP R B POWER 7\u00bd", "[STATUS]\np Closed 0.5",
     "[STATUS]\nPipe p Closed", "[STATUS]\np 0", "[STATUS] p Closed", "[STATUS]\np ACTIVE 20", "[PIPES]\nq R B 5 100 130 0 CV Closed",
     "[CONTROLS]\nLINK p CLOSED IF NODE B ABOVE 5 AND NODE B BELOW 1",
     "[VALVES]\nV B R 100 TCV 10 0 Closed", "[PIPES]\nq R B 5 100 1.5\u00b5m", "[END]\n[DEMANDS]\nB 5"],
)  # fmt: skip
def test_a_line_that_the_engine_would_pass_over_is_refused(lines):
    assert "line " in refusal("network", written("a.inp", SMALL.format(10) + lines))


def test_an_invisible_character_does_not_hide_a_number():
    assert results("network", written("a.inp", SMALL.format("\u200b10")))["flow"] == approx(
        0.01, rel=1e-4
    )


def test_a_default_pattern_that_is_not_defined_is_a_warning():
    text = "[TITLE]\nHauptstraße\n" + SMALL.format(10) + "Pattern peak\n[PATTERNS]\nPeak 1.5"
    assert cli("network --strict", written("a.inp", text)).code == 1
    assert cli("network --strict", written("a.inp", text.replace("peak", "Peak"))).code == 0


def test_a_title_and_another_programs_notes_are_not_taken_for_data():
    text = f"[TITLE]\nPattern study\n{SMALL.format(10)}[PATTERNS]\nA 2\n[END]\n[NOTES]\nB 25"
    assert cli("network --strict", written("a.inp", text)).code == 0


def test_a_specific_viscosity_is_not_taken_for_a_specific_gravity():
    texts = (f"{SMALL.format(10)}{words} 1.3" for words in ("Specific Viscosity", "Viscosity"))
    first, second = (results("network", written("a.inp", text)) for text in texts)
    assert first == second


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("[CONTROLS]\nLINK p OPEN IF NODE R ABOVE 55", "always acts"),
        ("[CURVES]\nC 10 30\n[PUMPS]\nP R B HEAD C POWER 5", "only the last is used"),
        ("[EMITTERS]\nB 1\nB 1", "2 emitters"),
        ("[JUNCTIONS]\nC 0 1\n[VALVES]\nv C B 100 PBV 15 0", "adds head"),
        (
            "[CURVES]\nC 10 30\n[PATTERNS]\nz 1\n[PUMPS]\nP R B HEAD C PATTERN z\n[STATUS]\nP Closed",
            "follows its pattern",
        ),
        ("[JUNCTIONS]\nC 0 1\n[VALVES]\nv B C 100 PCV 10 0", "opening has no effect"),
        ("[JUNCTIONS]\nC 0 1\n[VALVES]\nv B C 100 TCV 0 10", "is ignored"),
        (
            "[CURVES]\nC 10 30\n[PATTERNS]\nz 1\n[PUMPS]\nP R B HEAD C PATTERN z\n[STATUS]\nP 0.8",
            "follows its pattern",
        ),
        (
            "[JUNCTIONS]\nC 0 1\n[VALVES]\nv B C 100 PCV 100 0\n[STATUS]\nv 10",
            "opening has no effect",
        ),
        ("[ROUGHNESS]\np 60", "is ignored"),
        ("[CURVES]\nC 10 30\n[PUMPS]\nP R B HEAD C\n[ENERGY]\nGLOBAL EFFIC 0.6", "in percent"),
    ],
)
def test_an_input_that_the_engine_loses_fails_strict(lines, said):
    ran = cli("network --strict", written("a.inp", SMALL.format(10) + lines))
    assert (ran.code, said in ran.said) == (1, True)


@pytest.mark.parametrize("name", ['"Old Mill Lane"', '"Mill"'])
def test_a_name_in_quotes_takes_nothing_from_the_line_before(name):
    model = f"""[JUNCTIONS]\nSchool{" " * len(name)}12.5  5   night\n{name}  10.0  10
[RESERVOIRS]\nR 60\n[PIPES]\nP1 R School 1000 150 100\nP2 School {name} 500 100 100
[PATTERNS]\nnight 0.3 1\n[OPTIONS]\nUnits LPS\n"""
    ran = cli("network", written("m.inp", model), "--value", name.strip('"') + ".pressure")
    assert float(ran.out) == pytest.approx(283.84e3, rel=1e-3)  # by Hazen-Williams, by hand


@pytest.mark.parametrize(
    "more",
    [
        "[VALVES]\nv R B 100 TCV 5 0 Closed",
        "[OPTIONS]\nSpecific Viscosity 1.3",
        "r A B 9 50 120 0 Open Closed",
        "r A B 9 50 120\n[STATUS]\nr 0",
        "r A B 9 50 120\n[STATUS]\nr Closed",
    ],
)
def test_quotation_marks_around_words_change_nothing(more):
    def outcome(text):
        model = written("v.inp", VALVED % (1, f"q A B 9 50 120\n{text}"))
        return cli("network", model, "--value", "B.pressure")

    assert outcome(re.sub(r"(?<![\[\w])[A-Za-z]+", r'"\g<0>"', more)) == outcome(more)


def test_a_quoted_section_is_read():
    def demand(heading):
        more = f"q A B 9 50 120\n[TITLE]\nx\n{heading}\nB 3"
        return cli("network", written("v.inp", VALVED % (1, more)), "--value", "B.demand").out

    assert float(demand('"[DEMANDS]"')) == pytest.approx(0.003, rel=1e-4)


def test_an_option_that_is_quoted_whole_is_refused():
    model = written("v.inp", VALVED % (1, 'q A B 9 50 120\n[OPTIONS]\n"Demand Multiplier 2"'))
    assert "quotation marks" in cli("network", model).err


@pytest.mark.parametrize("ones", [45, 700])
def test_a_long_line_of_a_pattern_is_read_whole(ones):
    times = f"[TIMES]\nPattern Start {ones}:00\nDuration 0"
    more = f"q A B 9 50 120\n{times}\n[PATTERNS]\n1{' 1' * ones} 2.5"
    ran = cli("network", written("v.inp", VALVED % (2, more)), "--value", "B.demand")
    assert float(ran.out) == pytest.approx(0.005, rel=1e-4)
