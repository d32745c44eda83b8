"""Decide what each column of a table is: an option, a count of a fitting, or text to pass on."""

import re
import shlex
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from pipecalc.errors import InputError, listed, mention, quoted, require, spell_as_flags
from pipecalc.inputs.rules import check_names
from pipecalc.inputs.values import errors_about, unit_of
from pipecalc.schema.alternatives import ALTERNATIVES
from pipecalc.schema.names import did_you_mean
from pipecalc.schema.options import NUMBER, OPTIONS, names_in
from pipecalc.tables.column import Column
from pipecalc.tables.headings import (
    Reading,
    counts_from_a_zero,
    has_multiplier,
    is_another_quantity,
    letters_of,
    read_heading,
    spelt_unit,
    unit_within,
    with_mark_of,
)
from pipecalc.tables.names_in_cells import SERVICE_HEADING, watch_for_other_names
from pipecalc.tables.overlaps import duplicate_errors, total_errors, without_nominal_diameter
from pipecalc.tables.passed import check_unread_column
from pipecalc.tables.preview import (
    MAY_BE_NUMBER,
    SAMPLE_ROWS,
    Preview,
    is_bare,
    positions_named,
    positions_of,
    split_mapping,
)

_DN_SIZES = {*map(str, (15, 20, 25, 32, 40, 65, 80, 90, 125, *range(50, 1250, 50)))}


class Layout(NamedTuple):
    """Which columns of a table are read as options, and which are only copied to the output."""

    columns: list[Column]
    passed: dict[int, str]  # columns that are only copied, by position, with the reason if any
    headings: Sequence[str]
    # Columns whose sampled rows name only the fluid or the material that is already in use.
    # Each has a check that returns an error message for any other name in a later row.
    watched: Mapping[int, Callable[[str], str]] = {}

    def check_watched(self, row: Sequence[str]) -> None:
        """Raise an error if an unread column names a different fluid or material in this row."""
        for position, check in self.watched.items():
            message = check(row[position].strip())
            require(not message, message)

    @property
    def notes(self) -> list[str]:
        """Describe how each column was read, and which columns were passed through."""
        read = ", ".join(f"{quoted(c.heading.strip())} as {c.meaning}" for c in self.columns)
        passed = ", ".join(
            quoted(self.headings[position].strip() or f"#{position + 1}")
            + (f" ({why})" if why else "")
            for position, why in sorted(self.passed.items())
        )
        notes = [f"read {read}."]
        if passed:
            notes.append(f"passed through: {passed}.")
        return notes


def read_layout(table: Preview, reserved: Collection[int] = ()) -> Layout:
    """Decide what each column is, skipping the `reserved` columns, which the caller handles."""
    columns, passed = _columns_from_flags(table), dict.fromkeys(positions_named(table, "keep"), "")
    settled = {*passed, *reserved, *(column.position for column in columns)}
    faults: dict[int, str] = {}
    to_check = []  # the columns that are not read, and might have been meant to be
    for position in sorted(set(range(len(table.headings))) - settled):
        try:
            found = _column_from_heading(table, position)
        except InputError as error:
            faults[position] = str(error)
            continue
        overriding = (
            _overriding_flag(found, table) if isinstance(found, Column) and found.is_guessed else ""
        )
        if isinstance(found, Column) and not overriding:
            columns.append(found)
            continue
        passed[position] = found if isinstance(found, str) else f"{mention(overriding)} is given"
        if overriding or not found:
            to_check.append(position)

    columns = without_nominal_diameter(sorted(columns), passed, settled)
    given, watched = {column.option.name for column in columns}, {}
    for position in to_check:
        try:
            check_unread_column(table, position, given, passed[position])
        except InputError as error:
            faults[position] = str(error)
        if watch := watch_for_other_names(table, position, given) or _watch_later_rows(
            table, position, given, passed[position]
        ):
            watched[position] = watch
    _raise_column_errors(
        table, faults | duplicate_errors(table, columns) | total_errors(table, columns, settled)
    )
    in_use = {position: why for position, why in passed.items() if table.is_in_use(position)}
    return Layout(columns, in_use, table.headings, watched)


def _watch_later_rows(
    table: Preview, position: int, given: set[str], why: str
) -> Callable[[str], str] | None:
    """Make a check for a column whose first rows are too few or too alike to show what it holds.

    The check takes a later cell, and returns an error if the cell would have been read as an
    input, or would have stopped the run, among the first rows.
    """
    cells = {cell for cell in table.cells(position) if cell.strip("-–0.,")}
    is_long = len(table.sample) >= SAMPLE_ROWS // 2
    is_service = re.search(SERVICE_HEADING, table.headings[position])
    if why or not is_long or (cells and not is_service):
        return None

    @lru_cache(maxsize=4096)
    def check(cell: str) -> str:
        if not cell or cell in cells:
            return ""
        alone = table._replace(sample=[[""] * position + [cell]])
        try:
            if isinstance(column := _column_from_heading(alone, position), Column):
                flag = alone.flag_for(position, column.option.name)
                raise InputError(f"it may be an input. To use it, add {flag}.")
            check_unread_column(alone, position, given, "")
        except InputError as error:
            return spell_as_flags(_column_error(table, position, str(error)))
        return ""

    return check


