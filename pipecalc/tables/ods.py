"""Read an .ods workbook. The format cannot be streamed, so every sheet is read at once."""

import re
import zipfile
from collections.abc import Sequence
from typing import Any
from xml.etree import ElementTree

from pipecalc.errors import require
from pipecalc.tables.number_format import UNCLEAR
from pipecalc.tables.typed_cell import Sheets, fill_down, typed_cell, whole_if_possible

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_SHOWN_NUMBER = r"(?:(?<=DN)|(?<![A-Za-z^]))[.,]?[0-9][0-9.,'’\s]*(?:[eE][-+]?[0-9]+|/ ?[0-9]+)?"
_SHOWN_RATIO = r"([^0-9]*)1 ?(?::|in|/) ?[0-9][0-9.,'’\s]*(.*)"
_MOST_CELLS = 20_000_000
_MOST_COLUMNS = 16384
_MOST_BYTES = 500_000_000


def read_ods(file: Any) -> Sheets:
    with zipfile.ZipFile(file) as archive:
        parts = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
        size = sum(archive.getinfo(name).file_size for name in parts)
        require(size < _MOST_BYTES, "it is too large. Save it as CSV.")
        require("content.xml" in parts, "it is not a readable .ods workbook (it has no content)")
        roots = [ElementTree.fromstring(archive.read(name)) for name in parts]
    styles = _Styles(roots)
    tables = {table.get(f"{_TABLE}name", ""): table for table in roots[-1].iter(f"{_TABLE}table")}
    return Sheets(
        rows={name: _rows(table, styles) for name, table in tables.items()},
        visible=[
            name
            for name, table in tables.items()
            if table.get(f"{_TABLE}style-name") not in styles.hidden
        ],
    )


class _Styles:
    """The styles of a workbook, which say which sheets are hidden and how numbers are shown."""

    def __init__(self, roots: Sequence[ElementTree.Element]) -> None:
        self.hidden: set[str | None] = set()
        self.shown_as: dict[str | None, str] = {}  # date, time, boolean, scaled, or a literal %
        formats: dict[str | None, str] = {}
        for root in roots:
            for kind in ("date", "time", "boolean"):
                formats |= {
                    x.get(f"{_STYLE}name"): kind for x in root.iter(f"{_NUMBER}{kind}-style")
                }
            for style in root.iter(f"{_NUMBER}number-style"):
                if "".join(style.itertext()).strip() == "%":
                    formats[style.get(f"{_STYLE}name")] = "%"
                if any(float(part.get(f"{_NUMBER}display-factor", 1)) != 1 for part in style):
                    formats[style.get(f"{_STYLE}name")] = "scaled"
            for style in root.iter(f"{_STYLE}style"):
                name = style.get(f"{_STYLE}name")
                inherited = self.shown_as.get(style.get(f"{_STYLE}parent-style-name"), "")
                own = style.get(f"{_STYLE}data-style-name")
                self.shown_as[name] = inherited if own is None else formats.get(own, "")
                if any(part.get(f"{_TABLE}display") == "false" for part in style):
                    self.hidden.add(name)


def _cell_text(cell: ElementTree.Element, shown_as: str) -> str:
    """Return a cell's text. Dates, times and booleans are written so as not to read as numbers."""
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    shown = "\n".join(map(_text_in, cell.findall(f"{_TEXT}p")))
    if kind == "date":
        return cell.get(f"{_OFFICE}date-value", "").replace("T", " ")
    if kind == "boolean":
        return str(cell.get(f"{_OFFICE}boolean-value") == "true")
    if kind == "time":
        return ":".join(re.findall("[0-9.]+", cell.get(f"{_OFFICE}time-value", "")))
    if value is not None and kind in ("float", "percentage", "currency"):
        if shown.isalpha() and value in ("0", "1"):  # TRUE or FALSE, in any language
            return shown
        shown_as = "%" if shown.rstrip().endswith("%") else shown_as
        if shown_as in ("date", "time", "boolean"):
            return str(bool(float(value))) if shown_as == "boolean" else f"{shown_as} {shown}"
        if shown_as == "scaled" or (float(value) < 0 and shown.startswith("+")):
            return f"{value} {UNCLEAR}"
        return typed_cell(
            whole_if_possible(float(value)), _number_format(kind, shown_as, shown, float(value))
        )
    if (formula := cell.get(f"{_TABLE}formula")) and cell.find(f"{_TEXT}p") is None:
        return "=" + formula.partition("=")[2]  # it was never calculated
    return typed_cell(shown, "General") if shown else ""


