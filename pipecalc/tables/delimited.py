"""Stream the rows of CSV or TSV. For speed, rows with no quotation marks are kept as text."""

import csv
import io
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice, repeat
from typing import Any, NamedTuple, TextIO

from pipecalc.errors import InputError
from pipecalc.tables.text import reading, repaired_as_cp1252

MAX_LINE = 1_000_000
_DELIMITERS = ",;\t|"
_SAMPLE_LINES = 50
_SAMPLE_SIZE = 4_000_000

Row = list[str]
Score = Callable[[Row], int]


class ColumnText:
    """The cells of a column as one string, a cell on each line. It is split only when needed."""

    def __init__(self, text: str, size: int) -> None:
        self.text, self._size = text, size

    @cached_property
    def _cells(self) -> list[str]:
        return self.text.split("\n")

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, index: int) -> str:
        return self._cells[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self.text.split("\n"))


TextColumn = Sequence[str] | ColumnText


class PlainRows(NamedTuple):
    """A block of unquoted rows of equal width, which can be processed without parsing each row."""

    lines: list[str]
    text: str  # the lines joined by newlines
    delimiter: str
    added: Sequence[Sequence[str]] = ()  # extra columns, which follow the cells of each line

    def row(self, index: int) -> Row:
        return [*self.lines[index].split(self.delimiter), *(cells[index] for cells in self.added)]

    def rows(self) -> list[Row]:
        return list(map(self.row, range(len(self.lines))))

    def columns(self) -> list[ColumnText]:
        width = self.lines[0].count(self.delimiter) + 1
        parts = []
        for start in range(0, len(self.lines), 256):  # few enough cells to stay in the cache
            cells = self.delimiter.join(self.lines[start : start + 256]).split(self.delimiter)
            parts.append(["\n".join(cells[position::width]) for position in range(width)])
        return [ColumnText("\n".join(part), len(self.lines)) for part in zip(*parts, strict=True)]


RowBlock = list[Row] | PlainRows


def rows_in(block: RowBlock) -> list[Row]:
    """Return the rows of either kind of block as lists of cells."""
    return block.rows() if isinstance(block, PlainRows) else block


def first_items(items: Iterator[Any], size: Callable[[Any], int], count: int) -> list[Any]:
    """Take up to `count` items, but stop early once their total size passes the sample limit."""
    taken, total = [], 0
    for item in islice(items, count):
        taken.append(item)
        total += size(item)
        if total > _SAMPLE_SIZE:
            break
    return taken


def declared_delimiter(line: str) -> str | None:
    """Return the delimiter that a first line such as "sep=;" declares, or None."""
    match = re.fullmatch(r'\ufeff?"?sep=([^"\r])"?[,;\t]*\s*', line, re.IGNORECASE)
    return match[1] if match else None


def records(lines: Iterable[str], sample: list[str], delimiter: str) -> Any:
    """Make a csv reader for `lines`. `sample` holds the first few, to detect their style."""
    spaced = any(f'{delimiter} "' in line for line in sample)
    return csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=spaced)


class DelimitedText:
    """A reader of CSV or TSV text that detects the delimiter from the first lines."""

    def __init__(self, text: TextIO, score: Score, remarks: set[str]) -> None:
        csv.field_size_limit(MAX_LINE)
        self._text, self._remarks = text, remarks
        self._waiting: deque[str] = deque()  # lines that have been read but not yet parsed
        sample = first_items(self._lines(), len, _SAMPLE_LINES)
        declared = declared_delimiter(sample[0]) if sample else None
        self._skipped = 1 if declared else 0  # lines that the parser has not counted
        self._waiting.extend(sample[self._skipped :])
        self.delimiter = declared or _best_delimiter(sample, score)
        self._parser = records(self._lines(), sample, self.delimiter)

    def rows(self) -> Iterator[Row]:
        """Yield the remaining rows, parsed one at a time."""
        try:
            yield from self._parser
        except csv.Error as error:
            raise InputError(
                f"by line {self._parser.line_num + self._skipped}, a quotation mark is unclosed "
                "or misplaced "
                f"({error}). Inside a quoted cell, write a quotation mark twice."
            ) from None

    def plain_rows(self, size: int, width: int) -> PlainRows | None:
        """Read about `size` characters as a block of unquoted rows with `width` cells each.

        If any row needs the csv parser, return None and leave the text for `rows`.
        """
        if self._waiting:
            return None
        with reading():
            chunk = self._text.read(size) + self._text.readline(MAX_LINE + 3)
        text = (chunk.replace("\r\n", "\n") if "\r" in chunk else chunk).removesuffix("\n")
        lines = text.split("\n")
        is_plain = (
            0 < max(map(len, lines)) < MAX_LINE
            and not any(mark in text for mark in '"\r\0\x1a')
            and not self._parser.dialect.skipinitialspace
            and set(map(str.count, lines, repeat(self.delimiter))) == {width - 1}
            and repaired_as_cp1252(text) == text
        )
        if not is_plain:
            self._waiting.extend(io.StringIO(chunk, newline=""))
            return None
        self._skipped += len(lines)
        return PlainRows(lines, text, self.delimiter)

    def _lines(self) -> Iterator[str]:
        waiting = self._waiting
        with reading():
            while line := waiting.popleft() if waiting else self._text.readline(MAX_LINE + 3):
                if len(line) > MAX_LINE + 2:
                    raise InputError("it has a line longer than 1 MB")
                if not line.isascii() and (legacy := repaired_as_cp1252(line)) != line:
                    self._remarks.add(
                        "the text is not UTF-8, and was read as Windows-1252; see `encoding`."
                    )
                    line = legacy
                if line != "\x1a":  # the end-of-file mark of DOS
                    yield line


def _best_delimiter(sample: list[str], score: Score) -> str:
    """Choose the delimiter that gives the most recognised headings, then the most columns."""

    def rank(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(csv.reader(sample, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return 0, 0
        header = max(rows, key=score, default=[])
        return score(header), len(header)

    delimiter = max(_DELIMITERS, key=rank)
    # In a single column, a comma can only be part of a number.
    return "\t" if rank(delimiter)[1] == 1 else delimiter
