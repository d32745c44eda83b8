"""A line that is fully given takes no loss as well, whatever is asked of it."""

import re

import pytest
from driver import EXAMPLES, PIPE, cli, refusal, results
from pytest import approx

LOSSES = [
    "--head-loss 5m",
    "--head-loss 5m/100m",
    "--pressure-drop 50kPa",
    "--pressure-drop 1kPa/m",
]
QUESTIONS = [
    f"--find wall_shear -Q 10L/s {PIPE}",
    "--find pressure_gradient -Q 10L/s -D 100mm -e 0.045mm",
    "--find diameter --target velocity=2m/s -Q 10L/s -L 100m -e 0.05mm",
    f"--find flow --target velocity=1m/s {PIPE}",
    f"--find shaft_power -Q 10L/s {PIPE} --pump-head 10m --efficiency 70%",
    f"--find flow --target shaft_power=2kW {PIPE} --pump-head 10m --efficiency 70%",
    "--find roughness -V 1.3m/s -D 100mm -L 100m -f 0.02",
    "--find roughness -Q 10L/s -D 100mm -L 100m --hazen-williams 120",
]


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("question", QUESTIONS)
def test_a_surplus_loss_is_refused_or_named_as_unused(question, loss):
    ran = cli(f"solve {question} {loss}")
    assert ran.code == 2 or re.search(f"{loss.split()[0]} (is|are) unused", ran.said)


@pytest.mark.parametrize("loss", ["3kPa/m", "3kPa/m -L 2m", "6kPa -L 2m"])
def test_a_loss_with_no_roughness_is_a_measurement(loss):
    line = f"solve --find wall_shear -Q 0.1L/s -D 50mm --fluid glycerin --pressure-drop {loss}"
    assert results(line)["wall_shear"] == approx(3000 * 0.05 / 4)


def test_the_assumed_end_pressure_of_a_gas_can_be_stated():
    line = "solve --find p1 --fluid air -Q 0.3kg/s -D 100mm -L 90m -e 0.045mm"
    assert results(line)["p1"] == approx(results(f"{line} --p2 0")["p1"])


def test_a_limit_on_velocity_is_not_dropped_beside_a_flow_and_a_reynolds_number():
    assert cli("diameter -Q 10L/s --reynolds 2000 --max-velocity 1.5m/s").code == 2


@pytest.mark.parametrize("method", ["colebrook", "haaland", "laminar"])
def test_there_is_no_friction_factor_without_a_viscosity(method):
    line = f"diameter -Q 10L/s --max-velocity 2m/s --density 850kg/m3 -e 0.045mm --method {method}"
    assert "friction_factor" not in results(line)


def test_a_viscous_liquid_with_no_losses_obeys_torricelli():
    line = "flowrate -D 25mm --rise -2m --inlet reservoir --fluid sae-30"
    assert results(line)["velocity"] == approx((2 * 9.80665 * 2) ** 0.5)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("required_head -Q 30L/s -D 100mm -L 100m -e 0 --head-loss 10m/km --rise 10m", "a gradient"),
        ("required_head -Q 30L/s -D 100mm -e 0 --slope=-1%", "a gradient"),
        ("required_head -Q 30L/s -D 100mm -L 100m -e 0 -K 5 --head-loss 4m", "not be counted"),
        ("diameter --nps 4 --schedule 40 -e 0 -Q 20L/s --target pressure_gradient=100Pa/m", "meet"),
        ("roughness --material steel -Q 10L/s -D 100mm -L 100m --target head_gradient=3%", "meet"),
        ("roughness --reynolds 9e4 -D 0.1m -L 9m -f 0.025 --target pressure_loss=30kPa", "meet"),
        ("flow -f 0.02 -D 100mm -L 100m -e 0.045mm --rise=-20m", "Keep one"),
        ("p2 --head-loss 2m --pressure-drop 30kPa --p1 3bar --rise 10m", "one input too many"),
        ("flow -V 2m/s -D 100mm -L 100m -e 0 --target head_loss=1m", "meet"),
        ("pump_power -Q 10L/s -D 100mm -L 9m -e 0 --turbine-head 20m --turbine-power 2kW", "Keep one"),
        ("turbine_power -Q 10L/s -D 100mm -L 9m -e 0 --pump-head 20m --pump-power 3kW", "Keep one"),
    ],
)  # fmt: skip
def test_an_input_or_a_target_that_would_be_passed_over_is_refused(line, said):
    assert said in refusal(f"solve --find {line}")


def test_each_machine_has_its_own_power():
    line = "solve --find turbine_head --turbine-power 1kW --pump-head 30m -D 100mm -L 100m"
    found = results(f"{line} -e 0.045mm --rise 5m")
    assert found["density"] * 9.80665 * found["flow"] * found["turbine_head"] == approx(1000)


def test_a_flow_that_does_not_follow_from_the_available_head_says_so():
    line = "solve --find flow --pump-head 30m --pump-power 5kW -D 100mm -L 100m -e 0 --rise 5m"
    assert "gives the stated pump power" in cli(line).said


@pytest.mark.parametrize(
    ("flags", "code", "said"),
    [
        ("--find head_loss --target flow=80L/s", 2, "in place of target"),
        (
            "--find pressure_drop --p1 1bar --p2 0 --target main.velocity=2m/s",
            2,
            "fix the pressure",
        ),
        ("--find flow -Q 20L/s", 0, "flow is not solved for"),
        ("--find pressure_drop --p1 1bar --p2 0 -Q 20L/s", 0, "pressure_drop is not solved for"),
    ],
)
def test_a_system_passes_over_no_target_or_unknown(flags, code, said):
    ran = cli(f"system {flags}", EXAMPLES / "two-reservoirs.toml")
    assert (ran.code, said in ran.said) == (code, True)


def test_the_explicit_formula_is_not_used_for_a_pipe_that_runs_part_full():
    assert "--depth" in refusal(
        "flowrate -D 300mm -e 1mm --slope 1% --depth 50% --solver swamee-jain"
    )
