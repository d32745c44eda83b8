"""Sweeps over a list of values or of names."""

import pytest
from driver import cli, refusal, solved, written
from oracle import G, head_loss
from pytest import approx

LINE = "pump-power -Q 10L/s -L 100m --rise 10m --fluid water-textbook --efficiency 70%"
STEEL = f"{LINE} -e 0.045mm"
NETWORK = """
fluid = "water-textbook"
node = [{ name = "high", level = "50 m" }, { name = "low", level = "10 m" }]
link = [{ name = "v", from = "high", to = "low", resistance = "1e5 s2/m5", valve = { flow = "1 L/s" } }]
"""


def swept(line, sweep, name):
    ran = cli(line, f"--sweep={sweep}", f"--value={name}")
    assert ran.code == 0, ran.said
    return [float(number) for number in ran.out.split()]


def test_three_sizes_are_compared_by_cost_and_each_is_checked():
    ran = cli(STEEL, "--schedule=40", "--sweep=nps=3,4,6", "--energy-price=0.15", "--hours=4000", "--require=velocity<=2m/s", "--format=csv")  # fmt: skip
    heads = [10 + head_loss(0.01, inches * 0.0254, 100, 45e-6) for inches in (3.068, 4.026, 6.065)]
    costs = [G * 0.01 * head / 0.7 * 4000 * 0.15 for head in heads]
    assert [float(row["annual_cost"]) for row in ran.rows] == approx(costs, rel=1e-3)
    assert [(row["nps"], bool(row["error"])) for row in ran.rows] == [("3", True), ("4", False), ("6", False)]  # fmt: skip
    assert ran.code == 1


@pytest.mark.parametrize(
    ("text", "millimetres"),
    [
        ("100,80mm", [100, 80]),
        ("80mm,100", [80, 100]),
        ("80mm,4in,0.15m", [80, 101.6, 150]),
        ("80,5;100,5mm", [80.5, 100.5]),
        ("50,60,70,80,90,100,125,150,200mm", [50, 60, 70, 80, 90, 100, 125, 150, 200]),
    ],
)
def test_a_list_keeps_its_order_and_its_units(text, millimetres):
    losses = [head_loss(0.01, bore / 1000, 100, 45e-6) for bore in millimetres]
    assert swept(STEEL, f"diameter={text}", "head_loss") == approx(losses)


def test_a_list_of_names_replaces_the_input_that_it_overrides():
    points = solved(f"{STEEL} -D 100mm --sweep material=pvc,cast-iron")["points"]
    assert [point["inputs"]["material"]["value"] for point in points] == ["pvc", "cast-iron"]
    losses = [head_loss(0.01, 0.1, 100, roughness) for roughness in (1.5e-6, 0.26e-3)]
    assert [point["results"]["head_loss"]["value"] for point in points] == approx(losses)


def test_a_list_of_a_parts_key():
    network = f"network {written('valve.toml', NETWORK)}"
    assert swept(network, "v.flow=10,15,30L/s", "v.valve_loss") == approx([30, 17.5, 0])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("diameter=80,,100mm", "empty"),
        ("diameter=80,100", "needs a unit"),
        ("diameter=1,000mm", "a comma separates"),
        ("diameter=80±1,100mm", "no uncertainty"),
    ],
)
def test_an_unclear_list_is_refused(text, words):
    assert words in refusal(STEEL, f"--sweep={text}")


@pytest.mark.parametrize("text", ["80,100mm,6in", "80mm,100,0.15m"])
def test_a_bare_number_among_several_units_is_refused(text):
    assert "its own unit" in refusal(STEEL, f"--sweep=diameter={text}")


@pytest.mark.parametrize("text", ["2bara,2barg", "2bar,3bara", "2bara..2barg:2"])
def test_gauge_and_absolute_pressures_do_not_mix_since_the_site_sets_their_difference(text):
    line = "headloss -Q 1L/s -D 50mm -L 1m -e 0 --atmosphere 80kPa"
    assert "all as absolute" in refusal(line, f"--sweep=p1={text}")
    assert swept(line, "p1=2bara,300kPa abs", "p1") == approx([120e3, 220e3])


