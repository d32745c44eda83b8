"""Whatever a single run assumes, a table and a sweep state too."""

import pytest
from driver import cli, refusal, solved, warnings, written


@pytest.mark.parametrize("copies", [1, 8], ids=["alone", "as arrays"])
@pytest.mark.parametrize(
    ("command", "inputs", "assumed"),
    [
        ("pump-power", {"flow": "10L/s", "diameter": "0.1m", "k": "2"}, "only minor losses count"),
        ("headloss", {"flow": "2L/s", "nps": "2", "wall_thickness": "4mm", "k": "1"}, "that of steel pipe"),
        ("flowrate", {"p1": "2atm", "diameter": "50mm", "k": "9"}, "The outlet is at 0 gauge"),
        ("headloss", {"flow": "1L/s", "diameter": "50mm", "k": "1", "fluid": "sae-30"}, "is at 15.6 °C"),
        ("headloss", {"flow": "1kg/s", "diameter": "0.2m", "k": "1", "fluid": "steam", "p1": "9bar"}, "dry and saturated"),
    ],
)  # fmt: skip
def test_a_table_states_what_a_single_run_assumes(command, inputs, assumed, copies):
    flags = [f"--{name.replace('_', '-')}={text}" for name, text in inputs.items()]
    assert assumed in cli(command, *flags).said
    table = written("t.csv", ",".join(inputs) + f"\n{','.join(inputs.values())}" * copies)
    assert assumed in cli(f"batch {command}", table).said


def test_a_sweep_states_the_assumptions_of_each_point():
    line = "headloss -Q 2000kg/h -D 80mm -L 100m --p1 10bar -e 0 --sweep fluid=air,steam,water"
    assert any("dry and saturated" in text for text in solved(line)["assumptions"])


def test_a_fit_does_not_take_an_unnamed_fluid_or_an_empty_cell_for_water():
    runs = "flow [L/s],head_loss [m],temperature [C]\n1,1,70\n2,3.7,%s\n3,8,70\n"
    line = "fit t.csv --find roughness -D 25mm -L 5m"
    written("t.csv", runs % "70")
    assert "not assumed" in refusal(f"{line} --density 830kg/m3")
    written("t.csv", runs % "")
    assert "row 3: its temperature is empty" in refusal(line)


@pytest.mark.parametrize("cell", ["#REF!", "=F2-E2", "(5)", "~5"])
def test_an_input_column_is_not_dropped_because_its_cells_are_bad(cell):
    table = written("t.csv", f"flow [L/s],Static head [m]\n10,{cell}\n")
    assert cli("batch pump-power -D 100mm -K 1", table).code == 2


@pytest.mark.parametrize("heading", ["Kv", "Valve Cv", "Start level [m]", "Glycol %", "Head loss per 100 m [m]"])  # fmt: skip
def test_a_column_that_would_change_the_answer_stops_the_run(heading):
    table = written("t.csv", f"flow [L/s],{heading}\n10,40\n")
    said = refusal("batch pump-power -D 100mm -K 1", table)
    assert "may be an input" in said
    assert "globe-valve" not in said and "head_loss:m" not in said


def test_a_comma_in_a_number_does_not_shift_a_row_with_an_empty_remark():
    table = written("t.csv", "diameter [mm],flow [gpm],remark\n100,90,\n200,1,500,\n")
    assert "more cells" in cli("batch headloss -K 1", table).rows[1]["error"]


@pytest.mark.parametrize(
    "line",
    [
        "diameter --head-loss '0.1 {}/100ft'",
        "headloss -D 16in -L 100ft --fixed-loss 0.5{}",
        "headloss -D 16in -L 100ft --fitting equipment,flow=2000cfm,loss=0.5{}",
        "headloss -D 16in -L 100ft --fitting 'equipment,flow=2000cfm,loss=0.5±0.1{};exit'",
        "headloss -D 16in -L 100ft --expect head_loss=0.166{}",
        "solve --find k -D 16in -L 10ft --target head_loss=500{}",
        "pump-power -D 16in -L 10ft --require pump_head<=2{}",
    ],
)
def test_a_ducts_head_in_inches_is_said_to_be_of_the_gas(line):
    units = ("in", "in.", "inH2O")
    said = [cli(f"{line.format(unit)} -Q 2000cfm -e 0.09mm --fluid air").said for unit in units]
    assert ["write inH2O" in text for text in said] == [True, True, False]


def test_a_fall_that_is_longer_than_its_pipe_is_questioned():
    pipe = "headloss -Q 10L/s -D 100mm -L 10m -e 0.045mm"
    ends = ["--rise=-50m", "--rise=-10m", "--rise=-50m --inlet reservoir"]
    noted = ["more than the pipe's length" in cli(f"{pipe} {end}").said for end in ends]
    assert noted == [True, False, False]


def test_a_limit_in_torr_is_said_to_be_gauge():
    line = "headloss -Q 10L/s -D 100mm -L 100m -e 0 --p1 50kPa --require"
    said = [cli(line, f"p2<=700{unit}").said for unit in ("torr", "torr abs")]
    assert ["torr or atm is gauge" in text for text in said] == [True, False]


def test_a_fit_says_that_a_head_in_millimetres_is_of_the_gas():
    written("t.csv", "flow [L/s],head_loss [mm]\n5,12.8\n10,51\n15,115\n")
    assert "write inH2O" in cli("fit t.csv --find k -D 25mm --fluid air").said


def test_the_npsh_of_a_pump_with_a_rise_says_where_it_is_taken():
    pump = 'rise = "6 m", pump = { head = "30 m" }'
    pipe = 'length = "120 m", diameter = "100 mm", material = "steel"'
    written("a.toml", f'inlet = "reservoir"\nsegment = [{{ {pump} }}, {{ {pipe} }}]')
    assert "at the start of its rise" in cli("system a.toml --value npsh_available").err


@pytest.mark.parametrize(("celsius", "codes"), [(20, set()), (25, set()), (95, {"implausible"})])
def test_a_vapour_pressure_for_another_temperature_is_pointed_out(celsius, codes):
    line = f"headloss -Q 10L/s -D 100mm -L 10m -e 0 -T {celsius}C --vapor-pressure 2.34kPa"
    assert warnings(line) == warnings(f"{line} --fluid water --density 1000kg/m3") == codes


def test_a_vapour_pressure_is_compared_in_each_row_of_a_table():
    table = written("t.csv", "temperature [F]\n68\n203\n77\n")
    rows = cli("batch headloss -Q 10L/s -D 100mm -L 10m -e 0 --vapor-pressure 0.34psi", table).rows
    assert [row["warnings"] for row in rows] == ["", "implausible", ""]
