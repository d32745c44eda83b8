"""Two descriptions of one problem agree, and a solved value can be given back."""

import random

import pytest
from cases import CURVE, Case, codes_of, number_in, numbers_of, pipe, pump, with_number
from driver import cli, refusal, results, solved, warnings, written
from pytest import approx

from pipecalc.schema.options import OPTIONS

WATER = {"fluid": "water-textbook", "roughness": "0.045 mm"}
TANKS = {"inlet": "reservoir", "outlet": "reservoir"}
WHOLE = ("flow", "head_loss", "pump_head", "hydraulic_power", "npsh_available", "pressure_drop")


def assert_agree(first, second, names=WHOLE, rel=1e-7):
    first, second = (numbers_of(case.report()) for case in (first, second))
    names = [name for name in names if name in first]
    assert names
    assert [second.get(name) for name in names] == approx([first[name] for name in names], rel=rel, abs=1e-6)  # fmt: skip


def test_a_solved_value_given_back_reproduces_every_other_result(case):
    found = numbers_of(case.report())
    unknowns = {"flowrate": "flow", "diameter": "diameter", "length": "length"}
    if case.command in unknowns and not case.flags.keys() & {"drawdown", "schedule", "head_loss", "manometer"}:  # fmt: skip
        name, unit = unknowns[case.command], "m3/s" if case.command == "flowrate" else "m"
        free = "p2" if "p1" in case.flags else "p1"
        forward = case._replace(command="headloss").with_flags(
            **{name: f"{found[name]!r} {unit}", free: None}, pressure_drop=None, max_velocity=None
        )
    elif case.command == "system" and not case.file.keys() & {"flow", "drawdown", "head_loss"}:
        forward = case.with_flags(flow=f"{found['flow']!r} m3/s")
    else:
        return
    assert codes_of(forward.report()) - {"end-mismatch"} <= codes_of(case.report())
    again = numbers_of(forward.report())
    shared = found.keys() & again.keys()
    assert {k: again[k] for k in shared} == {k: approx(found[k], rel=1e-6, abs=1e-4) for k in shared}  # fmt: skip


@pytest.mark.parametrize("bores", [(50, 100), (100, 50), (50, 100, 150), (150, 100, 50)], ids=str)
@pytest.mark.parametrize("side", [0, 1], ids=["upstream", "downstream"])
def test_an_area_change_is_the_same_on_either_pipe_and_with_its_printed_ratio(bores, side):
    def with_fittings(texts, side):
        segments = [{"length": "5 m", "diameter": f"{bore} mm"} for bore in bores]
        for segment, text in zip(segments[side:], texts, strict=False):
            segment["fitting"] = [text]
        return Case("system", {"flow": "10 L/s"}, WATER | {"segment": segments})

    names = ["expansion" if bores[0] < bores[1] else "contraction"] * (len(bores) - 1)
    case = with_fittings(names, side)
    budgets = [segment.get("loss_budget", ()) for segment in case.report()["segments"]]
    printed = [item["label"] for budget in budgets for item in budget if "ratio" in item["label"]]
    assert_agree(case, with_fittings(names, 1 - side))
    assert_agree(case, with_fittings(printed, side), rel=1e-3)


def test_a_pipe_cut_in_two(system):
    segments = system.file["segment"]
    at = next(i for i, s in enumerate(segments) if "length" in s or i == len(segments) - 1)
    whole = segments[at]
    if "length" not in whole or "z1" in whole:
        return
    halves = {k: with_number(v, number_in(v) / 2) for k, v in whole.items() if k in ("length", "rise")}  # fmt: skip
    bare = {k: v for k, v in whole.items() if k not in ("k", "fitting", "equivalent_length", "fixed_loss")}  # fmt: skip
    cut = [*segments[:at], bare | halves | {"name": "half"}, whole | halves, *segments[at + 1 :]]
    assert_agree(system, system.with_value(("file", "segment"), cut), (*WHOLE, "velocity"))


