"""A limit holds in every state that the answer stands for, and not only in the one shown."""

import math

import pytest
from driver import EXAMPLES, cli, refusal, results, warnings, written
from fluids import Darby3K
from pytest import approx

STEEL = "-L 100m -e 0.045mm"
DRAIN = "flowrate -D 10mm -L 2m -e 0mm --tank-area 0.1m2 --drawdown 0.475m --rise -0.5m"


def test_a_limit_holds_in_a_standard_pipe_that_needs_no_pump():
    line = f"pump-power -Q 10L/s -V 2m/s --schedule 40 {STEEL} --rise -4m"
    velocity = 0.01 / (math.pi / 4 * (3.548 * 0.0254) ** 2)
    assert cli(line, f"--require=velocity>={velocity - 0.01}m/s").code == 0
    assert cli(line, f"--require=velocity>={velocity + 0.01}m/s").code == 1


def test_a_standard_pipe_keeps_the_end_pressure_that_was_given():
    ends = f"-Q 10L/s {STEEL} --p2 2bar --schedule 40"
    p1 = results(f"headloss {ends} --nps 3.5")["p1"]
    line = f"diameter {ends} --pressure-drop 50kPa --require p2<=2.001bar"
    assert cli(line, f"--require=p1>={p1 - 10}Pa").code == 0
    assert cli(line, f"--require=p1>={p1 + 10}Pa").code == 1


@pytest.mark.parametrize(("length", "warns"), [("100m", True), ("1m", False)])
def test_a_gas_warns_if_the_standard_pipe_changes_its_density(length, warns):
    line = f"diameter --fluid air -Q 500Nm3/h --p2 6.3bar -V 17m/s -L {length} -e 0.045mm"
    assert ("keeps the density" in cli(line, "--schedule=80").out) == warns


def test_a_limit_holds_where_a_draining_flow_turns_laminar():
    # Colebrook's f for a smooth pipe at Re = 2300 is 0.0473, and both ends of the drain have less.
    assert cli(DRAIN, "--require=friction_factor<0.047").code == 1
    assert cli(DRAIN, "--require=friction_factor<0.048").code == 0


def test_a_draining_tank_takes_a_loss_or_its_levels_but_not_both():
    assert "Leave out --head-loss" in refusal(DRAIN, "--head-loss=0.49m")


def test_an_efficiency_limit_needs_its_percent_sign():
    line = "pump-power -Q 10L/s --pump-head 9m --efficiency 74%"
    assert "write 70%" in refusal(line, "--require=efficiency<=70")


def test_a_turbulent_k_warns_where_the_laminar_k_is_far_larger():
    line = "headloss -Q 1L/s -D 50mm -L 10m --fluid glycerin --fitting elbow-90-threaded:10"
    assert "out-of-range" in warnings(line)
    assert "out-of-range" not in warnings(line, "--fitting-method=3k")
    found = results(line, "--fitting-method=3k")
    k = Darby3K(NPS=50 / 25.4, Re=found["reynolds"], K1=800, Ki=0.14, Kd=4)
    assert found["minor_loss"] == approx(10 * k * found["velocity"] ** 2 / 2 / 9.80665, rel=1e-3)


def test_a_venturi_warns_if_its_coefficient_loses_more_than_the_standard_says():
    line = "meter --type venturi -D 26mm --bore 16mm -Q 0.4L/s --differential-head"
    assert "out-of-range" in warnings(line, "215mm")  # C = 0.90
    assert "out-of-range" not in warnings(line, "180mm")  # C = 0.98


@pytest.mark.parametrize(
    "line",
    [
        "diameter --fluid air -L 100m -e 0.045mm --p1 600kPa --pressure-drop 50kPa --sweep flow=500..510Nm3/h",
        "pump-power -V 2m/s -L 100m -e 0.045mm --rise=-4m --efficiency 70% --sweep flow=10..10.1L/s",
    ],
)  # fmt: skip
def test_a_long_sweep_warns_of_the_standard_size_as_a_short_one_does(line):
    codes = [cli(f"{line}:{n} --schedule 40 --strict --format csv").code for n in (3, 200)]
    assert codes == [1, 1]


@pytest.mark.parametrize(
    ("check", "code"),
    [
        ("--find slope --require slope<=2%", 1),
        ("--find angle --require angle<=1deg", 1),
        ("--find slope --require slope>=5%", 0),
        ("--find slope --require slope>=6%", 1),
        ("--find slope --expect slope=5.14%", 0),  # by Manning's formula
        ("--find slope --expect slope=-5.14%", 0),
        ("--find slope --require slope<=2", 2),
    ],
)
def test_a_fall_is_checked_with_either_sign(check, code):
    assert cli(f"solve -D 300mm --depth 75% --manning 0.013 -Q 200L/s {check}").code == code


