"""Read a standard uncertainty: 10L/s±2%, 20 ± 0.2 mm, (20 ± 0.2) mm or 5m+-0.1m."""

import re
from collections.abc import Callable
from contextlib import suppress

from pipecalc.errors import InputError, MissingUnit, require
from pipecalc.units.numbers import EXPONENT, split_number, tidy
from pipecalc.units.quantity import Unit, is_fraction_of_an_inch, require_one_currency
from pipecalc.units.special import SAYBOLT

SIGN = re.compile(r"±|\+/?[-−]")
ReadQuantity = Callable[[str], tuple[float, Unit]]


def has_uncertainty(text: str) -> bool:
    return ("±" in text or "+" in text) and bool(SIGN.search(text))


def read_uncertain(
    text: str, read: ReadQuantity, decimal_mark: str = ""
) -> tuple[float, Unit, float]:
    """Return the number as typed, its unit, and its uncertainty in SI.

    `read` parses a quantity that has no uncertainty.
    """
    value, *spreads = (part.strip() for part in SIGN.split(_unbracketed(tidy(text))))
    require(
        len(spreads) == 1 and bool(value) and bool(spreads[0]), "write VALUE±UNCERTAINTY, once."
    )
    require(not spreads[0].startswith("-"), "an uncertainty cannot be negative.")
    amount, label = split_number(spreads[0], decimal_mark)
    bare, own_label = split_number(value, decimal_mark)
    is_relative = label.startswith("%")
    if not own_label:  # the unit at the end serves both
        _refuse_shared_power(value, bare, spreads[0], decimal_mark)
        unit_text = "%" if label == "%" and _is_percentage(value, read) else label.removeprefix("%")
        number, unit = read(f"{value} {unit_text}".strip())
        is_relative = is_relative and unit.label != "%"
        is_ratio = unit.kind in ("slope", "head_gradient") and re.fullmatch(
            "-?[0-9]+ ?/ ?[0-9]{2,}", value
        )
        require(
            not (is_ratio and unit.label) or is_fraction_of_an_inch(value, unit),
            f"give {value} its unit, or for a ratio write {value.replace('/', ':')}.",
        )
    else:
        number, unit = read(value)
        is_run = unit.kind in ("slope", "head_gradient") and not unit.label  # as in 1:200
        require(not is_run or bool(label), "give the uncertainty of this slope as a percentage.")
        message = (
            f"that may be {amount:g} percentage points, or {amount:g}% of the value. "
            f"For points, write {bare:g}%±{amount:g}."
        )
        require(not (is_relative and unit.label == "%"), message)
    if is_relative:
        require(label == "%" or not own_label, "write VALUE±UNCERTAINTY, with one unit each.")
        require(
            unit.kind != "temperature",
            "a temperature's uncertainty must be in degrees, not a percentage.",
        )
        amount *= abs(number) / 100
    elif label and own_label:
        amount, other = read(spreads[0])
        require(other.kind == unit.kind, "the uncertainty must be the same kind of quantity.")
        require_one_currency(unit, other)
        amount *= other.factor / unit.factor
    require(amount * unit.factor < 1e30, "the uncertainty is too large to work with.")
    is_linear = unit.label.lower() not in SAYBOLT
    return (
        number,
        unit,
        amount * unit.factor if is_linear else unit.to_si(number + amount) - unit.to_si(number),
    )


def _unbracketed(text: str) -> str:
    """Rewrite "(a ± b)e3 unit" as "ae3±be3 unit", so that the power applies to both numbers."""
    match = re.fullmatch(rf"\((.+?) ?(?:{SIGN.pattern}) ?(.+?)\) ?(.*)", text)
    if not match:
        return text
    value, spread, rest = match.groups()
    power = found[0] if (found := re.match(EXPONENT, rest)) else ""
    return f"{value}{power}±{spread}{power} {rest.removeprefix(power)}"


def _refuse_shared_power(value: str, number: float, spread: str, decimal_mark: str) -> None:
    """Refuse text such as 1.5±0.1e-3, where the power of ten may be meant for both numbers."""
    power = re.search(EXPONENT, spread)
    digits = spread[: power.start()].strip() if power else ""
    if not power or not re.fullmatch("[0-9.,]+", digits) or re.search(EXPONENT, value):
        return
    require(
        split_number(digits, decimal_mark)[0] >= abs(number),
        "the power of ten may be for both numbers, or only the last. Write "
        f"({value}±{digits}){power[0].strip()}, or a power on each.",
    )


def _is_percentage(value: str, read: ReadQuantity) -> bool:
    """Return whether the % after an uncertainty is also the unit of the value.

    70±2% is an efficiency in percent, and 2±0.1% a slope; but 0.7±2% is a share of 0.7.
    """
    try:
        number, unit = read(value)
    except MissingUnit:  # a depth, for example, is a length or a percentage, but not a bare number
        with suppress(InputError):
            number, unit = read(f"{value}%")
            return unit.kind == "fraction" and number > 5
        return False
    if unit.label or unit.kind not in ("fraction", "slope"):
        return False
    message = "the value may be a ratio or a percentage. Write 20±1 m/km, or 1:50±5%."
    require(unit.kind != "slope" or abs(number) > 1, message)
    return unit.kind == "slope" or number > 5