@pytest.mark.parametrize("outlet", ["pipe", "reservoir"])
def test_a_count_of_two_pumps_and_two_pumps_in_parallel(seed, outlet):
    rng = random.Random(seed)
    one, branch = pump(rng), pipe(rng, k="1")
    suction = {"length": "12 m", "diameter": "300 mm", "rise": "1 m"}
    top = WATER | {"inlet": "reservoir", "outlet": outlet}
    counted = [suction, {"pump": one | {"count": "2"}}, {"rise": "20 m", "parallel": [branch] * 2}]
    apart = [suction, {"rise": "20 m", "parallel": [branch | {"pump": one}] * 2}]
    assert_agree(*(Case("system", {}, top | {"segment": s}) for s in (counted, apart)))


def test_a_radius_and_a_diameter(case):
    for path, table in [(("flags",), case.flags), *case.parts()]:
        if "diameter" in table:
            radius = with_number(table["diameter"], number_in(table["diameter"]) / 2)
            other = {k: v for k, v in table.items() if k != "diameter"} | {"radius": radius}
            assert_agree(case, case.with_value(path, other))
            return


@pytest.mark.parametrize("section", ["diameter", "radius", "side"])
def test_a_table_takes_each_way_to_give_a_section_alike(section):
    table = written("in.csv", f"flow [L/s],{section} [mm],velocity [m/s]\n10,50,1.3\n")
    alone = cli(f"headloss -Q 10L/s {OPTIONS[section].flag} 50mm -L 9m -e 0 --value head_loss")
    row = cli("batch headloss -L 9m -e 0", table).rows[0]
    assert (row["error"], row["head_loss [m]"]) == ("", alone.out.strip())


def test_a_line_a_system_and_a_network(seed):
    rng = random.Random(seed)
    fluid = rng.choice([{}, {"fluid": "kerosene"}, {"fluid": "water", "temperature": "70 C"}])
    extra = rng.choice([{}, {"fixed_loss": "2 m"}, {"fitting": ["valve,kv=90", "exit"]}])
    table, top = pipe(rng, k="1.5", **extra), WATER | fluid
    machine = {"pump": {"head": "30 m", "efficiency": "70 %"}}
    nodes = [{"name": "a", "level": "0 m"}, {"name": "j"}, {"name": "b", "level": "12 m"}]
    links = [{"from": "a", "to": "j"} | machine, {"from": "j", "to": "b"} | table]
    line = Case("flowrate", top | TANKS | table | {"rise": "12 m", "pump_head": "30 m", "efficiency": "70 %"})  # fmt: skip
    system = Case("system", {}, top | TANKS | {"segment": [machine, table | {"rise": "12 m"}]})
    network = Case("network", {}, top | {"node": nodes, "link": links})
    assert_agree(line, system, ("flow", "head_loss", "velocity", "shaft_power"))
    assert_agree(system, network, ("flow", "shaft_power", "npsh_available"))


def test_parallel_branches_in_a_system_and_in_a_network(seed):
    rng = random.Random(seed)
    pipes = [pipe(rng, name, k="2", fixed_loss=f"{rng.choice([0, 0.2, 2, 7, 30])} m") for name in "abc"]  # fmt: skip
    pipes[0]["fixed_loss"] = f"{rng.uniform(0, 3)} m"
    lift = {"name": "pump", "pump": {"curve": CURVE}}
    segments = [lift, {"rise": "15 m", "parallel": pipes}]
    nodes = [{"name": "s", "level": "0 m"}, {"name": "j"}, {"name": "t", "level": "15 m"}]
    links = [lift | {"from": "s", "to": "j"}, *(p | {"from": "j", "to": "t"} for p in pipes)]
    system = Case("system", {}, WATER | TANKS | {"segment": segments})
    network = Case("network", {}, WATER | {"node": nodes, "link": links})
    assert_agree(system, network, ("flow", "a.flow", "b.flow", "c.flow"))


def test_an_end_as_a_bore_and_as_the_pipe_itself(seed):
    rng = random.Random(seed)
    table = pipe(rng, inlet="reservoir", flow="12 L/s", alpha=rng.choice(["1.06", "profile"]))
    line = Case("headloss", WATER | table)
    assert_agree(line, line.with_flags(outlet=table["diameter"]))


@pytest.mark.parametrize(
    "change", ["--inlet 50mm --fitting expansion", "--outlet 50mm --fitting contraction"]
)
def test_a_bore_is_not_found_with_a_change_of_area_on_the_wrong_velocity(change):
    line = f"diameter -Q 10L/s -L 10m -f 0.02 --head-loss 0.9m {change},ratio=0.25"
    assert "wider side" in refusal(line)


