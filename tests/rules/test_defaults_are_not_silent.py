"""An option that is laid over a file never drops one of the file's inputs in silence."""

import pytest
from driver import cli, results, solved, written
from pytest import approx

import pipecalc

OIL = 'density = "900 kg/m3"\nviscosity = "200 cP"\nroughness = "0.045 mm"\n'
PIPE = 'length = "100 m", diameter = "100 mm"'
LOOP = """closed = true
p1 = "50 kPa"
friction_factor = 0.02
segment = [{ pump = { head = "6 m" } }, { length = "100 m", diameter = "100 mm" }]
"""


def case(defaults, own):
    written("suite.toml", f'[defaults]\n{defaults}\n[[case]]\nfile = "a.toml"\n{own}')
    return solved("check suite.toml")["cases"][0]


@pytest.mark.parametrize(
    ("default", "named"),
    [('fluid = "water"', "density"), ('material = "pvc"', "roughness"), ('head_loss = "3 m"', "head_loss")],
)  # fmt: skip
def test_a_note_names_what_a_default_overrides_in_a_system(default, named):
    written("a.toml", f'{OIL}rise = "-5 m"\nsegment = [{{ {PIPE} }}]')
    assert named in " ".join(case(default, 'command = "system"')["notes"])


@pytest.mark.parametrize("default", ['fluid = "water"', 'material = "pvc"', "specific_gravity = 1"])
def test_a_default_never_changes_what_a_network_gives(default):
    nodes = 'node = [{ name = "A", level = "20 m" }, { name = "B", demand = "10 L/s" }]'
    written("a.toml", f'{OIL}{nodes}\nlink = [{{ from = "A", to = "B", {PIPE} }}]')
    found = case(default, 'command = "network"')["results"]["lowest_pressure"]["value"]
    assert found == approx(results("network a.toml")["lowest_pressure"], rel=1e-12)


@pytest.mark.parametrize("end", ["--p1", "--p2"])
def test_one_end_pressure_leaves_a_files_pressure_drop_in_place(end):
    written("a.toml", f'{OIL}pressure_drop = "50 kPa"\nsegment = [{{ {PIPE} }}]')
    assert results(f"system a.toml {end} 300kPa")["flow"] == approx(
        results("system a.toml")["flow"]
    )


def test_a_switch_can_be_turned_off():
    written("a.toml", LOOP)
    opened = results("system", written("b.toml", LOOP.replace("true", "false")))["flow"]
    assert opened > 1.2 * results("system a.toml")["flow"]
    assert case("", 'command = "system"\nclosed = false')["results"]["flow"]["value"] == opened
    assert pipecalc.system("a.toml", closed=False).flow == opened


def test_a_level_keeps_the_elevation_that_was_set_before_it():
    written("n.csv", "Node,Type,Elevation (m),Demand (L/s)\nR,Reservoir,20,\nB,Junction,0,5\n")
    written("a.toml", f'{OIL}nodes = "n.csv"\nlink = [{{ from = "R", to = "B", {PIPE} }}]')
    flags = ["--set R.elevation=5m", "--set R.level=15m"]
    for order in (flags, flags[::-1]):
        said = cli(f"network a.toml {' '.join(order)} --value R.elevation").out
        assert float(said) == 5


def test_a_swept_schedule_overrides_a_files_material_as_a_flag_does():
    top = 'material = "steel"\nflow = "10 L/s"\nnps = "4"\nschedule = "40"'
    written("a.toml", f'{top}\nsegment = [{{ length = "100 m" }}]')
    swept = cli("system a.toml --sweep schedule=40,PVC-40 --value head_loss").out.split()
    alone = [results(f"system a.toml --schedule {name}")["head_loss"] for name in ("40", "PVC-40")]
    assert list(map(float, swept)) == approx(alone)


@pytest.mark.parametrize("end", ["--p1 0", "--p2 0"])
def test_a_tank_with_a_pressure_and_no_height_asks_for_its_rise(end):
    tank = "flowrate --tank-diameter 1m --drawdown 1m -D 20mm --discharge-coefficient 0.6"
    assert "Give the --rise" in cli(f"{tank} {end}").err
    assert "the level starts at the height of the outlet" in cli(f"{tank} --p1 1bar").said


