"""Columns that hold the standard uncertainty of another column, such as "u(head_loss) [mm]"."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pipecalc.errors import InputError, errors_at, mention, not_none, quoted, require
from pipecalc.inputs.values import unit_of
from pipecalc.schema.option import Given
from pipecalc.tables.column import Column
from pipecalc.tables.headings import letters_of, read_heading, spelt_unit, split_heading
from pipecalc.tables.preview import (
    STARTS_AS_NUMBER,
    Preview,
    mapped_headings,
    positions_named,
    positions_of,
)
from pipecalc.tables.rows import inputs_in_row
from pipecalc.tables.typed_cell import mark_of
from pipecalc.units.numbers import split_number, tidy
from pipecalc.units.special import SAYBOLT
from pipecalc.units.uncertainty import has_uncertainty

_WORD = re.compile(
    r"(?i)(?:standard[ _])?uncertaint(?:y|ies)(?:[ _](?:of|in)(?![a-z]|$))?|(?:±|\+/-)(?! ?[0-9.])"
)
_FUNCTION = re.compile(r"u ?\((.+?)\) ?(?:[\[(](.*)[\])]|(%))?")
_WIDE_BRACKETS = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")


class UncertaintyColumn(NamedTuple):
    """A column of uncertainties, and the column of values that they belong to."""

    position: int
    heading: str
    subject: int  # the position of the column of values
    label: str  # the unit in its heading, or %; empty for the unit of the values

    def note(self, columns: Sequence[Column]) -> str:
        """Say how the column was read."""
        column = self.values_in(columns)
        if column is None:
            return f"{quoted(self.heading)} is not used, because its values are not."
        label = self.label or (column.unit.label if column.unit else "")
        unit = f", in {label}" if label else ""
        return f"read {quoted(self.heading)} as the uncertainty of {column.option.name}{unit}."

    def values_in(self, columns: Sequence[Column]) -> Column | None:
        """Return the column of values, if it is read as a quantity."""
        return next((c for c in columns if c.position == self.subject and c.option.kinds), None)

    def applied(self, cell: Given, column: Column, row: Sequence[str], decimal_mark: str) -> Given:
        """Return the input from a row's cell of values, with the uncertainty that the row gives."""
        text = row[self.position].strip() if self.position < len(row) else ""
        if not cell.kind or not is_stated(text):
            return cell
        with errors_at(f"column {quoted(self.heading)}"):
            mark = mark_of(row[self.position], decimal_mark)
            number, label = split_number(tidy(text.removeprefix("±").strip()), mark)
            require(0 <= number < 1e30, "an uncertainty must be a number, and cannot be negative.")
            return _with_uncertainty(cell, column, number, label or self.label)


def is_stated(text: str) -> bool:
    """Whether a cell in a column of uncertainties holds more than spaces or a dash."""
    return bool(text.strip().strip("-–"))


def inputs_with_uncertainties(
    row: Sequence[str],
    columns: Sequence[Column],
    spreads: Sequence[UncertaintyColumn],
    decimal_mark: str,
) -> list[Given]:
    """Read each non-empty cell of a row as an input, with any uncertainty from `spreads`."""
    by_subject = {spread.subject: spread for spread in spreads}
    return [
        spread.applied(cell, column, row, decimal_mark)
        if (spread := by_subject.get(column.position))
        else cell
        for column in columns
        for cell in inputs_in_row(row, [column], decimal_mark)
    ]


def _with_uncertainty(cell: Given, column: Column, number: float, label: str) -> Given:
    require(not cell.uncertainty, f"{cell.name} already has a ± in its own cell. Remove one.")
    require(
        label == "%" or cell.name != "k" or ":" not in cell.text,
        "it may be that of one K or of their sum. Put it in the K's own cell, as in 1.5±0.5:4.",
    )
    require(
        cell.unit.lower() not in SAYBOLT,
        f"{cell.unit} is not a linear scale. Put the ± in the value's own cell, as in 40±2%.",
    )
    if label == "%":
        require(
            cell.kind not in ("temperature", "fraction", "slope"),
            f"a percentage of {cell.name} is ambiguous. Give the uncertainty in its own unit.",
        )
        return cell._replace(uncertainty=abs(cell.value - cell.offset) * number / 100)
    require(
        bool(label) or column.unit is None or cell.unit == column.unit.label,
        f"{cell.name} has a unit of its own in this row, so write a unit after its uncertainty.",
    )
    unit = unit_of(column.option, spelt_unit(label, cell.name) or label) if label else column.unit
    require(
        unit is not None and unit.kind == cell.kind and unit.label.lower() not in SAYBOLT,
        f"write % in its heading, or a unit of the same kind as that of {quoted(column.heading)}.",
    )
    return cell._replace(uncertainty=number * not_none(unit).factor)