def _number_format(kind: str, shown_as: str, shown: str, value: float) -> str:
    """Return the .xlsx number format that shows the same text around a number as this cell."""
    if value <= 0:  # the number's own sign, or the brackets that stand for it
        shown = re.sub(r"^ *\((.*)\)|^([^0-9]*?)[-−–](?=[^0-9]*[0-9])", r"\1\2", shown)
    before, *after = re.split(_SHOWN_NUMBER, shown, maxsplit=1)
    before, text = before.strip(" +") if after else "", "".join(after).strip()
    ratio = re.fullmatch(_SHOWN_RATIO, shown)
    if ratio and abs(value) > 1:  # the cell holds the run, and not a fraction such as 1/2
        before, text = f"{ratio[1]}1:", ratio[2].strip()
    elif shown_as == "%" and "%" not in text:
        text = "%"
    if re.match("[-+)] ?[0-9]", text):
        return "General"  # the digits are spread out, as in a telephone number
    if re.search("[0-9](?!/)", before.removesuffix("1:")):
        before = ""  # a label, or the start of a tag such as P101
    number = "General"
    if kind == "percentage":
        number, text = "0%", text.removeprefix("%")
    return number.join("".join(f"\\{letter}" for letter in part[:30]) for part in (before, text))


def _text_in(element: ElementTree.Element) -> str:
    """Return the text of a paragraph, in which spaces, tabs and line breaks may be XML elements."""
    spaces = " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
    marks = {f"{_TEXT}s": spaces, f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
    inner = (_text_in(child) + (child.tail or "") for child in element)
    return marks.get(element.tag) or (element.text or "") + "".join(inner)


def _rows(table: ElementTree.Element, styles: _Styles) -> list[list[str]]:
    """Read the rows of a sheet, expanding repeated and merged cells.

    The file stores a run of empty cells or rows once, with a count that may reach the end of the
    sheet. Such a run is therefore expanded only if something follows it.
    """
    rows: list[list[str]] = []
    merges, blank_rows, size = [], 0, 0
    column_styles = [
        column.get(f"{_TABLE}default-cell-style-name")
        for column in table.iter(f"{_TABLE}table-column")
        for _ in range(min(int(column.get(f"{_TABLE}number-columns-repeated", 1)), _MOST_COLUMNS))
    ]
    for element in table.iter(f"{_TABLE}table-row"):
        row: list[str] = []
        column = 0
        for cell in element:
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            default = column_styles[column] if column < len(column_styles) else None
            style = cell.get(f"{_TABLE}style-name", default)
            if text := _cell_text(cell, styles.shown_as.get(style, "")):
                require(column + repeats <= _MOST_COLUMNS, "it has too many columns")
                row += [""] * (column - len(row)) + [text] * repeats
                if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    merges.append((len(rows) + blank_rows, len(rows) + blank_rows + span, column))
            column += repeats
        repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
        if not row:
            blank_rows += repeats
            continue
        size += repeats * len(row) + blank_rows
        require(size <= _MOST_CELLS, "it is too large. Save it as CSV.")
        rows += [[] for _ in range(blank_rows)] + [row.copy() for _ in range(repeats)]
        blank_rows = 0
    for merge in merges:
        fill_down(rows, *merge)
    return rows
