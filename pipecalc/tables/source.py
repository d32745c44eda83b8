"""Stream the rows of a table as people save it: CSV, TSV or a workbook."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from pipecalc.errors import InputError, quoted, require
from pipecalc.inputs.values import Values, errors_about
from pipecalc.provenance import note_file
from pipecalc.schema.commands import Command
from pipecalc.schema.options import OPTIONS
from pipecalc.tables.delimited import DelimitedText, Row, RowBlock, first_items, rows_in
from pipecalc.tables.header import (
    NO_OWN_COLUMNS,
    OwnColumns,
    check_title,
    header_score,
    split_sample,
    title_notes,
)
from pipecalc.tables.headings import read_heading, split_heading
from pipecalc.tables.number_format import UNCLEAR
from pipecalc.tables.preview import (
    SAMPLE_ROWS,
    Preview,
    mapped_headings,
    positions_of,
)
from pipecalc.tables.text import decoded, reading, text_encoding
from pipecalc.tables.typed_cell import as_stored

_MOST_NOTED = 12  # texts of number formats that are not read
_BLOCK_ROWS = 16384
_BLOCK_TEXT = 8_000_000  # characters, so that long rows cannot swell the memory
# The characters allowed for each row, to size a block that is read as plain text. Such a block
# takes little memory, and the longer it is, the more of its names and temperatures repeat.
_PLAIN_TEXT = 128
# Numbers that show their decimal mark, because it cannot be grouping thousands.
_DECIMAL = r"[-+−]?(?![1-9][0-9]{{0,2}}{0}[0-9]{{3}}(?![0-9eE]))[0-9 {1}]*{0}[0-9]+(?![0-9.,])"
_COMMA, _POINT = re.compile(_DECIMAL.format(",", ".")), re.compile(_DECIMAL.format(r"\.", ","))
# Headings that name an input only in some tables.
_OF_A_PUMP = r"(?i)(?<![a-z])(?:h|head|tdh|npsh[r3]?|eff(?:iciency)?|eta|η)(?![a-z])"
_OF_UNCERTAINTIES = r"(?i)^ *u ?\(|uncertaint|±"

TOTAL = re.compile(
    r"(?i)(?:(?:grand|sub)[- ]?)?(?:totals?|sum|summe|gesamt|suma|average|合计) ?[:=]?"
)


TOO_MANY_CELLS = "the row has more cells than the header. Is a decimal comma unquoted?"


class Cases(NamedTuple):
    """The rows of a block that are to be solved, by their index in the block."""

    places: list[int]
    extra: dict[int, Row]  # cells beyond the header's width, by row; such a row is an error


class TableSource(NamedTuple):
    """An open table: its header, and its body in blocks."""

    title: list[Row]  # the rows above the header
    headings: Row
    blocks: Iterator[RowBlock]  # the body
    decimal_mark: str
    delimiter: str
    share_read: Callable[[], float | None]
    remarks: set[str]  # notes on how the text was read, added during reading
    units_row: int | None = None  # the index in the body from which a row of units was removed
    sheet: str = ""  # of a workbook
    sample: Sequence[Row] = ()  # the first rows of the body

    def cases_in(self, rows: list[Row], start: int) -> Cases:
        """Find the rows of a block to solve, and cut or pad each to the width of the header.

        `start` is the index of the block's first row in the body. Blank rows are emptied. Rows of
        totals are skipped with a note.
        """
        width, texts = len(self.headings), list(map("".join, rows))
        places = [place for place, text in enumerate(texts) if text.strip()]
        if len(places) < len(rows):
            for place in set(range(len(rows))).difference(places):
                rows[place].clear()
        if may_hold_totals("\n".join(texts)):
            totals = {place for place in places if is_totals_row(rows[place], self.headings)}
            numbers = [self.row_number(start + place) for place in sorted(totals)]
            self.remarks.update(
                f"row {number} is a total, and is not solved." for number in numbers[:3]
            )
            if len(numbers) > 3:
                self.remarks.add(
                    f"{len(numbers) - 3:,} more totals, up to row {numbers[-1]}, are not solved."
                )
            places = [place for place in places if place not in totals]
        suspects = _rows_with_a_comma_too_many(rows, width) if self.delimiter == "," else []
        shifted = _rows_split_at_a_comma(rows, suspects, width)
        self.remarks.update(
            f"row {self.row_number(start + place)} has more commas than the header. If one of "
            "them is inside a number, the row is misread: remove that comma."
            for place in [place for place in suspects if place not in shifted][:3]
        )
        return Cases(places, shifted | _fit_to_width(rows, places, width))

    def all_cases(self, most: int) -> list[tuple[int, Row]]:
        """Return every row to solve with its row number, raising an error at a row too wide."""
        rows = list(islice(chain.from_iterable(map(rows_in, self.blocks)), most + 1))
        require(len(rows) <= most, f"it has more than {most:,} rows.")
        places, extra = self.cases_in(rows, 0)
        if extra:
            raise InputError(f"row {self.row_number(min(extra))}: {TOO_MANY_CELLS}")
        return [(self.row_number(place), rows[place]) for place in places]

    def restore_copied_cells(self, rows: list[Row], positions: Iterable[int]) -> None:
        """Put back a workbook's own numbers in the columns that are only copied to the output.

        Under a heading with a unit, a cell keeps the unit that it shows, which may be another.
        """
        for position in positions if self.sheet else ():
            has_unit = split_heading(self.headings[position])[1]
            for row in (row for row in rows if position < len(row)):
                if not has_unit or row[position].endswith(UNCLEAR):
                    row[position] = as_stored(row[position])

    def row_number(self, index: int) -> int:
        """Convert an index in the body to the row number that a spreadsheet shows."""
        below_units = self.units_row is not None and index >= self.units_row
        return len(self.title) + self.has_header + below_units + index + 1

    @property
    def has_header(self) -> bool:
        return self.headings[:1] != ["#1"]

    def preview(self, command: Command, flags: Values) -> Preview:
        """Return the headings and the first rows, without any rows of totals."""
        return Preview(
            command,
            self.headings,
            [row for row in self.sample if not is_totals_row(row, self.headings)],
            flags,
        )


def _fit_to_width(rows: list[Row], places: list[int], width: int) -> dict[int, Row]:
    """Cut or pad the rows at `places` to `width`, and return any non-blank cells cut off."""
    extra: dict[int, Row] = {}
    if set(map(len, rows)) == {width}:
        return extra
    for place in places:
        row = rows[place]
        if any(map(str.strip, row[width:])):
            extra[place] = row[width:]
        row[:] = row[:width] + [""] * (width - len(row))
    return extra


def _rows_with_a_comma_too_many(rows: list[Row], width: int) -> list[int]:
    """Find the rows in which a comma, as in 1,500 or 2,5, may have pushed out an empty cell."""
    if max(map(len, rows), default=0) <= width or not any(
        len(row) == width and not row[-1].strip() for row in rows
    ):
        return []
    return [
        place
        for place, row in enumerate(rows)
        if len(row) > width and re.search("[0-9],[0-9]", ",".join(row))
    ]


def _rows_split_at_a_comma(rows: list[Row], suspects: list[int], width: int) -> dict[int, Row]:
    """Find the suspects with a number in the last column, or in one that otherwise holds none."""
    whole = [row for row in rows if len(row) == width] if suspects else []
    of_text = [at for at in range(width) if not any(row[at].strip().isdigit() for row in whole)]
    return {
        place: row[width:]
        for place, row in ((place, rows[place]) for place in suspects)
        if row[width - 1].strip()[:1].isdigit() or any(row[at].isdigit() for at in of_text)
    }


def may_hold_totals(text: str) -> bool:
    """Whether a text contains a word such as "total". This quick test rules out most blocks."""
    lower = text.lower()
    # A letter is found far more quickly than a word, and may rule it out.
    words = ("total", "sum", "gesamt", "average", "合计")
    return any(all(letter in lower for letter in word) and word in lower for word in words)


def is_totals_row(row: Row, headings: Row) -> bool:
    """Whether a row sums up the others. A row named Average that has every input is a case."""
    labels = [cell.lower() for cell in row if len(cell) < 20 and TOTAL.fullmatch(cell.strip())]
    inputs = (
        cell for cell, heading in zip(row, headings, strict=False) if read_heading(heading).options
    )
    return any("average" not in label for label in labels) or (
        bool(labels) and not all(map(str.strip, inputs))
    )


@contextmanager
def open_table(
    path: str, flags: Values, *, to_replace: bool = False, own: OwnColumns = NO_OWN_COLUMNS
) -> Iterator[TableSource]:
    """Open a CSV file, TSV file or workbook ("-" is standard input), and find its header.

    Set `to_replace` if the output will overwrite the file. A workbook that holds more than the
    table is then refused. `own` describes any columns that are not options.
    """
    note_file(path)
    remarks: set[str] = set()
    sheets: list[str] = []
    encoding = text_encoding(flags)
    with errors_about(OPTIONS["column"], None):
        named = mapped_headings(flags)
    score = partial(header_score, named=[*named, *own.named], own=own)
    with ExitStack() as stack:
        with reading():
            file: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            size = os.fstat(file.fileno()).st_size if file.seekable() else 0
            head = file.peek(4096)[:4096]
            if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
                from pipecalc.tables.workbook import SheetChoice, workbook_rows

                choice = SheetChoice(flags.text("sheet") or None, score, sheets, remarks)
                rows = workbook_rows(
                    file if file.seekable() else io.BytesIO(file.read()), to_replace, choice
                )
                rows, delimited, size = _noting_unread_text(rows, remarks), None, 0
            else:
                text = decoded(file, head, encoding)
                stack.callback(text.detach)
                delimited = DelimitedText(text, score, remarks)
                rows = delimited.rows()
        delimiter = delimited.delimiter if delimited else ""
        sample = first_items(rows, lambda row: sum(map(len, row)), SAMPLE_ROWS)
        title, headings, body, units_row = split_sample(sample, score, [*named, *own.named], own)
        named += [heading for heading in headings if own.option_of(heading)]
        check_title(title, headings, flags)
        remarks.update(title_notes(title))
        yield TableSource(
            title=title,
            headings=headings,
            blocks=_blocks(body, rows, delimited, len(headings)),
            decimal_mark=_decimal_mark(headings, body, delimiter, named),
            delimiter=delimiter,
            share_read=lambda: file.tell() / size if size else None,
            remarks=remarks,
            units_row=units_row,
            sheet="".join(sheets),
            sample=body,
        )


def _noting_unread_text(rows: Iterator[Row], remarks: set[str]) -> Iterator[Row]:
    """Pass on a workbook's rows, and note any text that a format shows but a cell does not hold."""
    noted = {""}
    for row in rows:
        for text in {getattr(cell, "unread", "") for cell in row} - noted:
            if len(noted) <= _MOST_NOTED:
                noted.add(text)
                remarks.add(f"a number format shows {quoted(text)}, which is not read.")
        yield row