def test_a_bore_found_on_the_narrow_side_of_a_change_of_area_can_be_given_back():
    line = "-Q 10L/s -L 10m -f 0.02 --outlet 200mm --fitting expansion,ratio=0.25"
    loss = (0.02 * 10 / 0.1 + 0.75**2) * 1.2732395**2 / (2 * 9.80665)  # Borda and Carnot
    assert results(f"diameter {line} --head-loss {loss}m")["diameter"] == approx(0.1)
    assert results(f"headloss {line} -D 100mm")["head_loss"] == approx(loss)


@pytest.mark.parametrize("change", ["contraction", "contraction,ratio=0.25"])
def test_a_standard_size_does_not_keep_the_area_change_of_the_exact_bore(change):
    line = f"-Q 10L/s -L 10m -f 0.02 --outlet 50mm --fitting {change} --schedule 40"
    assert "changes with the bore" in refusal(f"diameter {line} --max-velocity 1.3m/s")
    assert cli(f"headloss {line} --nps 4").code == 0


@pytest.mark.parametrize("separator", [";", "|", " ", " + ", "+"])
def test_an_uncertain_parameter_counts_however_its_fitting_is_separated(separator):
    fittings = separator.join(["valve,kv=36±0.36", "exit"])
    report = solved("headloss -Q 36m3/h -D 100mm -L 0m --fitting", fittings)
    # At a flow of Kv the drop is 1 bar, and it varies with 1/Kv².
    assert report["results"]["pressure_drop"]["uncertainty"] == approx(0.02 * 1e5, rel=5e-3)


def test_a_bore_narrower_than_its_inlet_is_found_with_an_expansion_further_on():
    line = "-Q 10L/s -L 10m -f 0.02 --inlet 300mm --fitting expansion,ratio=0.25"
    loss = (0.02 * 10 / 0.1 + 0.75**2) * 1.2732395**2 / (2 * 9.80665)
    assert results(f"diameter {line} --head-loss {loss}m")["diameter"] == approx(0.1)


@pytest.mark.parametrize("ratio", [0.25, 0.6])
@pytest.mark.parametrize("change", ["--outlet 200mm --fitting expansion", "--inlet 200mm --fitting contraction"])  # fmt: skip
def test_a_found_bore_has_the_warnings_that_it_has_when_it_is_given(change, ratio):
    line = f"-Q 10L/s -L 10m -f 0.02 {change},ratio={ratio}"
    loss = results(f"headloss {line} -D 100mm")["head_loss"]
    expected = set() if ratio == 0.25 else {"out-of-range"}
    assert warnings(f"headloss {line} -D 100mm") == expected
    assert warnings(f"diameter {line} --head-loss {loss}m") == expected


@pytest.mark.parametrize("name", ["reynolds", "wall_shear", "p2", "velocity"])
def test_a_limit_on_a_sized_pipe_holds_in_the_standard_size_too(name):
    line = "-Q 10L/s -L 100m -e 0.045mm --p1 3bar --schedule 40"
    chosen = solved(f"headloss {line} --nps 3-1/2")["results"][name]
    relation, step = ("<=", -1e-3) if name == "p2" else (">=", 1e-3)
    for shift, code in ((-step, 0), (step, 1)):
        limit = f"--require={name}{relation}{chosen['value'] * (1 + shift)}{chosen['unit']}"
        assert cli(f"diameter {line} --head-loss 5m", limit).code == code


def test_a_standard_size_in_which_the_flow_is_transitional_warns():
    line = "diameter -Q 0.19L/s -L 100m --head-loss 0.02m -e 0.045mm"
    assert (warnings(line), warnings(f"{line} --schedule 40")) == (set(), {"transitional"})


@pytest.mark.parametrize("name", ["inlet", "outlet"])
def test_a_segments_name_does_not_change_the_bore_that_is_found_for_it(name):
    def bore(name):
        segments = [pipe(random.Random(1), rise="-9 m"), pipe(random.Random(2), name)]
        flags = {"flow": "5 L/s", "find": f"{name}.diameter"}
        return numbers_of(Case("system", flags, WATER | {"segment": segments}).report())[f"{name}.diameter"]  # fmt: skip

    assert bore(name) == approx(bore("tail"))