def test_a_result_that_only_some_points_have_is_not_refused():
    network = f"network {written('valve.toml', NETWORK)}"
    kv = 36 / (30 * G / 100) ** 0.5
    assert swept(network, "v.flow=10,30,40L/s", "v.kv") == approx([kv, float("nan"), float("nan")], nan_ok=True)  # fmt: skip
    assert "no v.kv" in refusal(network, "--sweep=v.flow=30,40L/s", "--value=v.kv")


def test_a_pumps_loss_and_pressure_drop_are_swept_apart():
    line = "pump-power -Q 10L/s --rise 10m --density 1000kg/m3 --pressure-drop=-98.0665kPa"
    heads = cli(f"{line} --sweep head_loss=1,5m --value pump_head").out.split()
    assert list(map(float, heads)) == approx([21, 25])


def test_a_bare_number_beside_feet_and_inches_is_refused():
    assert "may be either" in refusal(
        "headloss -Q 1L/s -D 1in -f 0.02 --sweep", "length=10,20ft 6in"
    )


def test_a_small_number_beside_a_percentage_in_a_range():
    line = "pump-power -Q 1L/s --pump-head 9m --value shaft_power --sweep efficiency="
    assert "may be a ratio" in refusal(line + "0.6..80%:2")
    assert cli(line + "60%..0.9:2").out == cli(line + "60..90%:2").out != ""
    sewer = "flowrate -D 300mm --manning 0.013 --value flow --sweep slope="
    assert cli(sewer + "0.5..2%:2").out == cli(sewer + "0.5%,2%").out != ""


def test_a_unit_at_either_end_of_a_range_serves_both():
    line = "pump-power -Q 10L/s --pump-head 10m --efficiency 70% --value annual_cost --sweep"
    first, last = (cli(f"{line} energy_price={x}:2").out for x in ("100/MWh..150", "100..150/MWh"))
    assert first == last != ""


@pytest.mark.parametrize(
    "span", ["5m/km..1/50:2", "1/200..20m/km:2", "1/200,20m/km", "1:200..1:50:2"]
)
def test_a_slope_that_is_a_ratio_does_not_take_anothers_unit(span):
    speeds = cli(f"flowrate -D 300mm --manning 0.013 --value velocity --sweep slope={span}").out
    by_manning = [0.075 ** (2 / 3) * slope**0.5 / 0.013 for slope in (0.005, 0.02)]
    assert list(map(float, speeds.split())) == approx(by_manning)


@pytest.mark.parametrize(
    "flag", ["--sweep energy_price=8p/kWh,0.3GBP/kWh", "--energy-price 0.15EUR/kWh±2c/kWh"]
)
def test_prices_in_two_currencies_are_refused(flag):
    assert "one currency" in refusal(f"pump-power -Q 1L/s --pump-head 9m --efficiency 70% {flag}")


@pytest.mark.parametrize(
    "flag",
    [
        "--sweep slope=5m/km..0.5:2",
        "--sweep slope=1/40,10mm/m",
        "--sweep slope=1:500..1:100",
        "--sweep slope=1/100..1:50",
        "--sweep slope=0.005..2%:3",
        "--slope 1/200±0.2m/km",
        "--slope 2/1000±0.1m/km",
    ],
)
def test_a_slope_that_may_be_a_ratio_or_have_a_unit_is_refused(flag):
    assert "slope" in refusal(f"flowrate -D 300mm --manning 0.013 {flag}")


def test_fractions_of_an_inch_per_foot_share_their_unit():
    line = "flowrate -D 300mm --manning 0.013 --value flow --sweep slope="
    assert cli(line + "1/2in/ft..1/64:2").out == cli(line + "1/2in/ft,1/64in/ft").out != ""


@pytest.mark.parametrize("values", ["1,250 gpm, 1,500 gpm", "1,5 L/s, 2,5 L/s"])
def test_a_comma_inside_a_number_is_not_taken_to_separate_two(values):
    assert "A comma separates" in refusal("headloss -D 8in -L 100ft -e 0 --sweep", f"flow={values}")