def test_a_depth_can_be_limited_to_a_share_of_the_diameter():
    sewer = "solve --find depth -D 300mm --slope 1% --manning 0.013 -Q 90L/s"  # 229 mm deep
    assert [cli(f"{sewer} --require depth<={n}%").code for n in (75, 77)] == [1, 0]


def test_a_bare_percentage_is_not_taken_for_a_ratio():
    valve = "solve --find gate-valve.open --fitting gate-valve -D 100mm -Q 20L/s --head-loss 0.3m"
    assert "write 70%" in cli(f"{valve} --require gate-valve.open<=70").err


def test_a_found_input_does_not_hide_a_result_of_the_same_name():
    outlet = 'name = "B", elevation = "20 m", demand = "5 L/s", k_factor = "80 L/min/bar^0.5"'
    link = 'from = "A", to = "B", length = "200 m", diameter = "80 mm", roughness = "0.1 mm"'
    nodes = f'node = [{{ name = "A", level = "32.4 m" }}, {{ {outlet} }}]'
    written("a.toml", f"{nodes}\nlink = [{{ {link} }}]")
    search = "network a.toml --find B.demand --target B.pressure=50kPa"
    ran = cli(f"{search} --value B.demand")
    assert "not the node's result" in ran.err
    found = float(ran.out)
    limits = (found + share * 80 * 0.5**0.5 / 60e3 for share in (0.9, 1.1))
    assert [cli(f"{search} --require *.demand<={q}m3/s").code for q in limits] == [1, 0]


def test_a_draining_system_is_checked_where_its_regime_changes():
    pipe = 'length = "10 m", diameter = "10 mm", material = "smooth", rise = "-2 m"'
    written("a.toml", f'tank_diameter = "1 m"\ndrawdown = "1.98 m"\nsegment = [{{ {pipe} }}]')
    assert cli("system a.toml --require friction_factor>=0.029").code == 1  # 64/2300 = 0.0278


def test_a_loop_that_ends_with_its_pump_closes_in_its_first_pipe():
    wide, narrow = 'length = "50 m", diameter = "100 mm"', 'length = "10 m", diameter = "50 mm"'
    top = 'closed = true\np1 = "50 kPa"\nfriction_factor = 0.02\nflow = "10 L/s"'
    written("a.toml", f"{top}\nsegment = [{{ {wide} }}, {{ {narrow} }}, {{ pump = {{}} }}]")
    # (50,000 + 101,325 - 2,339 Pa) / ρg, plus 0.083 m of velocity head, less 6.116 m of losses
    assert float(cli("system a.toml --value npsh_available").out) == pytest.approx(9.187, abs=0.003)


@pytest.mark.parametrize("check", ["--require slope>=1%", "--expect slope=1.61%"])
def test_a_slope_between_known_pressures_keeps_its_sign(check):
    line = "solve --find slope -Q 10L/s -D 100mm -L 100m -e 0.045mm --p1 1bar --p2 1bar"
    assert cli(f"{line} {check}").code == 1


def test_a_share_of_a_depth_is_shown_in_a_pipe_of_one_metre():
    sewer = "solve --find depth -Q 200L/s -D 1m --manning 0.013 --slope 1:200"
    assert cli(f"{sewer} --require depth<=75%").code == 0


def test_a_depth_can_be_a_target():
    sewer = "solve --find diameter -Q 200L/s --manning 0.013 --slope 1:200 --value diameter"
    assert cli(f"{sewer} --target depth=75%").out == cli(f"{sewer} --depth 75%").out != ""


def test_a_long_sweep_of_a_search_checks_the_standard_size():
    search = "solve --find length --target standard_head_loss=2m --max-velocity 2m/s --schedule 40"
    line = f"{search} -e 0.045mm --require velocity>=1.8m/s --format csv"
    assert cli(f"{line} --sweep flow=10..11L/s:200").code == 1


def test_an_absolute_target_needs_a_known_air_pressure():
    line = "solve --find altitude -Q 10L/s -D 100mm -L 10m -e 0 --rise 5m --inlet reservoir"
    assert "must be a gauge pressure" in cli(f"{line} --target p2=30kPaa").err


@pytest.mark.parametrize("points", [3, 200])
def test_a_share_of_the_depth_follows_the_diameter_in_a_sweep(points):
    sewer = "solve --find depth --slope 1% --manning 0.013 -Q 90L/s --require depth<=75%"
    sweeps = (f"{sewer} --format csv --sweep diameter={d}..24in:{points}" for d in (11.8, 12.5))
    assert [cli(line).code for line in sweeps] == [1, 0]  # 300 mm runs 76% full


