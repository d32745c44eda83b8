"""Write rows as CSV, in such a way that a spreadsheet never runs a cell as a formula."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import chain

from pipecalc.tables.delimited import PlainRows, RowBlock, rows_in

_RISKY = re.compile(r"\0[ \n]*[-=+@\t\r]")
_FORMULA = re.compile(r"[ \n]*[-=+@\t\r]")
# A signed number, perhaps with a unit, is not a formula, and must stay readable as input.
# The unit starts with a letter, so that no operator can join the number to a cell: +1/A1.
# The group is atomic, because Python before 3.11.5 matches a possessive group wrongly.
_NUMBER = r"(?>[0-9.,]+(?:[eE][-+]?[0-9]+)?(?:[ /][0-9]+)*)"
_UNIT = r"""%| *+(?:[^\W\d]|['"°])[\w .,/'"°·]*"""
_QUANTITY = re.compile(rf" *[-+]?(?:{_NUMBER}(?:{_UNIT})?)? *")


def as_text(cell: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would run as a formula.

    >>> as_text("=SUM(A1)"), as_text("-5 m"), as_text("-2+3")
    ("'=SUM(A1)", '-5 m', "'-2+3")
    """
    return "'" + cell if _FORMULA.match(cell) and not _QUANTITY.fullmatch(cell) else cell


def csv_text(rows: Sequence[Sequence[str]], delimiter: str = ",") -> str:
    everything = "\0" + "\0".join(chain.from_iterable(rows))
    if _RISKY.search(everything):
        rows = [
            [as_text(cell) if cell[:1] in "-=+@\t\r \n" else cell for cell in row] for row in rows
        ]
    if not any(mark in everything for mark in (delimiter, '"', "\n", "\r")):
        return "\n".join(map(delimiter.join, rows)) + "\n" if rows else ""
    buffer = io.StringIO()
    # The csv module quotes a lone carriage return only if the line ending contains one.
    ending = "\r\n" if "\r" in everything else "\n"
    csv.writer(buffer, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return buffer.getvalue()


def block_text(block: RowBlock, delimiter: str = ",") -> str:
    """Return a block as CSV, as `csv_text` does, but copy plain input lines unchanged."""
    if not isinstance(block, PlainRows) or block.delimiter != delimiter or _has_formula(block):
        return csv_text(rows_in(block), delimiter)
    added = [_quoted(cells, delimiter) for cells in block.added]
    return "\n".join(map(delimiter.join, zip(block.lines, *added, strict=True))) + "\n"


def _has_formula(block: PlainRows) -> bool:
    text, ends = block.text, re.escape(block.delimiter) + "\n"
    # The sign comes first in the pattern, since it is rarer than the delimiter.
    signs = (re.escape(sign) for sign in " -=+@\t" if sign in text and sign != block.delimiter)
    cells = (re.findall(f"{sign}(?<![^{ends}].)[^{ends}]*", text) for sign in signs)
    return any(as_text(cell) != cell for cell in set(chain.from_iterable(cells)))


def _quoted(cells: Sequence[str], delimiter: str) -> Sequence[str]:
    """Quote the answer cells that need it. They hold numbers and messages, never formulas."""
    everything = "".join(cells)
    if delimiter not in everything and '"' not in everything:
        return cells
    texts = {cell: cell and csv_text([[cell]], delimiter).rstrip() for cell in set(cells)}
    return [texts[cell] for cell in cells]