def _raise_column_errors(table: Preview, faults: dict[int, str]) -> None:
    """Raise one error that lists the columns at fault, if there are any."""
    lines = [_column_error(table, position, reason) for position, reason in sorted(faults.items())]
    require(not lines, "\n  ".join(lines[:40]))


def _column_error(table: Preview, position: int, reason: str) -> str:
    return (
        f"column {quoted(table.headings[position])}: {_with_full_stop(reason)} "
        f"To pass it through, add `keep` {shlex.quote(table.name(position))}."
    )


def _with_full_stop(text: str) -> str:
    return text if text.endswith((".", "?")) else f"{text}."


def _columns_from_flags(table: Preview) -> list[Column]:
    """Make the columns whose meaning is given by --column flags."""
    columns: dict[int, Column] = {}
    for given in table.flags.all("column"):
        with errors_about(OPTIONS["column"], given.value):
            name, option, label = split_mapping(given.value)
            check_names(table.command, [option])
            positions = positions_of(name, table.headings)
            require(len(positions) < 2, "several columns have that heading. Name one as #3.")
            if not positions:
                advice = did_you_mean(
                    name,
                    table.headings,
                    f"It has {listed(map(quoted, table.headings[:12]), 'and')}.",
                )
                raise InputError(f"there is no such column. {advice}")
            require(positions[0] not in columns, "that column is already named. Name it only once.")
            require(label != "UNIT", "write the column's unit in place of UNIT.")
            columns[positions[0]] = _mapped_column(table, positions[0], option, label)
    return list(columns.values())


def _mapped_column(table: Preview, position: int, option: str, label: str) -> Column:
    """Make the column for one --column flag. `label` is the flag's unit or fitting, if any."""
    heading = table.headings[position]
    if option == "fitting" and label:
        from pipecalc.inputs.fittings import Context, read_fittings

        read_fittings(f"{label}:1", Context("table", {}))
        return Column(position, heading, OPTIONS[option], unit=None, template=f"{label}:{{}}")
    reading = read_heading(heading)
    require(
        bool(label) or not has_multiplier(heading),
        "its heading has a multiplier. After the option, write a unit that includes it.",
    )
    heading_unit = spelt_unit(reading.label, option) or unit_within(heading, option)
    if not heading_unit and OPTIONS[option].kinds:
        heading_unit = reading.label
    unit = "" if label == "1" else label or heading_unit  # "1" says that there is no unit
    return _make_column(table, position, option, Reading(reading.letters, options=(), label=unit))


def _make_column(table: Preview, position: int, name: str, reading: Reading) -> Column:
    """Make the column that reads option `name`, in the unit that `reading` gives."""
    option, label, heading = OPTIONS[name], reading.label, table.headings[position]
    is_guessed = bool(reading.options) and not reading.is_exact
    if option.kinds:
        label = with_mark_of(heading, label) if counts_from_a_zero(option) else label
        unit = (
            unit_of(option, label) if label or option.kinds[0] in ("number", "fraction") else None
        )
        return Column(position, heading, option, unit, is_guessed=is_guessed)
    label = spelt_unit(label, name) or label
    require(not label or (name == "nps" and label in ("DN", "in")), f"{name} takes no unit")
    is_dn = label == "DN" or (name == "nps" and reading.letters == "dn")
    template = "DN{}" if is_dn else "{}"
    return Column(position, heading, option, unit=None, template=template, is_guessed=is_guessed)


