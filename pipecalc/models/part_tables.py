"""Read a network's nodes or links from a CSV file or a workbook, one part to a row."""

import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from pipecalc.errors import InputError, errors_at, listed, quoted, require
from pipecalc.inputs.values import Values, read_values, unit_of
from pipecalc.models.model_file import MAX_LINKS
from pipecalc.models.part_headings import (
    QUANTITIES,
    is_doubtful,
    is_row_counter,
    key_and_unit,
    own_keys,
)
from pipecalc.models.reader import HEIGHTS
from pipecalc.models.toml import Table, clean_name, normalise_keys
from pipecalc.schema.commands import NETWORK, SEGMENT_OPTIONS
from pipecalc.schema.option import Given
from pipecalc.schema.options import OPTIONS
from pipecalc.tables.column import Column
from pipecalc.tables.columns import Layout, read_layout
from pipecalc.tables.delimited import Row
from pipecalc.tables.header import OwnColumns
from pipecalc.tables.headings import counts_from_a_zero, letters_of, read_heading, with_mark_of
from pipecalc.tables.names_in_cells import option_named_by_cells
from pipecalc.tables.preview import (
    STARTS_AS_NUMBER,
    Preview,
    is_bare,
    positions_named,
    positions_of,
)
from pipecalc.tables.rows import override_notes, read_cell, redundant_inputs, text_of
from pipecalc.tables.source import TableSource, open_table
from pipecalc.tables.typed_cell import mark_of

SETTINGS = ("file", "sheet", "column", "keep", "encoding")
_FOR_PIPES = NETWORK._replace(name="a link", options=frozenset(SEGMENT_OPTIONS - HEIGHTS))
_UNKNOWN = ("nan", "NaN", "N/A", "n/a")
_BLANK = ("", "-", "–", "None", *_UNKNOWN)
YES, NO = ("true", "yes", "y", "1", "x", "cv"), ("false", "no", "n", "0")
# A column's key, its position, and the function that reads a cell with a given decimal mark.
_CellReader = tuple[str, int, Callable[[str, str], Any]]
_FOOTNOTE_WORDS = 5
_REQUIRED = {"node": ("name",), "link": ("from", "to")}


class TabledParts(NamedTuple):
    """The parts in one table. Each is keyed as in TOML, and may also have a type and a status."""

    tables: list[Table]
    origins: list[str]  # the file and row of each
    notes: list[str]
    unknown: list[dict[str, str]]  # for each part, its cells such as NaN, by their keys
    headings: dict[str, str]  # of the part's own keys, except those that `column` names


def read_part_table(kind: str, raw: Any, folder: Path) -> TabledParts:
    """Read the table that `nodes` or `links` names: a file, or { file, sheet, column, keep }."""
    settings = normalise_keys(raw, SETTINGS) if isinstance(raw, Mapping) else {"file": raw}
    name = settings.pop("file", None)
    require(
        isinstance(name, str | Path) and "\0" not in str(name),
        f'{kind}s takes a file, as in {kind}s = "{kind}s.csv".',
    )
    try:
        with errors_at(str(name)):
            named, flags = _split_mappings(kind, settings)
            own = OwnColumns(
                lambda heading: _meaning(kind, named, heading)[0], QUANTITIES[kind], list(named)
            )
            with open_table(str(folder / name), flags, own=own) as source:
                return _TableReader(kind, source, named, flags).parts(str(name))
    except InputError as error:
        if re.search("`(column|keep|sheet|encoding)`", str(error)):
            keys = 'column = ["HEADING=KEY:UNIT"], keep = ["HEADING"]'
            example = f'{kind}s = {{ file = "{name}", {keys} }}'
            error.args = (f"{error}\n  In the network's file, write these as: {example}",)
        raise


def _split_mappings(kind: str, settings: Table) -> tuple[dict[str, tuple[str, str]], Values]:
    """Return the key and unit for each heading that is mapped to a key of the part's own.

    The other mappings are to a pipe's options. They are returned as flags, with the other settings.
    """
    mappings = settings.get("column", [])
    if isinstance(mappings, Mapping):
        mappings = [f"{heading}={meaning}" for heading, meaning in mappings.items()]
    named, others = {}, []
    for given in read_values({"column": mappings}):
        heading, _, meaning = given.value.rpartition("=")
        key, _, label = meaning.strip().partition(":")
        if key in own_keys(kind):
            require(label != "UNIT", f"write the unit of {quoted(heading)} in place of UNIT.")
            named[heading.strip()] = key, label.strip()
        else:
            require(
                kind == "link",
                f"a node has no key {quoted(key)}. It has {listed(own_keys(kind), 'and')}.",
            )
            others.append(given.value)
    return named, read_values({**settings, "column": others})


