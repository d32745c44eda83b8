"""An input changes a result, or is refused, or is named as unused, however it is given."""

import random

import pytest
from cases import Case, codes_of, key_of, number_in, numbers_of, parts_of, with_number
from driver import EXAMPLES, cli
from pytest import approx

from pipecalc.schema.options import NUMERIC_OPTIONS, OPTIONS

_WHOLE_NUMBERS = ("count", "stages")


def some_quantities(case, count=4):
    found = [(p, t) for p, t in case.quantities() if number_in(t) and key_of(p) not in _WHOLE_NUMBERS]  # fmt: skip
    return random.Random(str(case)).sample(found, min(count, len(found)))


def is_named_as_unused(report, path):
    unused = " ".join(note for note in report["notes"] if "unused" in note)
    return key_of(path) in unused.replace("-", "_")


def is_a_limit(path):
    """These matter only when a result comes near them."""
    return key_of(path) in ("vapor_pressure", "atmosphere", "altitude", "max_velocity")


def test_a_changed_input_changes_a_result(case):
    before = case.report()
    for path, text in some_quantities(case):
        after = case.with_value(path, with_number(text, 0.9 * number_in(text))).report()
        if after is not None and not is_named_as_unused(after, path) and not is_a_limit(path):
            is_shut = any(part.get("shut") for part in parts_of(after)) or "pump-idle" in codes_of(after)  # fmt: skip
            assert is_shut or numbers_of(after) != numbers_of(before), (path, case)


def uncertainties_of(report):
    holders = [report, *parts_of(report)]
    return [item.get("uncertainty") for x in holders for item in x.get("results", {}).values()]


def test_an_uncertainty_reaches_the_results_from_a_flag_a_key_or_a_setting(case):
    for path, text in some_quantities(case, 2):
        uncertain = f"{text} ± {abs(number_in(text)) / 1000!r} {text.lstrip('-0123456789.e ')}"
        uncertain = uncertain.replace(" % ±", " ±").replace("% ±", " ±")
        report = case.with_value(path, uncertain).report()
        if report is None:
            continue
        assert "uncertainty_budget" in report, (path, case)
        if "." in (name := case.name_of(path) or ""):
            as_setting = case.report(f"--set={name}={uncertain}")
            assert uncertainties_of(as_setting) == approx(uncertainties_of(report), rel=1e-6, abs=1e-12)  # fmt: skip


def test_a_setting_a_flag_and_a_swept_value_each_equal_an_edit(case):
    for path, text in some_quantities(case, 3):
        name, changed = case.name_of(path), with_number(text, 0.95 * number_in(text))
        if name is None or (edited := case.with_value(path, changed).report()) is None:
            continue
        if case.file is not None:
            flag = f"--set={name}" if "." in name else OPTIONS[name].flag
            assert numbers_of(case.report(f"{flag}={changed}")) == approx(numbers_of(edited))
        swept = case.report(f"--sweep={name}={changed}..{text}:2")
        point = numbers_of(swept["points"][0])
        assert point == {key: approx(numbers_of(edited)[key], rel=1e-8, abs=1e-9) for key in point}


def test_a_flag_for_the_pressure_drop_equals_the_end_pressure_that_it_implies(case):
    report, inputs = case.report(), case.file or case.flags
    if "p1" in inputs and "p2" in inputs and "flow" not in inputs:
        drop = report["results"]["pressure_drop"]["value"]
        swept = case.report(f"--sweep=pressure_drop={drop}..{drop}Pa:2")["points"][0]
        assert numbers_of(swept)["mass_flow"] == approx(numbers_of(report)["mass_flow"], rel=1e-8)


def test_a_flag_that_no_part_takes_is_refused_or_named_beside_a_setting(system):
    path, text = next(pair for pair in system.quantities() if pair[0][-1] == "length")
    ran = system.run("--diameter=70mm", f"--set={system.name_of(path)}={text}")
    assert ran.code == 2 or "--diameter is unused" in ran.said


@pytest.mark.parametrize("name", [n for n in NUMERIC_OPTIONS if OPTIONS[n].repeats])
def test_a_sweep_names_the_repeatable_inputs_that_it_replaces(name):
    flag, value = OPTIONS[name].flag, OPTIONS[name].example
    line = f"headloss -Q 10L/s -D 100mm -L 100m -f 0.02 {flag} {value}"
    assert f"{flag} is unused" in cli(f"{line} --sweep {name}={value},{value}").said


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--sweep delivery.material=pvc,steel --set delivery.roughness=2mm", "delivery.roughness is unused"),
        ("--sweep delivery.k=0,10 --set delivery.k=50", "delivery.k is unused"),
        ("--set delivery.diameter=50mm --set delivery.nps=4", "delivery.diameter is unused"),
        ("--sweep delivery.nps=3,4 --find delivery.diameter -Q 20L/s", "cannot be given too"),
        ("--sweep pump.speed=0.9,1 --find pump.speed -Q 20L/s", "cannot be swept"),
    ],
)  # fmt: skip
def test_a_parts_key_that_another_overrides_is_named(flags, said):
    assert said in cli(f"system {flags}", EXAMPLES / "pumped-main.toml").said


@pytest.mark.parametrize("name", ["shaft_power<=99kW", "efficiency>=10%", "npsh_required<=9m"])
def test_a_limit_on_every_pump_does_not_pass_over_one_that_lacks_the_result(name):
    rated = {"head": "9 m", "efficiency": "70 %", "npsh_required": "2 m"}
    segments = [{"pump": rated}, {"pump": {"head": "9 m"}}, {"resistance": "9000 s2/m5"}]
    assert Case("system", {"require": f"*.{name}"}, {"segment": segments}).run().code == 2


def test_a_limit_on_every_pump_covers_a_group_by_its_members():
    assert cli("system --require *.efficiency>=60%", EXAMPLES / "station.toml").code == 0


def test_a_sweep_shows_the_minor_loss_that_it_finds_beside_a_given_one():
    line = "solve --find k -D 100mm -L 100m -e 0.045mm --head-loss 3m -K 2 --format csv"
    rows = cli(f"{line} --sweep flow=5,10L/s").rows
    assert [float(row["k"]) for row in rows] == pytest.approx([121.65, 14.785], rel=1e-4)  # fluids