@pytest.mark.parametrize(
    "default",
    ['viscosity = "1 cP"', 'vapor_pressure = "2 kPa"', 'material = "cast-iron"', 'rise = "1 m"'],
)
def test_a_note_names_a_default_that_replaces_what_a_file_implies(default):
    top = 'fluid = "glycerin"\nflow = "2 L/s"\noutside_diameter = "63 mm"\nschedule = "PE-SDR11"'
    written("a.toml", f'{top}\nsegment = [{{ length = "100 m" }}]')
    notes = case(default, 'command = "system"')["notes"]
    assert f"add {default.split()[0]} to the system's file" in " ".join(notes)


def test_a_default_does_not_turn_off_a_files_strict():
    written("a.toml", f'strict = true\n{OIL}flow = "52 L/s"\nsegment = [{{ {PIPE} }}]')  # Re = 2979
    written("s.toml", '[defaults]\nstrict = false\n[[case]]\ncommand = "system"\nfile = "a.toml"')
    assert cli("system a.toml").code == cli("check s.toml").code == 1


def test_a_default_that_one_case_does_not_need_is_no_error():
    written("a.toml", f'flow = "5 L/s"\nsegment = [{{ {PIPE}, material = "steel" }}]')
    assert case('material = "pvc"', 'command = "system"')["passed"]


@pytest.mark.parametrize(
    "flag", ["", "--roughness 1mm", "--hazen-williams 100", "--material steel"]
)
@pytest.mark.parametrize("top", ["", 'roughness = "0.5 mm"', 'material = "cast-iron"'])
def test_giving_a_pipe_the_bore_that_it_has_changes_nothing(top, flag):
    pe = 'name = "a", length = "1 km", outside_diameter = "110 mm", schedule = "PE-SDR11"'
    other = PIPE if top or flag else f'{PIPE}, material = "pvc"'
    written("a.toml", f'{top}\nflow = "10 L/s"\nsegment = [{{ {pe} }}, {{ {other} }}]')
    resized = results(f"system a.toml {flag} --set a.diameter=90mm")["head_loss"]
    assert resized == approx(results(f"system a.toml {flag}")["head_loss"], rel=1e-9)


def test_a_tables_pipe_keeps_its_material_when_its_entry_gives_a_size():
    written(
        "l.csv", "Pipe,From,To,Length (m),Outside diameter (mm),Schedule\na,T,A,1000,110,PE-SDR11"
    )
    nodes = 'node = [{ name = "T", level = "50 m" }, { name = "A", demand = "10 L/s" }]'
    top = f'links = "l.csv"\n{nodes}\n'
    resized = written("b.toml", top + 'link = [{ name = "a", diameter = "90 mm" }]')
    assert results("network", resized) == approx(results("network", written("a.toml", top)))


@pytest.mark.parametrize("flag", ["--set p.head=30m", "--set p.power=8kW"])
def test_a_new_head_keeps_the_other_columns_of_a_makers_table(flag):
    written(
        "t.csv", "Flow (L/s),Head (m),Efficiency (%),NPSHr (m)\n0,40,0,1\n20,34,70,3\n40,16,60,6"
    )
    written("a.toml", 'flow = "20 L/s"\nsegment = [{ name = "p", pump = { curve = "t.csv" } }]')
    ran = cli(f"system a.toml {flag} --value efficiency --value npsh_required")
    assert list(map(float, ran.out.split())) == approx([0.7, 3])


def test_a_reservoir_drains_alike_wherever_its_fall_is_written():
    top, pipe = (
        'inlet = "reservoir"\nflow = "10 L/s"\n' + OIL,
        'length = "50 m", diameter = "80 mm"',
    )
    files = [
        f'{top}rise = "-3 m"\nsegment = [{{ {pipe} }}, {{ {pipe} }}]',
        f'{top}segment = [{{ {pipe}, rise = "-1.5 m" }}, {{ {pipe}, rise = "-1.5 m" }}]',
    ]
    first, second = (solved("system", written("a.toml", text))["nodes"] for text in files)
    assert first == second