@pytest.mark.parametrize("pumps", [1, 2])
def test_a_drain_passes_through_the_peak_of_an_npsh_curve(pumps):
    def curve(*points):
        return [[f"{flow / pumps} L/s", f"{head} m"] for flow, head in points]

    heads = curve((0, 40), (20, 39.7), (40, 39), (60, 37), (80, 33), (100, 27))
    needs = curve((20, 3.5), (30, 4), (40, 5.5), (50, 3), (80, 3.5), (100, 5))
    pump = f"{{ pump = {{ curve = {heads}, npsh_required = {needs} }} }}"
    station = pump if pumps == 1 else f"{{ parallel = [{pump}, {pump}] }}"
    written(
        "a.toml",
        f"""inlet = "reservoir"\noutlet = "reservoir"\nfriction_factor = 0.02
        tank_area = "50 m2"\ndrawdown = "8 m"
        segment = [{{ length = "12 m", diameter = "300 mm", rise = "-4 m", k = 0.5 }}, {station},
        {{ length = "30 m", diameter = "300 mm", rise = "35.5 m", fitting = "exit" }}]""",
    )
    # At 40 L/s the level has fallen 7.430 m: 10.112 + 4 - 7.430 - 0.021 - 5.5
    assert float(cli("system a.toml --value npsh_margin").out) == pytest.approx(1.161, abs=0.002)


def test_a_limit_on_every_speed_needs_every_rated_speed():
    ran = cli("system", EXAMPLES / "station.toml", "--require", "*.rotational_speed<=1450rpm")
    assert (ran.code, "duty has no rotational_speed" in ran.said) == (2, True)


def test_a_limit_on_a_deviation_applies_in_either_direction():
    line = "solve --find friction_factor -Q 10L/s -D 100mm -L 100m -e 0.045mm"
    checks = (f"{line} --require friction_deviation<=5% --head-loss {h}m" for h in (1, 1.6, 2))
    assert [cli(check).code for check in checks] == [1, 0, 1]


DEEP_DRAIN = """inlet = "reservoir"\noutlet = "reservoir"\nroughness = "0.046 mm"
tank_diameter = "4 m"\ndrawdown = "30 m"
segment = [{ length = "1 m", diameter = "200 mm", rise = "-31 m" },
{ pump = { curve = ["20 L/s", "30 m"], efficiency = 0.7 } },
{ length = "40 m", diameter = "150 mm", rise = "37 m", fitting = "exit" }]"""


def test_a_drain_passes_through_the_peak_of_the_power():
    # With H = 40 − 10 (Q/20)², QH is greatest at Q = 20 √(4/3), where H = 80/3 m.
    peak = 998.2 * 9.80665 * 0.02 * (4 / 3) ** 0.5 * 80 / 3 / 0.7
    limits = (f"--require shaft_power<={peak * share}W" for share in (0.9999, 1.0001))
    file = written("a.toml", DEEP_DRAIN)
    assert [cli(f"system {file} {limit}").code for limit in limits] == [1, 0]


def test_a_volume_replaces_a_drawdown():
    line = f"system {written('a.toml', DEEP_DRAIN)} --value drain_time"
    by_volume, by_level = cli(f"{line} --volume 12.56637m3"), cli(f"{line} --drawdown 1m")
    assert float(by_volume.out) == pytest.approx(float(by_level.out))


def test_an_npsh_at_one_duty_point_grows_beyond_it():
    written("one.csv", "Flow (L/s),Head (m),Efficiency (%),NPSHr (m)\n25,30,75,3\n")
    system = 'inlet = "reservoir"\nflow = "40 L/s"\nsegment = [{ pump = { curve = "one.csv" } }, { length = "9 m", diameter = "0.1 m", friction_factor = 0.02 }]'
    ran = cli("system", written("a.toml", system), "--require", "npsh_required<=7.6m")
    assert ran.code == 1  # it is 3 × (40/25)² = 7.68 m
    assert "efficiency is known only at 25 L/s" in ran.said


def test_a_limit_on_the_pressure_drop_of_a_loop_is_explained():
    loop = 'closed = true\nsegment = [{ pump = {} }, { length = "9 m", diameter = "0.1 m", friction_factor = 0.02 }]'
    ran = cli("system -Q 4L/s --require pressure_drop<=5kPa", written("a.toml", loop))
    assert "pressure_drop is always 0" in ran.said


@pytest.mark.parametrize(
    ("flags", "needed"),
    [
        ("-Q 20L/s", 3.0),
        ("-Q 80L/s --set 1.count=2", 3 * (40 / 25) ** 2),
        ("-Q 16L/s --set 1.speed=0.8", 3 * 0.8**2),
        ("-Q 634.013gpm --units us", 3 * (40 / 25) ** 2),
    ],
)
def test_an_npsh_at_one_duty_point_follows_the_count_and_the_speed(flags, needed):
    written("one.csv", "Flow (L/s),Head (m),NPSHr (m)\n25,30,3\n")
    pipe = '{ length = "9 m", diameter = "0.2 m", friction_factor = 0.02 }'
    written(
        "a.toml", f'inlet = "reservoir"\nsegment = [{{ pump = {{ curve = "one.csv" }} }}, {pipe}]'
    )
    ran = cli(f"system a.toml {flags} --value npsh_required:m")
    assert float(ran.out) == pytest.approx(needed, rel=1e-5)