def test_a_polynomial_in_hundreds_of_gpm():
    def system(last, flow):
        curve = {"coefficients": ["120", "0", last], "flow": flow, "head": "ft"}
        return Case("system", {}, WATER | {"segment": [{"pump": {"curve": curve}}, pipe(random.Random(1))]})  # fmt: skip

    assert_agree(system("-1.5", "100 gpm"), system("-1.5e-4", "gpm"))


def test_a_pumps_suction_pressure_does_not_depend_on_the_pipe_after_it():
    suction = {"length": "5 m", "diameter": "150 mm", "rise": "2 m"}
    lift, narrow = {"name": "p", "pump": {"head": "30 m"}}, {"length": "9 m", "diameter": "60 mm"}
    layouts = [
        [suction | {"fixed_loss": "1 m"}, lift, narrow],
        [suction, {"fixed_loss": "1 m"}, lift, narrow],
        [suction | {"fixed_loss": "1 m"}, {"parallel": [lift | narrow]}],
    ]
    top = WATER | {"inlet": "reservoir", "flow": "15 L/s", "p1": "0"}
    first, *others = (Case("system", {}, top | {"segment": layout}) for layout in layouts)
    for other in others:
        assert_agree(first, other, ("p.p1", "lowest_pressure"))


def test_a_dead_end_has_one_pressure_however_its_link_is_drawn():
    nodes = [{"name": "T", "level": "30 m"}, {"name": "A", "demand": "5 L/s"}, {"name": "B"}, {"name": "C"}]  # fmt: skip
    stub = {"length": "5 m", "diameter": "50 mm", "fixed_loss": "7 m"}
    links = [{"from": a, "to": b} | stub for a, b in ("TA", "BA", "AC")]
    found = numbers_of(Case("network", {}, WATER | {"node": nodes, "link": links}).report())
    assert found["B.head"] == approx(found["C.head"]) == approx(found["A.head"] - 7)


def test_a_loss_in_a_pumps_link_does_not_raise_its_npsh():
    nodes = [{"name": "s", "level": "1 m", "elevation": "0 m"}, {"name": "j", "elevation": "8 m", "demand": "9 L/s"}]  # fmt: skip
    link = {"from": "s", "to": "j", "pump": {"curve": CURVE}}
    cases = [Case("network", {}, {"node": nodes, "link": [link | more]}) for more in ({}, {"diameter": "150 mm", "k": "2"})]  # fmt: skip
    assert_agree(*cases, ["npsh_available"])


@pytest.mark.parametrize(
    "inputs",
    [
        {"inlet": "reservoir", "outlet": "50 mm", "rise": "-3 m", "fitting": "diffuser,cp=0.85", "p1": "0", "p2": "0"},
        {"flow": "3 L/s", "inlet": "reservoir", "fitting": "exit", "p1": "3 bar"},
        {"flow": "3 L/s", "fitting": "entrance-square", "p1": "3 bar"},
        {"flow": "3 L/s", "fitting": "entrance-square"},
    ],
)  # fmt: skip
def test_a_line_and_a_system_have_the_same_warnings(inputs):
    top = {key: text for key, text in inputs.items() if key != "fitting"} | {"diameter": "25 mm"}
    line = Case("headloss" if "flow" in inputs else "flowrate", top | inputs)
    system = Case("system", {}, top | {"segment": [{"fitting": inputs["fitting"]}]})
    assert codes_of(line.report()) == codes_of(system.report())
    assert bool(codes_of(line.report())) == ("p1" in inputs)


@pytest.mark.parametrize("copies", [1, 8], ids=["alone", "as arrays"])
def test_the_standard_size_has_the_warnings_that_it_has_when_it_is_given(copies):
    line = "-L 100m -e 0.045mm --p2 0 --rise -18m --schedule 40"
    assert warnings(f"headloss {line} -Q 10L/s --nps 3") == {"cavitation"}
    table = written("t.csv", "flow [L/s]" + "\n10" * copies)
    assert cli(f"batch diameter {line} --head-loss 10m", table).rows[0]["warnings"] == "cavitation"