@pytest.mark.parametrize("flag", ["a.nps=3", "a.wall_thickness=11mm"])
def test_a_nominal_size_and_a_wall_thickness_keep_each_other(flag):
    own = 'name = "a", length = "5 m", nps = 3, wall_thickness = "11 mm"'
    top = f'{OIL}flow = "1 L/s"\nschedule = "40"'
    written("a.toml", f'{top}\nsegment = [{{ {own} }}, {{ length = "5 m", nps = 2 }}]')
    assert float(cli(f"system a.toml --set {flag} --value a.diameter:mm").out) == approx(66.9)


@pytest.mark.parametrize("own", ["valve", "valve,kv=100"])
@pytest.mark.parametrize("later", ["a.valve.cv=23", "a.fitting=valve,kv=20"])
def test_the_last_setting_of_a_fitting_counts_and_the_first_is_named(own, later):
    pipe = f'name = "a", {PIPE}, fitting = ["{own}"]'
    written("a.toml", f'{OIL}flow = "5 L/s"\nsegment = [{{ {pipe} }}]')
    both = solved(f"system a.toml --set a.valve.kv=50 --set {later}")
    assert both["results"] == solved(f"system a.toml --set {later}")["results"]
    assert "a.valve.kv is unused" in both["notes"][0]


def test_a_search_says_that_it_replaces_a_fittings_parameter():
    line = "solve --find valve.cv -Q 10L/s -D 100mm --pressure-drop 1bar --fitting valve"
    assert ["is unused" in cli(line + kv).said for kv in (",kv=50", "")] == [True, False]


def test_new_fittings_that_leave_a_parameter_open_keep_its_setting():
    written(
        "a.toml",
        f'{OIL}flow = "5 L/s"\nsegment = [{{ name = "a", {PIPE}, fitting = "valve,kv=9" }}]',
    )
    kept = results("system a.toml --set a.valve.kv=20 --set 'a.fitting=valve;valve,kv=50'")
    assert kept == results("system a.toml --set 'a.fitting=valve,kv=20;valve,kv=50'")


@pytest.mark.parametrize("flag", ["--rise=-5m", "--sweep rise=-5,-8m", "--find rise -Q 20L/s"])
def test_a_rise_does_not_unpin_the_elevations_of_segments(flag):
    top = 'diameter = "100 mm"\nfriction_factor = 0.02\nz1 = "100 m"\nz2 = "95 m"'
    crest = '{ length = "10 m", z1 = "107 m", z2 = "107 m" }'
    written("a.toml", f'{top}\nsegment = [{{ length = "20 m" }}, {crest}, {{ length = "40 m" }}]')
    ran = cli(f"system a.toml {flag}")
    assert (ran.code, "z2 instead" in ran.said) == (2, True)


def test_a_setting_says_when_it_passes_over_a_fitting():
    fittings = "gate-valve;gate-valve,open=25%"
    written(
        "a.toml",
        f'{OIL}flow = "5 L/s"\nsegment = [{{ name = "a", {PIPE}, fitting = "{fittings}" }}]',
    )
    line = f"headloss -Q 5L/s -D 100mm --fitting '{fittings}' --sweep gate-valve.open=50,75%"
    for command in ("system a.toml --set a.gate-valve.open=75%", line):
        assert "gives no value of its own" in cli(f"{command} --value head_loss").err


def test_a_loop_passes_over_default_ends():
    written("a.toml", LOOP)
    assert case('inlet = "reservoir"\noutlet = "reservoir"', 'command = "system"')["passed"]


