"""Represent workbook cells as text, for all the workbook readers."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from pipecalc.tables.headings import spelt_unit


class TypedCell(str):
    """The text of a workbook cell, which also keeps the cell's original value and number format."""

    value: Any
    number_format: str
    unread = ""  # any text that the format shows, and that is not in this one


class _Meaning(NamedTuple):
    """What a number format adds to a number."""

    prefix: str = ""
    unit: str = ""
    divisor: int = 1
    unread: str = ""


# Parts of a number format that are shown as they stand, or that only set a colour or a width.
_LITERAL = re.compile(r'"[^"]*"|\\.|°[CF]?')
_LAYOUT = re.compile(r"\[[^\]]*\]|[_*].")
# Put after a number whose unit cannot be told, so that the cell is refused if it is an input.
UNCLEAR = "(its format shows another value)"

# Words after a unit that do not change its meaning.
_HARMLESS_WORDS = (
    r"(?i),? \(?(max|min|approx|typ|avg|total|long|id|dia|bore|ø|aod|a?msl|asl)\.?\)?$"
)
# Words that do change what a number means. A cell that has one is read as if it were typed.
_QUALIFIER = (
    r"(?i:\b(abs|absolute|vac|vacuum|o\.?d|nb|nps|nom|nominal|outside|outer|ext|rad|radius|down|fall"
    r"|below|imp|uk|std)\b|\(a\)|^a$)"
)
_ONE_OF_EACH_KIND = (
    "length", "area", "volume", "flow", "p1", "head_loss", "velocity", "temperature", "density",
    "viscosity", "pump_power", "angle",
)  # fmt: skip


def typed_cell(value: Any, pattern: str) -> str:
    """Make a TypedCell. A % sign in the format multiplies by 100, unless the sign is quoted."""
    is_formatted = type(value) in (int, float) and pattern != "General"
    cell = TypedCell(_as_shown(value, pattern) if is_formatted else value)
    cell.value, cell.number_format = value, pattern
    if is_formatted:
        cell.unread = _meaning_of(pattern).unread
    return cell


def _as_shown(value: float, pattern: str) -> str:
    """Write a number in full, with any unit or other text in its format that bears on it."""
    prefix, unit, divisor, _ = _meaning_of(pattern)
    is_percentage = "%" in _LAYOUT.sub("", _LITERAL.sub("", pattern))
    if not (prefix or unit or is_percentage):
        return str(value)
    sign = "-" if value < 0 or prefix == "-" else ""
    size = f"{abs(value) * 100:.15g}%" if is_percentage else f"{abs(value) / divisor:.15g}"
    return f"{sign}{prefix.removeprefix('-')}{size}{'' if unit in ('', '%', 'S') else ' '}{unit}"


@lru_cache(maxsize=256)
def _meaning_of(pattern: str) -> _Meaning:
    """Return what a number format shows before and after a number, and what it divides it by.

    >>> [_meaning_of(text)[:3] for text in ('0 "m³/h"', '0.0," km"', '0,"k"', '"DN "0_)')]
    [('', 'm³/h', 1), ('', 'km', 1000), ('', '', 1), ('DN', '', 1)]
    """
    pattern = re.sub(r"\[\$([^\]-]+)[^\]]*\]", r'"\1"', pattern)  # a unit set as the currency
    sections = re.sub(r'("[^"]*"|\\.)|\[[^\]]*\]|[_*].', r"\1", pattern).split(";")
    has_condition = re.search(r"\[[<>=]", pattern)
    with_digits = [x for x in sections if re.search("[0#?]|General", _LITERAL.sub("", x))]
    meanings = set(map(_meaning_of_section, with_digits if has_condition else sections[:1]))
    if has_condition:  # a minus sign then only repeats that of a negative number
        meanings = {x._replace(prefix=x.prefix.removeprefix("-"), unread="") for x in meanings}
    # A format that shows large values in km, and others in m, holds them all in m.
    meanings -= {_Meaning(x.prefix, f"k{x.unit}", 1000) for x in meanings if x.divisor == 1}
    return _Meaning(unit=UNCLEAR) if len(meanings) > 1 else next(iter(meanings), _Meaning())


def _meaning_of_section(section: str) -> _Meaning:
    before, *after = re.split('(?:[0#?][.,%]*|General)(?=[ °"\\\\]|$)', section, maxsplit=1)
    text = _literal_text("".join(after))
    lead = (before[:1] if before.startswith(("-", "1")) else "") + _literal_text(before)
    # Each comma after the last digit divides by 1000.
    commas = re.search("[0#?](,+)[^0#?]*$", _LITERAL.sub("", section))
    if commas and text.lower() in ("k", "m") and text != "m":  # thousands or millions
        return _Meaning()
    if commas and not text:  # the heading's unit may be that of either number
        return _Meaning(unit=UNCLEAR)
    if "DN" in (lead.rstrip("- "), text):
        return _Meaning("DN")
    unit = _unit_in(text) or (_unit_in(lead) if re.search("[A-Za-z].*/|%", lead) else "")
    prefix = _prefix_in(lead)
    unread = [x for x, is_read in ((lead, prefix or unit == lead), (text, unit)) if not is_read]
    divisor = 1000 ** len(commas[1]) if commas and unit else 1
    return _Meaning(prefix, unit, divisor, " ".join(unread).strip("+()$€£¥ "))


def _prefix_in(text: str) -> str:
    """Return the text before a number if it changes what the number means, and otherwise ""."""
    if re.fullmatch("([^0-9]* )?1 ?(:|in|/)", text):
        return "1:"
    if re.fullmatch(r"(.* )?[-−–]", text):
        return "-"
    return f"{text} " if re.search(_QUALIFIER, text) else ""


def _literal_text(part_of_format: str) -> str:
    parts = _LITERAL.findall(part_of_format)
    text = "".join(part[1:-1] if part[0] == '"' else part.removeprefix("\\") for part in parts)
    return text.strip()


def _unit_in(text: str) -> str:
    """Return a format's text if it is or may be a unit, without the words that change nothing.

    The cell is then read or refused just as if that text had been typed.

    >>> _unit_in("[m³/h] max"), _unit_in("in ID"), _unit_in("mm OD"), _unit_in("pieces")
    ('m³/h', 'in', 'mm OD', '')
    """
    text = re.sub(_HARMLESS_WORDS, "", text)
    text = text[1:-1] if text.startswith(("[", "(")) and text.endswith(("]", ")")) else text
    candidates = (text, *re.findall(r"[^ ,()\[\]]+", text))
    has_unit = any(spelt_unit(word, name) for word in candidates for name in _ONE_OF_EACH_KIND)
    return text if has_unit or re.search(f"{_QUALIFIER}|[0-9/%]|^S$", text) else ""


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