def _meaning(kind: str, named: Mapping[str, tuple[str, str]], heading: str) -> tuple[str, str]:
    """Return a column's key and unit, from the user's mapping or else from its heading."""
    for name, (key, label) in named.items():
        if positions_of(name, [heading]):
            return key, label or read_heading(heading).label or key_and_unit(kind, heading)[1]
    return key_and_unit(kind, heading)


class _TableReader:
    """Decides what each column of one table is, and then reads its rows."""

    def __init__(
        self, kind: str, source: TableSource, named: Mapping[str, tuple[str, str]], flags: Values
    ) -> None:
        self.kind, self.source = kind, source
        self.rows = source.all_cases(MAX_LINKS)
        while self.rows and _is_footnote(self.rows[-1][1]):
            source.remarks.add(f"row {self.rows.pop()[0]} is a footnote, and is not read.")
        # Every row is at hand, so every row has a say in what a column is.
        self.preview = Preview(_FOR_PIPES, source.headings, [row for _, row in self.rows], flags)
        self.own = self._own_columns(named)
        self.mapped = {key for key, _ in named.values()}
        taken = [position for position, _ in self.own.values()]
        self.layout = Layout([], dict.fromkeys(self._unread(taken), ""), source.headings)
        if kind == "link":
            self.layout = read_layout(self.preview, taken)
        self._refuse_doubtful_columns()
        self.overridden: dict[str, str] = {}

    def _unread(self, taken: list[int]) -> list[int]:
        others = (at for at in range(len(self.source.headings)) if at not in taken)
        return list(filter(self.preview.is_in_use, others))

    def _own_columns(self, named: Mapping[str, tuple[str, str]]) -> dict[str, tuple[int, str]]:
        """Find the position and the unit of each key that is not a pipe's option."""
        headings, own = self.source.headings, {}
        for name, (key, label) in named.items():
            positions = positions_of(name, headings)
            require(
                len(positions) == 1,
                f"`column` {quoted(name)} must name one of {listed(map(quoted, headings[:12]))}.",
            )
            require(key not in own, f"`column` names two columns as the {key}. Add them up in one.")
            own[key] = positions[0], label or _meaning(self.kind, named, headings[positions[0]])[1]
        settled = {position for position, _ in own.values()}
        settled |= {*positions_named(self.preview, "keep")}
        for given in self.preview.flags.all("column"):
            settled |= {*positions_of(given.value.rpartition("=")[0], headings)}
        mapped = set(own)
        unsettled = set(range(len(headings))) - settled
        for position in sorted(unsettled, key=lambda i: (is_row_counter(headings[i]), i)):
            key, label = key_and_unit(self.kind, headings[position])
            if key == "type" and self._names_materials(position):
                continue
            if key in own and key not in mapped and self._conflicts(key, own[key][0], position):
                flag = self.preview.flag(position, key)
                raise InputError(
                    f"{quoted(headings[own[key][0]])} and {quoted(headings[position])} could each "
                    f"be the {key}. Say which, as in {flag}."
                )
            if key:
                own.setdefault(key, (position, label))
        for key in _REQUIRED[self.kind]:
            require(
                key in own,
                f"no column gives each {self.kind}'s {key}. Say which does, as in `column` "
                f"'HEADING={key}'. It has {listed(map(quoted, headings[:12]), 'and')}.",
            )
        return own

    def _names_materials(self, position: int) -> bool:
        """Whether a link's column holds names such as PVC, and so is left to the pipe's options."""
        heading, cells = self.source.headings[position], self.preview.cells(position)
        named = option_named_by_cells(heading, cells, self.preview.flags, set())
        return self.kind == "link" and named == "material"

    def _conflicts(self, key: str, first: int, second: int) -> bool:
        """Whether the answer could depend on which of two columns gives a key.

        A part may have both an ID and a name, unless a link's end could mean either of two nodes.
        """
        if key != "name":
            return True
        ones, others = self.preview.cells(first), self.preview.cells(second)
        return self.kind == "node" and ones != others and set(ones) == set(others)

    def _refuse_doubtful_columns(self) -> None:
        kept = positions_named(self.preview, "keep")
        for position in self.layout.passed:
            heading, cells = self.source.headings[position], self.preview.cells(position)
            has_values = any(STARTS_AS_NUMBER.match(c) and c.strip("0.,") for c in cells)
            words = {cell.lower() for cell in cells if not STARTS_AS_NUMBER.match(cell)} - {*_BLANK}
            has_values |= bool(words & {*YES, *NO, "off"}) or (
                bool(words) and letters_of(heading) in ("pump", "valve", "valvetype")
            )
            is_unnamed = position > 0 and not heading.strip()  # the first may number the rows
            may_matter = has_values and (is_unnamed or is_doubtful(self.kind, heading, self.own))
            heading = heading.strip() or self.preview.name(position)
            if position not in kept and (may_matter or words & {"closed", "shut"}):
                keys = listed(
                    key
                    for key in own_keys(self.kind)
                    if key in QUANTITIES[self.kind] or key == "status"
                )
                raise InputError(
                    f"column {quoted(heading)} may be an input. To use it, add "
                    f"{self.preview.flag(position, 'KEY:UNIT')}, where KEY is {keys}. To pass it "
                    f"through, add `keep` {quoted(heading)}."
                )

    def _cell_readers(self) -> list[_CellReader]:
        """Return each column's key, its position, and a function that reads its cells."""
        readers: list[_CellReader] = []
        for key, (position, label) in self.own.items():
            read: Callable[[str, str], Any] = _name_in_cell
            if key in QUANTITIES[self.kind]:
                read = partial(read_cell, self._quantity_column(key, position, label))
            readers.append((key, position, cache(read)))
        for column in self.layout.columns:
            read = partial(_pipe_input, column)
            readers.append((column.option.name, column.position, cache(read)))
        return readers

    def _quantity_column(self, key: str, position: int, label: str) -> Column:
        option, heading = QUANTITIES[self.kind][key], self.source.headings[position]
        cells = [cell for cell in self.preview.cells(position) if cell not in _BLANK]
        label = label or ("m" if key in ("x", "y") else "")  # which only place a node in a picture
        if not label and any(is_bare(cell) and cell.strip("-+0., ") for cell in cells):
            example = option.example.lstrip("0123456789. ")
            flag = self.preview.flag(position, f"{key}:UNIT")
            raise InputError(
                f"column {quoted(heading)} has no unit. Say which: {flag} (UNIT is its unit, such "
                f"as {example})."
            )
        with errors_at(f"column {quoted(heading)}"):
            label = with_mark_of(heading, label) if counts_from_a_zero(option) else label
            return Column(position, heading, option, unit_of(option, label) if label else None)

    def parts(self, file: str) -> TabledParts:
        readers, tables = self._cell_readers(), []
        for number, row in self.rows:
            try:
                tables.append(self._part(row, readers))
            except InputError as error:
                raise InputError(f"row {number}: {error}") from None
        require(bool(tables), f"it has no {self.kind} below its header.")
        own = [
            f"{quoted(self.source.headings[position].strip())} as {key}"
            + (f" in {label}" if label else "")
            for key, (position, label) in self.own.items()
        ]
        pipes = [
            f"{quoted(column.heading.strip())} as {column.meaning}"
            for column in self.layout.columns
        ]
        notes = [
            f"read {', '.join([*own, *pipes])}.",
            *self.layout.notes[1:],
            *sorted(self.source.remarks),
            *override_notes(self.overridden),
        ]
        origins = [f"{file}, row {number}" for number, _ in self.rows]
        unknown = [
            {key: cell for key, at, _ in readers if (cell := row[at].strip()) in _UNKNOWN}
            for _, row in self.rows
        ]
        headings = {
            key: self.source.headings[position].strip()
            for key, (position, _) in self.own.items()
            if key not in self.mapped
        }
        notes = [f"{file}: {note}" for note in notes]
        return TabledParts(tables, origins, notes, unknown, headings)

    def _part(self, row: Row, readers: list[_CellReader]) -> Table:
        table: Table = {}
        for key, position, read in readers:
            cell, mark = row[position].strip(), mark_of(row[position], self.source.decimal_mark)
            if cell in _BLANK or (value := read(cell, mark)) is None:
                continue
            is_repeated = key in OPTIONS and OPTIONS[key].repeats
            table[key] = [*table.get(key, ()), value] if is_repeated else value
        if self.kind == "link" and (redundant := _redundant(frozenset(table))):
            self.overridden |= redundant
            return {key: value for key, value in table.items() if key not in redundant}
        return table


def _is_footnote(row: Row) -> bool:
    """Whether a row holds only one cell, with a sentence in it."""
    cells = [cell for cell in row if cell.strip()]
    return len(cells) == 1 and len(cells[0].split()) >= _FOOTNOTE_WORDS


def _name_in_cell(cell: str, _decimal_mark: str) -> str:
    return clean_name(cell)


def _pipe_input(column: Column, cell: str, decimal_mark: str) -> Given | None:
    return read_cell(column, cell, decimal_mark) if text_of(column, cell) else None


@cache
def _redundant(keys: frozenset[str]) -> dict[str, str]:
    return redundant_inputs(set(keys), set())
