"""Represent workbook cells as text, for all the workbook readers."""

import re
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from pipecalc.errors import InputError
from pipecalc.inputs.values import unit_of
from pipecalc.schema.options import OPTIONS
from pipecalc.tables.headings import spelt_unit


class TypedCell(str):
    """The text of a workbook cell, which also keeps the cell's original value and number format."""

    value: Any
    number_format: str


# Parts of a number format that are shown as they stand, or that only set a colour or a width.
_LITERAL = re.compile(r'"[^"]*"|\\.|°[CF]?')
_LAYOUT = re.compile(r"\[[^\]]*\]|[_*].")
# Put after a number whose unit cannot be told, so that the cell is refused if it is an input.
UNCLEAR = "(its format shows another value)"

# Words after a unit that do not change its meaning.
_HARMLESS_WORDS = r"(?i)\(?(max|min|approx|typ|avg|total|long|id|dia|bore|ø)\.?\)?"
_ONE_OF_EACH_KIND = (
    "length", "area", "volume", "flow", "p1", "head_loss", "velocity", "temperature", "density",
    "viscosity", "pump_power", "angle",
)  # fmt: skip


def typed_cell(value: Any, pattern: str) -> str:
    """Make a TypedCell. A % sign in the format multiplies by 100, unless the sign is quoted."""
    text = value
    if "%" in pattern and type(value) in (int, float):
        if "%" in _LAYOUT.sub("", _LITERAL.sub("", pattern)):
            text = f"{value * 100:.15g}%"
        elif any(literal.strip('"\\ ') == "%" for literal in _LITERAL.findall(pattern)):
            text = f"{value:.15g}%"
    elif type(value) in (int, float) and pattern != "General":
        unit, divisor = _unit_and_divisor(pattern)
        if unit:
            text = f"{value / divisor:.15g} {unit}"
        elif re.fullmatch(r"[#,0]*DN[#,0]*|DNGeneral", re.sub(r'["\\ ]|;.*', "", pattern)):
            text = f"DN{value:.15g}"
    cell = TypedCell(text)
    cell.value, cell.number_format = value, pattern
    return cell


@lru_cache(maxsize=256)
def _unit_and_divisor(pattern: str) -> tuple[str, int]:
    """Return the unit that a number format shows, and what it divides the number by.

    >>> _unit_and_divisor('0 "m³/h"'), _unit_and_divisor('0.0," km"'), _unit_and_divisor('0,"k"')
    (('m³/h', 1), ('km', 1000), ('', 1))
    """
    pattern = re.sub(r"\[\$([^\]-]+)[^\]]*\]", r'"\1"', pattern)  # a unit set as the currency
    sections = re.sub(r'("[^"]*"|\\.)|\[[^\]]*\]|[_*].', r"\1", pattern).split(";")
    has_condition = re.search(r"\[[<>=]", pattern)
    with_digits = [x for x in sections if re.search("[0#?]|General", _LITERAL.sub("", x))]
    readings = set(map(_reading_of, with_digits if has_condition else sections[:1]))
    # A format that shows large values in km, and others in m, holds them all in m.
    readings -= {(f"k{unit}", 1000) for unit, divisor in readings if divisor == 1}
    return (UNCLEAR, 1) if len(readings) > 1 else next(iter(readings), ("", 1))


def _reading_of(section: str) -> tuple[str, int]:
    before, *after = re.split('(?:[0#?][.,]*|General)(?=[ °"\\\\]|$)', section, maxsplit=1)
    text, prefix = _literal_text("".join(after)), _literal_text(before)
    # Each comma after the last digit divides by 1000.
    commas = re.search("[0#?](,+)[^0#?]*$", _LITERAL.sub("", section))
    if commas and text.lower() in ("k", "m") and text != "m":  # thousands or millions
        return "", 1
    unit = _unit_in(text) or (_unit_in(prefix) if "/" in prefix else "")
    if commas and not text:  # the heading's unit may be that of either number
        return UNCLEAR, 1
    return unit, 1000 ** len(commas[1]) if commas and unit else 1


def _literal_text(part_of_format: str) -> str:
    parts = _LITERAL.findall(part_of_format)
    text = "".join(part[1:-1] if part[0] == '"' else part.removeprefix("\\") for part in parts)
    return text.strip()


def _unit_in(text: str) -> str:
    """Return the unit that a format's text begins with, or UNCLEAR if more may belong to it.

    >>> _unit_in("[m³/h]"), _unit_in("in ID"), _unit_in("bar gauge"), _unit_in("mm OD") == UNCLEAR
    ('m³/h', 'in', 'bar gauge', True)
    """
    text = text[1:-1] if text.startswith(("[", "(")) and text.endswith(("]", ")")) else text
    first, _, rest = text.partition(" ")
    if any(spelt_unit(text, name) for name in _ONE_OF_EACH_KIND):
        return text
    names = [name for name in _ONE_OF_EACH_KIND if spelt_unit(first, name)]
    if not names or re.fullmatch(_HARMLESS_WORDS, rest):
        return first if names else ""
    for name in names:
        with suppress(InputError):
            return unit_of(OPTIONS[name], text).label
    return UNCLEAR


def mark_of(cell: str, decimal_mark: str) -> str:
    """Return the decimal mark of a cell. A workbook's own numbers are written with a point."""
    return "." if isinstance(cell, TypedCell) and not isinstance(cell.value, str) else decimal_mark


def with_shown_zeros(cell: str) -> str:
    """Return a cell's text with the trailing zeros that its number format shows, as in 1.50."""
    text = cell.strip()
    pattern = _LAYOUT.sub("", getattr(cell, "number_format", "")).lstrip()
    shown = re.match(r"[#,0]+\.(0+)(E?)", pattern)
    number = re.fullmatch(r"(-?[0-9]+)(?:\.([0-9]*))?(?:e[-+0-9]+)?([ %].*)?", text)
    if not (shown and number and isinstance(cell, TypedCell) and not isinstance(cell.value, str)):
        return text
    if shown[2]:
        scientific = f"{cell.value:.{len(shown[1])}e}"
        return scientific + (number[3] or "") if float(scientific) == cell.value else text
    if "e" in text.split()[0]:
        return text
    return f"{number[1]}.{(number[2] or '').ljust(len(shown[1]), '0')}{number[3] or ''}"


def whole_if_possible(number: float) -> float:
    """Convert a whole number to an int, so that 3.0 is written as 3."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def fill_down(rows: list[list[str]], top: int, bottom: int, column: int) -> None:
    """Copy a cell that is merged downwards into each of its rows."""
    if column >= len(rows[top]):
        return
    for row in rows[top + 1 : bottom]:
        row += [""] * (column + 1 - len(row))
        row[column] = rows[top][column]


class Sheets(NamedTuple):
    """The sheets of a workbook that is read whole."""

    rows: dict[str, list[list[str]]]
    visible: list[str]
