"""Read a maker's table of a pump's flow and head, with optional efficiency and NPSH columns."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from pipecalc.errors import InputError, errors_at, listed, quoted, require
from pipecalc.inputs.values import Values, checked_input, errors_about, read_values, unit_of
from pipecalc.models.curve_headings import (
    COLUMNS,
    curve_named_by,
    heading_names,
    is_flow_heading,
    is_plain_flow,
    numbers_by_unit,
    stem_of,
    unit_after_name,
)
from pipecalc.schema.option import Given
from pipecalc.schema.options import HEAD
from pipecalc.tables.column import Column
from pipecalc.tables.header import NoHeader, OwnColumns
from pipecalc.tables.headings import (
    has_multiplier,
    may_be_imperial,
    spelt_unit,
    split_heading,
)
from pipecalc.tables.preview import positions_of
from pipecalc.tables.rows import quantity_in
from pipecalc.tables.source import TableSource, open_table
from pipecalc.tables.summaries import measured_rows
from pipecalc.tables.text import reading

TABLE_KEYS = ("file", "sheet", *COLUMNS)
_MAX_ROWS = 100_000

Pairs = list[tuple[Given, Given]]


class Curves(NamedTuple):
    """The (flow, value) pairs of each curve in a file."""

    pairs: dict[str, Pairs]
    columns: dict[str, str]  # where each curve was read, if the table left any choice
    remarks: list[str]  # on how the file was read


def read_curve_table(path: Path, settings: Mapping[str, str]) -> Curves:
    """Read the curves in a file.

    Each entry of `settings` describes one column as UNIT, HEADING or HEADING:UNIT.
    """
    with errors_at(path.name):
        with reading():
            require("\0" not in str(path), "that is not a valid file name")
            modified_time = path.stat().st_mtime_ns
        return _curves(str(path.resolve()), modified_time, tuple(settings.items()))


@lru_cache(maxsize=64)  # a search or a sweep builds its system many times
def _curves(path: str, _modified_time: int, items: tuple[tuple[str, str], ...]) -> Curves:
    settings = dict(items)
    named = {key: _heading_and_unit(key, settings.get(key, "")) for key in COLUMNS}
    # The table reader finds the header row by its known headings, so tell it the user's headings.
    mapped = [f"{heading}=pump_head" for heading, _ in named.values() if heading]
    with _opened(path, read_values({"sheet": settings.get("sheet"), "column": mapped})) as source:
        table = _CurveTable(source, named)
        curves = {key: table.points(key) for key in list(COLUMNS)[1:]}
    found = {key: pairs for key, pairs in curves.items() if pairs or key == "head"}
    return Curves(found, table.columns if table.has_choices else {}, sorted(source.remarks))


class _CurveTable:
    """The rows of a maker's table, and the column of flows that each curve goes with."""

    def __init__(self, source: TableSource, named: Mapping[str, tuple[str, str]]) -> None:
        """Read the rows. `named` has the heading and unit that the user set for each column."""
        self.named, self.decimal_mark, self.remarks = named, source.decimal_mark, source.remarks
        self.headings, self.rows = (
            list(source.headings),
            measured_rows(source, _MAX_ROWS, are_repeats=False),
        )
        self._take_axis_row()
        chosen = self._positions_from_settings("flow")
        stems = {stem_of(self.headings[i]) for i in chosen} - {""}
        self.flow_positions = [
            i
            for i, heading in enumerate(self.headings)
            if i in chosen or is_flow_heading(heading) or stem_of(heading) in stems
        ]
        others = {i for key in list(COLUMNS)[1:] for i in self._positions_from_settings(key)}
        self.flow_positions = [i for i in self.flow_positions if i in chosen or i not in others]
        self.columns: dict[str, str] = {}

    @property
    def has_choices(self) -> bool:
        """Whether a column was named or left unread, or there are several columns of flows."""
        has_unread = sum(map(bool, map(str.strip, self.headings))) > len(self.columns) + 1
        has_stages = any(re.search("(?i)stage|stg", heading) for heading in self.headings)
        return has_unread or has_stages or any(heading for heading, _ in self.named.values())

    def _take_axis_row(self) -> None:
        """Remove the row of X and Y that a plot digitiser writes below the headings.

        A digitiser may give only one heading to each X, Y pair. That heading is moved to the Y
        column, and the X column is named "flow".
        """
        axes = [cell.strip().lower() for cell in self.rows[0][1]] if self.rows else []
        if {"x", "y"} <= set(axes) <= {"x", "y", ""}:
            del self.rows[0]
            for at, pair in enumerate(pairwise(axes)):
                if pair == ("x", "y") and not self.headings[at + 1].strip():
                    self.headings[at : at + 2] = "flow", self.headings[at]

    def _positions_from_settings(self, key: str) -> list[int]:
        heading = self.named[key][0]
        return positions_of(heading, self.headings) if heading else []

    def _found(self, key: str) -> list[int]:
        """Return the positions of the columns that may hold a curve's values."""
        if self.named[key][0]:
            return self._positions_from_settings(key)
        return [
            i
            for i, heading in enumerate(self.headings)
            if heading_names(heading, key) and i not in self.flow_positions
        ]

    def points(self, key: str) -> Pairs:
        """Return the flow and the value of one curve from each row that has both."""
        found = self._found(key)
        if not (found or self.named[key][0] or key == "head"):
            return []
        position = self._single_position(key, found)
        if not self.named[key][0]:
            self._refuse_doubtful_heading(key, self.headings[position])
        flows = self._flow_position_for(key, position)
        columns = (self._column("flow", flows), self._column(key, position))
        self.columns[key] = " against ".join(map(_described, reversed(columns)))
        pairs = []
        for number, row in self.rows:
            cells = [row[column.position].strip() for column in columns]
            require(
                bool(cells[0]) or not re.search("(?i)stage|stg", cells[1]),
                f"row {number}: its values are for one stage. Give them for the whole pump.",
            )
            if all(cell not in ("", "-", "–") for cell in cells):
                with errors_at(f"row {number}"):
                    flow, value = map(
                        partial(_read_cell, decimal_mark=self.decimal_mark), columns, cells
                    )
                pairs.append((flow, value))
        return self._without_unknown_npsh(pairs) if key == "npsh_required" else pairs

    def _without_unknown_npsh(self, pairs: Pairs) -> Pairs:
        """Makers often put 0 where they have no value. It is a fault only after a real value."""
        known = [(flow, npsh) for flow, npsh in pairs if npsh.value]
        least = min((flow.value for flow, _ in known), default=math.inf)
        require(
            not any(flow.value > least and not npsh.value for flow, npsh in pairs),
            "its NPSH falls to 0 at a larger flow. If a value is not known, empty its cell.",
        )
        if len(known) < len(pairs):
            self.remarks.add("an NPSH of 0 is taken as not known.")
        return known

    @property
    def _head_position(self) -> int:
        return self._single_position("head", self._found("head"))

    def _refuse_doubtful_heading(self, key: str, heading: str) -> None:
        """Refuse a column that was found by its heading, if it may not be this pump's curve."""
        if key != "head":
            self._refuse_other_impeller(key, heading)
            return
        self._refuse_discharge_pressure(heading)
        require(
            not re.search(r"(?i)(per|/|each|^)[ _-]?(stage|stg)", heading),
            f"{quoted(heading)} is the head of one stage. Add a column for the whole pump, and "
            f"name it, {_setting_example('head')}.",
        )

    def _refuse_discharge_pressure(self, heading: str) -> None:
        """Refuse the pressure on one side of the pump, if the table gives the other side too."""
        text = heading.replace("_", " ")
        is_one_side = re.search(r"(?i)disch|outlet|delivery|exit|downstream|\bout\b", text)
        is_difference = re.search(r"(?i)head|tdh|diff|rise|total|[dδ∆] ?p\b|^\W*h\b", text)
        if is_difference and not (is_one_side or "pressure head" in text.lower()):
            return
        for other in self.headings:
            name, label = split_heading(other)
            is_pressure = spelt_unit(label, "pump_head") or re.search("(?i)pressure|head", name)
            is_limit = re.search("(?i)lift|max|allow", name) and not is_one_side
            is_suction = (
                re.search(r"(?i)suct|vacuum|inlet|\bin$", name)
                and other != heading
                and not is_limit
            )
            require(
                not (is_pressure and is_suction) or heading_names(other, "npsh_required"),
                f"a pump's head is the difference between {quoted(heading)} and {quoted(other)}. "
                f"Add a column of that difference, and name it, {_setting_example('head')}.",
            )

    def _refuse_other_impeller(self, key: str, heading: str) -> None:
        """Refuse a column whose heading has another size or speed than that of the head."""
        head = self.headings[self._head_position]
        own, of_head = (numbers_by_unit(text) for text in (heading, head))
        pairs = [(own[unit], of_head[unit]) for unit in own.keys() & of_head.keys()]
        require(
            all(a <= b or b <= a for a, b in pairs),
            f"{quoted(heading)} may belong to another impeller or speed than {quoted(head)}. To "
            f"use it, name it, {_setting_example(key)}. If not, remove the column.",
        )

    def _flow_position_for(self, key: str, position: int) -> int:
        """Find the flow column of a curve: its own if it has one, or else that of the head."""
        own = [i for i in self.flow_positions if heading_names(self.headings[i], key)]
        own = [i for i in own if not re.search("(?i)best|bep|max|peak", self.headings[i])]
        if len(own) == 1 and key != "head":
            return own[0]
        if key == "head":
            return self._nearest_flow_position(key, position)
        main = self._nearest_flow_position("head", self._head_position)
        is_last = not "".join(self.headings[position + 2 : position + 3]).strip()
        if position + 1 in self.flow_positions and is_last:
            nearest = position + 1  # no other curve could use these flows
        else:
            nearest = self._nearest_flow_position(key, position)
        heading = self.headings[nearest]
        is_repeat = stem_of(heading) == stem_of(self.headings[main])
        if is_repeat or is_plain_flow(heading):
            return nearest
        require(
            bool(self.named["flow"][0]),
            f"{quoted(heading)} may hold the flows of {quoted(self.headings[position])}. If it "
            f"does, head it Flow. If not, name the flow column, {_setting_example('flow')}.",
        )
        return main

    def _nearest_flow_position(self, key: str, position: int) -> int:
        """Find the last column of flows before a curve's column."""
        of_others = [
            i
            for i in self.flow_positions
            if any(heading_names(self.headings[i], k) for k in ("efficiency", "npsh_required"))
        ]
        shared = [i for i in self.flow_positions if i not in of_others]
        # Adjacent flow columns hold the same flows in different units.
        before = [i for i in shared if i < position]
        beside = [i for i in before if set(range(i, before[-1])) <= set(before)]
        named = self._positions_from_settings("flow")
        if self.named["flow"][0] and (key == "head" or not beside or {*named} & {*beside}):
            return self._single_position("flow", named)
        return self._single_position("flow", beside or shared)

    def _single_position(self, key: str, found: list[int]) -> int:
        choices = listed((quoted(own) for own in self.headings[:8]), "and")
        require(
            len(found) == 1,
            f"say which column is the {key}, {_setting_example(key)}. It has {choices}.",
        )
        return found[0]

    def _column(self, key: str, position: int) -> Column:
        """Describe a column, taking its unit from the settings, the heading or the cells."""
        option, heading = COLUMNS[key][0], self.headings[position]
        own = split_heading(heading)[1] or unit_after_name(heading, option)
        require(
            bool(self.named[key][1]) or not has_multiplier(heading),
            f"{quoted(heading)} has a multiplier. Give a unit that includes it, "
            f"{_setting_example(key)}.",
        )
        is_named = position in self._positions_from_settings(key) or (
            not self.named[key][0] and (key != "flow" or len(self.flow_positions) == 1)
        )
        label = (self.named[key][1] or own) if is_named else (own or self.named[key][1])
        cells = [cell for _, row in self.rows if (cell := row[position].strip())]
        if key == "efficiency" and not label:
            label = "%" if any(re.match("[1-9][0-9]|[2-9]", cell) for cell in cells) else ""
        is_bare = all(re.fullmatch("[-+0-9.,eE ]*", cell) for cell in cells)
        message = f"the {key} has no unit. Give it, {_setting_example(key)}."
        require(bool(label) or key == "efficiency" or not is_bare, message)
        if label:
            label = spelt_unit(label, "pump_head" if option.kinds == HEAD else key) or label
        require(
            bool(self.named[key][1]) or not may_be_imperial(heading, label),
            f"{quoted(heading)} may be in imperial gallons. Give its unit, igpm or gpm, "
            f"{_setting_example(key)}.",
        )
        unit = unit_of(option, label) if label or key == "efficiency" else None
        return Column(position, heading, option, unit)