def test_a_new_size_keeps_the_material_that_the_schedule_named():
    segments = [{"name": "new", "length": "90 m", "od": "110 mm", "schedule": "PE-SDR11"}, pipe(random.Random(1))]  # fmt: skip
    case = Case("system", {}, {"material": "cast-iron", "rise": "-9 m", "segment": segments})
    assert_agree(case, case.with_flags(set="new.diameter=90mm"))


def test_a_pump_at_a_draining_tank_has_the_pressure_that_it_has_after_a_stub():
    lift, stub = {"name": "p", "pump": {"curve": CURVE}}, {"length": "1 mm", "diameter": "900 mm"}
    top = WATER | {"inlet": "reservoir", "tank_area": "9 m2", "drawdown": "6 m"}
    main = pipe(random.Random(1), rise="5 m")
    cases = (Case("system", {}, top | {"segment": [*more, lift, main]}) for more in ([], [stub]))
    assert_agree(*cases, ["lowest_pressure", "npsh_available"], rel=1e-3)


def test_a_tanks_npsh_does_not_jump_when_its_level_reaches_its_floor():
    def network(level):
        nodes = [{"name": "t", "level": level, "elevation": "10 m"}, {"name": "j", "demand": "9 L/s"}]  # fmt: skip
        return Case("network", {}, {"node": nodes, "link": [{"from": "t", "to": "j", "pump": {"curve": CURVE}}]})  # fmt: skip

    assert_agree(network("10 m"), network("10.001 m"), ["npsh_available"], rel=1e-3)
    assert network("3 m").report() is not None


def test_a_foot_valve_that_is_counted_after_its_pump_warns():
    nodes = [{"name": "t", "level": "0 m"}, {"name": "j", "demand": "9 L/s"}]
    link = {"from": "t", "to": "j", "pump": {"curve": CURVE}, "diameter": "80 mm", "fitting": "foot-valve"}  # fmt: skip
    assert "cavitation" in codes_of(Case("network", {}, {"node": nodes, "link": [link]}).report())


@pytest.mark.parametrize(
    "sweep", ["25%..1:4", "0.25..75%:3", "25%,1", "0.25,75%", "25%,0.5,0.75", "0.25,50%,0.75"]
)
@pytest.mark.parametrize(
    "line",
    [
        "flowrate -D 300mm --manning 0.013 --slope 1% --sweep depth=",
        "profile -Q 10L/s -D 100mm -e 0 --sweep at=",
        "pump-power -Q 10L/s -D 100mm -L 10m -e 0 --sweep efficiency=",
    ],
)
def test_a_ratio_beside_a_percentage_is_never_taken_for_one(line, sweep):
    ran = cli(f"{line}{sweep} --format csv")
    assert ran.code == 2 or ran.out == cli(f"{line}25..100%:4 --format csv").out


@pytest.mark.parametrize("sweep", ["1,250gpm..2,500gpm:2", "1,250gpm;2,500gpm"])
def test_a_sweep_reads_us_thousands_as_the_flag_does(sweep):
    line = "headloss -D 12in -L 100ft -e 0 --value head_loss --sweep"
    assert cli(line, f"flow={sweep}").out == cli(line, "flow=1250,2500gpm").out != ""


@pytest.mark.parametrize(("flows", "code"), [("750,1,250gpm", 2), ("50,100,250gpm", 0)])
def test_a_comma_in_a_list_is_not_taken_from_a_thousand(flows, code):
    assert cli(f"headloss -D 8in -L 100ft -e 0 --sweep flow={flows}").code == code


@pytest.mark.parametrize(
    ("with_commas", "plain"),
    [
        ("equipment,loss=2,5kPa,flow=1,250gpm", "equipment,loss=2.5kPa,flow=1250gpm"),
        ("valve,kv=50,5±2,5", "valve,kv=50.5±2.5"),
    ],
)
def test_a_fitting_reads_commas_as_a_flag_does(with_commas, plain):
    line = "headloss -Q 10L/s -D 100mm -L 100m -e 0 --fitting"
    assert solved(line, with_commas)["results"] == solved(line, plain)["results"]


@pytest.mark.parametrize("text", ["bend,r/d=3, 4 elbow-90-threaded", "valve,kv=62, 2"])
def test_a_count_is_not_taken_for_decimals(text):
    assert cli("headloss -Q 10L/s -D 100mm -L 100m -e 0 --fitting", text).code == 2
