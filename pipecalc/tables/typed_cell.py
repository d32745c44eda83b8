"""Represent workbook cells as text, for all the workbook readers."""

import re
from typing import Any, NamedTuple

from pipecalc.tables.number_format import LAYOUT, as_shown, shown_beside_text


class TypedCell(str):
    """The text of a workbook cell, which also keeps the cell's original value and number format."""

    value: Any
    number_format: str
    unread: str  # any text that the format shows, and that is not in this one


def typed_cell(value: Any, pattern: str) -> str:
    """Make a TypedCell, whose text has any unit or sign that the number format shows."""
    is_formatted = type(value) in (int, float) and pattern != "General"
    text, unread = as_shown(value, pattern) if is_formatted else (value, "")
    if isinstance(value, str) and "@" in pattern:
        unread = shown_beside_text(pattern)
    cell = TypedCell(text)
    cell.value, cell.number_format, cell.unread = value, pattern, unread
    return cell


def as_stored(cell: str) -> str:
    """Return a cell that is only copied, whose number needs no unit or sign from its format."""
    if not isinstance(cell, TypedCell) or re.search("^(DN|-?1:)|%$", cell):
        return cell
    stored = TypedCell(cell.value)
    vars(stored).update(vars(cell))
    return stored


def mark_of(cell: str, decimal_mark: str) -> str:
    """Return the decimal mark of a cell. A workbook's own numbers are written with a point."""
    return "." if isinstance(cell, TypedCell) and not isinstance(cell.value, str) else decimal_mark


def with_shown_zeros(cell: str) -> str:
    """Return a cell's text with the trailing zeros that its number format shows, as in 1.50."""
    text = cell.strip()
    pattern = LAYOUT.sub("", getattr(cell, "number_format", "")).lstrip()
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