def uncertainty_columns(table: Preview) -> list[UncertaintyColumn]:
    """Find the columns of uncertainties, except any that --column or --keep names.

    A heading that names no quantity, such as "± (mm)", belongs to the column on its left.
    """
    named = {p for name in mapped_headings(table.flags) for p in positions_of(name, table.headings)}
    named |= set(positions_named(table, "keep"))
    readings = {
        position: reading
        for position, heading in enumerate(table.headings)
        if position not in named
        and _may_be_uncertainties(heading, table.cells(position))
        and (reading := _subject_and_unit(heading.strip()))
    }
    found: dict[int, UncertaintyColumn] = {}
    for position, (name, label) in readings.items():
        label = label or read_heading(name).label  # as in flow_uncertainty_lps
        subjects = _columns_called(name, table) if name else [position - 1]
        subjects = [p for p in subjects if p >= 0 and p not in readings]
        for option in () if subjects else table.flags.among(*read_heading(name).options):
            raise InputError(
                f"column {quoted(table.headings[position])} is the uncertainty of {option}, which "
                f"has no column. Give it with ± in {mention(option)}, and add `keep` "
                f"#{position + 1}."
            )
        if len(subjects) == 1:
            require(
                subjects[0] not in found,
                f"two columns give the uncertainty of {quoted(table.headings[subjects[0]])}. "
                f"To pass one through, add `keep` #{position + 1}.",
            )
            heading = table.headings[position].strip()
            found[subjects[0]] = UncertaintyColumn(position, heading, subjects[0], label)
    return list(found.values())


def _may_be_uncertainties(heading: str, cells: Sequence[str]) -> bool:
    """Whether cells are neither values with their own ±, nor an "Uncertainty" rated in words."""
    stated = [cell.removeprefix("±") for cell in cells if is_stated(cell)]
    if "uncertaint" in heading.lower() and stated and not any(map(STARTS_AS_NUMBER.match, stated)):
        return False
    return not any(has_uncertainty(cell[1:]) for cell in cells)


def _subject_and_unit(heading: str) -> tuple[str, str] | None:
    """Return the quantity and the unit that a heading of uncertainties names, or else None."""
    match = _FUNCTION.fullmatch(heading.translate(_WIDE_BRACKETS))
    if match and not spelt_unit(match[1], "velocity"):  # u (m/s) is a velocity
        return match[1], (match[2] or match[3] or "").strip("- ")
    name, label = split_heading(re.sub(r"(?i)(?<![a-z])(pct|percent)(?![a-z])", "%", heading))
    if not _WORD.search(name):
        return None
    require(
        not re.search(
            r"(?i)[0-9] ?%|\bk ?= ?([2-9]|1\.9)|\bci\b|expanded|[2-9] ?(σ|sigma|sd\b)",
            f"{name} {label}",
        ),
        f"column {quoted(heading)} is not a standard uncertainty. Divide it by its coverage "
        "factor, and remove that from the heading; or pass it through with `keep`.",
    )
    return _WORD.sub("", name).replace("%", "").strip(" _,"), label or ("%" if "%" in name else "")


def _columns_called(name: str, table: Preview) -> list[int]:
    """Find the columns that have this name, or else those that mean the same option."""
    headings, options = list(enumerate(table.headings)), set(read_heading(name).options)
    same = [p for p, heading in headings if letters_of(heading) == letters_of(name)]
    return same or [p for p, heading in headings if options & {*read_heading(heading).options[:1]}]