def _column_from_heading(table: Preview, position: int) -> Column | str:
    """Make a column from its heading, or return the reason (maybe "") to pass it through."""
    heading, command = table.headings[position], table.command
    require(
        letters_of(heading) not in names_in("Checks"),
        "checks are flags, and cannot be given in a column.",
    )
    reading = _reading_for(table, heading)
    if not reading.options:
        return ""
    name = reading.options[0]
    if reading.label and not reading.is_exact and is_another_quantity(reading.label, OPTIONS[name]):
        return ""
    if name not in command.options or name == table.flags.sought:
        is_found = name in command.finds or name in command.options
        return f"{command.name} finds it" if is_found else f"{command.name} has no use for it"
    cells = table.cells(position)
    if why := _everyday_meaning(table, reading, cells):
        return why
    if not reading.is_exact and not _suits_cells(reading, cells):
        return ""
    try:
        column = _make_column(table, position, name, reading)
    except InputError as error:
        if not OPTIONS[name].kinds or reading.is_exact:
            raise
        require(not has_multiplier(heading), "its heading has a multiplier. Multiply it out.")
        flag = table.flag(position, f"{name}:1") if OPTIONS[name].kinds == NUMBER else ""
        raise InputError(
            f"{_with_full_stop(str(error))} Say its unit: {flag or table.flag_for(position, name)}."
        ) from None
    if name == "nps" and not reading.label and column.template == "{}":
        return _as_dn_or_nps(table, column)
    lacks_unit = column.unit is None and OPTIONS[name].kinds and all(map(is_bare, cells))
    is_overridden = column.is_guessed and _overriding_flag(column, table)
    if lacks_unit and any(cell.strip("-+0., ") for cell in cells) and not is_overridden:
        raise InputError(f"it has no unit. Say which: {table.flag_for(position, name)}.")
    return column


def _everyday_meaning(table: Preview, reading: Reading, cells: Sequence[str]) -> str:
    """Say why Depth or Hours is not read, if nothing else in the table suggests the option."""
    if reading.letters not in ("depth", "hours"):
        return ""
    stated = table.flags.names().union(*(read_heading(h).options for h in table.headings))
    stated |= {split_mapping(given.value)[1] for given in table.flags.all("column")}
    if reading.letters == "hours":
        has_machine = any(name.startswith(("pump", "turbine", "energy")) for name in stated)
        return "" if has_machine or table.command.name == "pump-power" else "there is no pump"
    is_share = reading.label == "%" or any(cell.endswith("%") for cell in cells)
    if is_share or stated & {"slope", "manning"}:
        return ""
    return "it may be a burial depth; for a pipe that runs part full, head it flow depth"


def _as_dn_or_nps(table: Preview, column: Column) -> Column:
    """Read nominal sizes with no unit as DN, if they are all metric sizes such as 25 and 50."""
    sizes = set(table.cells(column.position))
    if not column.is_guessed or not sizes or not sizes <= _DN_SIZES:
        return column
    flags = listed(table.flag(column.position, f"nps:{unit}") for unit in ("DN", "in"))
    require(not sizes <= {"20", "32", "40"}, f"its sizes may be in mm or in inches. Add {flags}.")
    return column._replace(template="DN{}")


def _reading_for(table: Preview, heading: str) -> Reading:
    """Read a heading, including meanings that depend on the command, such as "head"."""
    reading, command = read_heading(heading), table.command
    if reading.letters == "size":
        stated = table.flags.names().union(
            *(read_heading(other).options for other in table.headings)
        )
        if "schedule" in stated and stated.isdisjoint(("nps", "diameter", "outside_diameter")):
            return reading._replace(options=("nps",))
    unknown = command.question.unknown if command.question else ""
    if reading.letters in ("head", "h") and unknown in ("pump_head", "turbine_head"):
        return reading._replace(options=(unknown,))
    if reading.letters == "c" and command.is_meter:
        return reading._replace(options=("discharge_coefficient",), is_exact=False)
    if reading.letters == "type" and command.is_meter:
        return reading._replace(options=("type",), is_exact=False)
    if reading.options == ("bore",) and not command.is_meter:
        return reading._replace(options=("diameter",), is_exact=False)
    return reading


def _suits_cells(reading: Reading, cells: Sequence[str]) -> bool:
    """Whether the cells of a column agree with the meaning guessed from its heading."""
    name = reading.options[0]
    if cells and OPTIONS[name].kinds and not any(map(MAY_BE_NUMBER.match, cells)):
        return False
    if not reading.label and not cells:
        return False
    if name == "hazen_williams" and reading.letters == "c":
        return all(re.match("(1[0-6]|[4-9])[0-9]([.,]|$)", cell) for cell in cells)
    if name == "discharge_coefficient" and reading.letters == "c":
        return not all(re.match("[0-9]{2}", cell) for cell in cells)  # which is Hazen-Williams C
    return reading.letters != "id" or bool(reading.label) or all(map(_has_length, cells))


def _has_length(cell: str) -> bool:
    """Whether a cell is a number followed by a unit of length."""
    number = re.match(r"[0-9./ -]+", cell)
    return number is not None and bool(spelt_unit(cell[number.end() :], "diameter"))


def _overriding_flag(column: Column, table: Preview) -> str:
    """Return the name of a flag that gives the same input as this column, or ""."""
    name = column.option.name
    if column.option.repeats:
        return ""
    candidates = [name]
    if name not in ("flow", "velocity", "reynolds", "material"):
        for groups in ALTERNATIVES:
            if (name,) in groups:
                candidates += [group[0] for group in groups]
    return "".join(table.flags.among(*candidates)[:1])
