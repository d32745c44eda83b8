"""Write notes on how an input was read, where the user may have meant something else."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pipecalc.core.kinds import Stated
from pipecalc.errors import InputError
from pipecalc.inputs.statement import Statement
from pipecalc.inputs.values import Values
from pipecalc.numerics.elementwise import anywhere
from pipecalc.schema.option import Given
from pipecalc.schema.part_keys import OVERRIDING
from pipecalc.units.compound import split_price

_SMALL_UNIT = (
    r'(in(ch(es)?)?|"|[mc]m|(milli|centi)met(er|re)s?)(?![a-z])'
    r"(?![ ._]*(h2o|hg|w[.cgsa]|of |aq|c\.?[ae]\b))"  # which would make it a pressure
)
_WITH_RESULTS = ("expect", "require", "target")
_IN_TORR = (
    r"(?i)(p[12]|(?<!vapor_)pressure) ?[<>=≤≥][^a-z]*(e[-+0-9]+ ?)?"
    r"(torr|atm|standard_atmosphere) ?($|~)"
)


def reading_notes(statement: Statement, problem: Stated, results: Mapping[str, Any]) -> list[str]:
    """Return the notes for one problem, or for many that were solved as arrays."""
    notes = _running_cost_notes(statement.values, results)
    if anywhere(problem.fluid.is_gas) and any(map(is_head_in_inches, statement.all_given)):
        notes.append(
            "a head in inches or millimetres is a height of the gas itself. For a height of "
            "water, write inH2O or mmH2O."
        )
    search = statement.problem
    if search.kind == "search" and _replaces_a_parameter(search.variable.name, statement.values):
        notes.append(
            f"the value given for that fitting is unused: {search.variable.name} replaces it."
        )
    asked = (_text_of(x) for x in statement.values if x.name in (*_WITH_RESULTS, "value", "find"))
    is_loop = problem.kind == "system" and problem.is_loop
    if is_loop and any(re.match("pressure.drop", text) for text in asked):
        notes.append("round a closed loop, pressure_drop is always 0. The loss is pressure_loss.")
    limits = (_text_of(given) for given in statement.values if given.name in _WITH_RESULTS)
    if any(re.search(_IN_TORR, text) for text in limits):
        notes.append("a pressure in torr or atm is gauge. For an absolute one, write torr abs.")
    return notes


def _replaces_a_parameter(unknown: str, values: Values) -> bool:
    """Whether the unknown, such as valve.cv, takes the place of a value in the fitting's text."""
    if "." not in unknown or "fitting" not in values:
        return False
    from pipecalc.inputs.fittings import parameter_of

    texts = [given.value for given in values if given.name == "fitting" and given.text]
    with suppress(InputError):  # the unknown may be another kind of input, such as an end's bore
        return parameter_of(unknown, texts)[0].endswith(OVERRIDING)
    return False


def is_head_in_inches(given: Given) -> bool:
    """Whether a head is in one of the units in which ductwork gives a column of water."""
    if given.kind in ("head", "head_gradient"):
        return bool(re.match(f"(?i){_SMALL_UNIT}", given.unit))
    named = f"(?i)(loss|head|gradient) ?[<>=≤≥]+ ?[^a-z;|]+{_SMALL_UNIT}"
    return bool(re.search(named, _text_of(given)))


def _text_of(given: Given) -> str:
    """Return a fitting, a check or a target as text. Python may give a target as a mapping."""
    if isinstance(given.value, dict):
        pairs = given.value.items()
        return ",".join(f"{k}=1 {v.units}" if hasattr(v, "m_as") else f"{k}={v}" for k, v in pairs)
    return given.value if isinstance(given.value, str) else ""


def _running_cost_notes(values: Values, results: Mapping[str, Any]) -> list[str]:
    """Say what the annual energy and cost rest on, where the user did not state it."""
    notes = []
    if "annual_energy" in results and "hours" not in values and "hours" not in results:
        notes.append("the annual figures are for running all year, 8,760 hours. Give `hours`.")
    if "annual_energy" in results and "electrical_power" not in results:
        notes.append(
            "the annual energy is that at the shaft, where a motor's losses are not known. Give "
            "`motor_efficiency`."
        )
    if "annual_cost" in results and "energy_price" in values:
        if currency := split_price(values.peek("energy_price").unit)[0]:
            notes.append(f"the annual cost is in {currency}, as the price is.")
        if "turbine_head" in results and "pump_head" not in results:
            notes.append("for a turbine, the annual cost is the value of the energy that it makes.")

    return notes