def _blocks(
    first: list[Row], rows: Iterator[Row], text: DelimitedText | None, width: int
) -> Iterator[RowBlock]:
    """Yield the body in blocks: the sampled rows first, then plain text wherever possible."""
    if first:
        yield [row.copy() for row in first]
    while True:
        plain = text.plain_rows(_PLAIN_TEXT * _BLOCK_ROWS, width) if text else None
        block = plain or _next_parsed_block(rows)
        if not block:
            return
        yield block


def _next_parsed_block(rows: Iterator[Row]) -> list[Row]:
    block: list[Row] = []
    size = 0
    # A few rows at a time: even at a megabyte each, they cannot swell the memory.
    while len(block) < _BLOCK_ROWS and size < _BLOCK_TEXT and (few := list(islice(rows, 64))):
        size += len("".join(chain.from_iterable(few))) + 50 * sum(map(len, few))
        block += few
    return block


def _decimal_mark(header: Row, body: list[Row], delimiter: str, named: Sequence[str]) -> str:
    """Detect the decimal mark. It is "?" if 1.500 and 1,500 could each be read in two ways."""
    numeric = {
        i
        for i, h in enumerate(header)
        for name in read_heading(h).options[:1]
        if OPTIONS[name].kinds
    }
    numeric.update(i for i, heading in enumerate(header) if re.search(_OF_A_PUMP, heading))
    numeric.update(i for i, heading in enumerate(header) if re.search(_OF_UNCERTAINTIES, heading))
    numeric.update(position for name in named for position in positions_of(name, header))
    cells = [row[i].strip() for row in body for i in numeric if i < len(row) and len(row[i]) < 200]
    commas, points = (any(map(pattern.match, cells)) for pattern in (_COMMA, _POINT))
    if commas:
        return "?" if points or delimiter == "," else ","
    return "?" if delimiter == ";" and not points else "."