@pytest.mark.parametrize(
    "flags",
    [
        "--set a.power=9kW",
        "--set a.power=9±0.3kW --value flow.uncertainty",
        "--sweep a.power=8,12hp --units us --format csv",
        "--find a.head -Q 35L/s",
        "--set a.power=9kW --tank-area 10m2 --drawdown 1m --value drain_time",
    ],
)
def test_a_replaced_table_acts_as_its_points_typed_in_the_file(flags):
    written("t.csv", "Flow (L/s),Head (m),Efficiency (%)\n0,40,0\n20,34,70\n40,16,60")
    points = [["0 L/s", "0%"], ["20 L/s", "70%"], ["40 L/s", "60%"]]
    heads = [["0 L/s", "40 m"], ["20 L/s", "34 m"], ["40 L/s", "16 m"]]
    outputs = []
    for pump in ('curve = "t.csv"', f"curve = {heads}, efficiency = {points}"):
        own, other = f'name = "a", pump = {{ {pump} }}', f"pump = {{ curve = {heads} }}"
        group = f"parallel = [{{ {own} }}, {{ {other} }}]"
        pipe = f'{PIPE}, material = "steel", rise = "15 m"'
        written("a.toml", f'inlet = "reservoir"\nsegment = [{{ {group} }}, {{ {pipe} }}]')
        outputs.append(cli(f"system a.toml {flags} --value a.flow --value a.shaft_power").out)
    assert outputs[0] == outputs[1] != ""


@pytest.mark.parametrize(
    ("default", "case"),
    [
        ('nps = "4"\nschedule = "40"\nflow = "10 L/s"', 'command = "solve"\nfind = "diameter"\nlength = "9 m"'),
        ('diameter = "0.1 m"\nflow = "1 L/s"', 'command = "solve"\nfind = "mass_flow"\nlength = "9 m"'),
        ('diameter = "0.1 m"\nvelocity = "2 m/s"', 'command = "solve"\nfind = "flow"\nlength = "9 m"'),
        ('diameter = "0.1 m"\nflow = "10 L/s"', 'command = "solve"\nfind = "roughness"\nlength = "9 m"'),
        ('diameter = "0.1 m"\nflow = "10 L/s"', 'command = "system"\nfind = "flow"\nsegment = [{ length = "9 m" }]'),
    ],
)  # fmt: skip
def test_a_default_that_gives_a_case_its_unknown_is_named(default, case):
    suite = f'[defaults]\nmaterial = "steel"\n{default}\n[[case]]\nrise = "-1 m"\n{case}'
    assert "is not solved for" in cli("check", written("s.toml", suite)).said


def test_a_default_flow_in_a_system_of_the_suite_is_named():
    case = 'command = "system"\np1 = "0 kPa"\nsegment = [{ length = "9 m", diameter = "0.1 m" }]'
    suite = f'[defaults]\nmaterial = "steel"\nflow = "1 L/s"\n[[case]]\n{case}'
    assert "defaults add flow to the system" in cli("check", written("s.toml", suite)).said


@pytest.mark.parametrize(
    ("flags", "is_said"),
    [
        ("--find diameter -D 20mm", True),
        ("--find 1.length --set 1.length=5m", True),
        ("--find diameter", False),
        ("--find 1.length", False),
        ("--find 1.k --set 1.k=1", False),
    ],
)
def test_a_value_that_a_search_replaces_is_named(flags, is_said):
    system = 'material = "steel"\ndiameter = "50 mm"\nrise = "-5 m"\nsegment = [{ length = "9 m" }]'
    ran = cli(f"system -Q 3L/s {flags}", written("a.toml", system))
    assert (ran.code, "is unused, since" in ran.said) == (0, is_said)


@pytest.mark.parametrize("fall", ['angle = "-1 deg"', 'slope = "-1.7 %"', 'rise = "-1.7 m"'])
def test_a_default_head_loss_beside_any_fall_is_named(fall):
    case = f'command = "flowrate"\ndiameter = "0.1 m"\nlength = "100 m"\n{fall}'
    suite = f'[defaults]\nmaterial = "pvc"\nhead_loss = "10 m"\n[[case]]\n{case}'
    assert "default head_loss sets the loss" in cli("check", written("s.toml", suite)).said