def _described(column: Column) -> str:
    unit = f" in {column.unit.label}" if column.unit and column.unit.label else ""
    return f"column {column.position + 1} ({quoted(column.heading)}{unit})"


def _setting_example(key: str) -> str:
    return f'as in curve = {{ file = "...", {key} = "HEADING:UNIT" }}'


@contextmanager
def _opened(path: str, flags: Values) -> Iterator[TableSource]:
    try:
        with open_table(path, flags, own=OwnColumns(curve_named_by, {})) as source:
            yield source
    except NoHeader:
        raise InputError(
            'say what its columns are, as in curve = { file = "...", flow = "#1:UNIT", '
            'head = "#2:UNIT" }'
        ) from None


def _read_cell(column: Column, cell: str, decimal_mark: str) -> Given:
    """Read one cell, allowing a negative value.

    A digitised point at zero may land just below zero, so the sign is checked later.
    """
    require(not cell.startswith("="), f"the formula {quoted(cell)} was never calculated.")
    with errors_about(column.option, cell):
        number, unit = quantity_in(column, cell, decimal_mark)
        given = checked_input(column.option, unit.to_si(abs(number)), unit, cell)
    return given._replace(value=math.copysign(given.value, number))


def _heading_and_unit(key: str, setting: str) -> tuple[str, str]:
    heading, colon, label = setting.rpartition(":")
    if not colon:
        with suppress(InputError):
            return "", unit_of(COLUMNS[key][0], setting).label
        return setting, ""
    return heading, label
