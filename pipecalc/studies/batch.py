"""Solve each row of a table, a block of rows at a time."""

import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from pipecalc.checks.criteria import read_criteria
from pipecalc.errors import InputError, quoted, require
from pipecalc.inputs.build.line import line_inputs
from pipecalc.inputs.headline import columns_of
from pipecalc.inputs.needs import check_complete
from pipecalc.inputs.references import as_column, wanted_values
from pipecalc.inputs.values import Values, read_value, whole_number
from pipecalc.numerics.columns import Array, number_cells
from pipecalc.schema.commands import Command
from pipecalc.schema.options import PROBLEM_OPTIONS
from pipecalc.schema.questions import Question
from pipecalc.schema.results import UNCERTAINTY
from pipecalc.studies.batch_block import BlockSolver
from pipecalc.studies.empty_cells import AssumedPressures
from pipecalc.studies.outcomes import Outcomes
from pipecalc.studies.row_notes import Notes, as_notes
from pipecalc.tables.column import Column
from pipecalc.tables.columns import read_layout
from pipecalc.tables.delimited import PlainRows, Row, RowBlock, TextColumn, rows_in
from pipecalc.tables.preview import Preview, positions_named
from pipecalc.tables.rows import override_notes
from pipecalc.tables.source import TOO_MANY_CELLS, TableSource, may_hold_totals
from pipecalc.tables.uncertainties import uncertainty_columns
from pipecalc.units.uncertainty import has_uncertainty

_COLUMN_ADVICE = "To say what a column is, add `column` HEADING=OPTION[:UNIT]."


class SolvedRow(NamedTuple):
    """One row of a table with its outcome, for a report that is not the table itself."""

    number: int  # as a spreadsheet shows it
    cells: Sequence[str]
    results: Sequence[float]  # for the wanted columns and then the extra ones; NaN if undefined
    warnings: str
    error: str
    exit_code: int


class TableRun:
    """The solving of a table. Iterate over it to get blocks of output rows.

    After the iteration, `rows`, `warned` and `failed` count the rows, and `exit_code` is the
    highest of any row.
    """

    def __init__(
        self,
        command: Command,
        source: TableSource,
        flags: Values,
        *,
        decimal_comma: bool,
        keeps_rows: bool = False,
        extra: Sequence[str] = (),
    ) -> None:
        """With `keeps_rows`, `solved` lists every row. `extra` names more results to keep there."""
        self.solved: list[SolvedRow] = []
        self.keeps_rows, self.extra = keeps_rows, [as_column(name, Values({})) for name in extra]
        self.digits = whole_number(flags, "digits", 17, 17) if "digits" in flags else None
        self.command, self.source = command, source
        preview = source.preview(command, flags)
        self.spreads = uncertainty_columns(preview)
        self.layout = read_layout(preview, [spread.position for spread in self.spreads])
        self.columns = self.layout.columns
        self.shared = flags.only(PROBLEM_OPTIONS)
        spreads = [spread for spread in self.spreads if spread.values_in(self.columns)]
        self.solver = BlockSolver(command, self.columns, spreads, self.shared, source.decimal_mark)
        self.limits, self.strict = read_criteria(flags), "strict" in flags
        in_table = _example_values(self.columns)
        require(bool(self.columns), f"no column heading names an input. {_COLUMN_ADVICE}")
        self.stated = given = in_table | self.shared  # with a typical value for each column
        if command.question is not None:
            try:
                _check_headings(command.question, given)
            except InputError as error:
                raise InputError(
                    "\n  ".join([str(error), *self.layout.notes, _COLUMN_ADVICE])
                ) from None
        cells = (cell for c in self.columns for cell in preview.cells(c.position))
        is_uncertain = bool(spreads) or any(map(has_uncertainty, cells))
        names = columns_of(command, given, is_uncertain=is_uncertain)
        self.decimal_comma = decimal_comma
        self.notes = Notes()
        self._assumed = AssumedPressures(in_table.names())
        named = wanted_values(flags)
        self.wanted = named or [as_column(name, flags) for name in names]
        self.headings = [*source.headings, *(r.heading for r in self.wanted), "warnings", "error"]
        self._refuse_repeated_headings(preview)
        self._index = 0  # of the next row in the body
        self.rows = self.warned = self.failed = self.exit_code = 0
        self.first_error = ""
        self._undefined = {reference.name for reference in named}

    def _refuse_repeated_headings(self, preview: Preview) -> None:
        """Refuse a copied column with the same heading as a result, unless --keep names it."""
        headings = self.source.headings
        added = {r.heading for r in self.wanted} - {c.heading for c in self.columns}
        for heading in set(headings) & added:
            is_kept = headings.index(heading) in positions_named(preview, "keep")
            require(
                is_kept,
                f"column {quoted(heading)} gives what {self.command.name} finds, so the output "
                "would have that heading twice. To allow that, add "
                f"`keep` {shlex.quote(heading)}.",
            )

    def __iter__(self) -> Iterator[RowBlock]:
        for block in self.source.blocks:
            if isinstance(block, PlainRows) and _has_no_blanks_or_totals(block):
                places = range(len(block.lines))
                yield block._replace(added=self._answer_columns(block.columns(), places))
                self._index += len(places)
            else:
                rows = self._with_answers(rows_in(block))
                self.source.restore_copied_cells(rows, self.layout.passed)
                yield rows
                self._index += len(rows)
        shows_uncertainty = any(wanted.name.endswith(UNCERTAINTY) for wanted in self.wanted)
        if self.solver.has_uncertain_rows and not shows_uncertainty:
            self.source.remarks.add(
                "some rows have a ±, but no column shows its effect. To add one, use `value` "
                "NAME.uncertainty."
            )
        require(bool(self.rows) or not self.limits, "it has no rows, so `require` checks nothing.")
        if self._undefined and self.failed < self.rows:
            raise InputError(f"`value`: no row has a result named {min(self._undefined)}")

    def _with_answers(self, block: list[Row]) -> list[Row]:
        """Append the results, warnings and error to each row of a block."""
        places, extra = self.source.cases_in(block, self._index)
        rows = [block[place] for place in places]
        if not rows:
            return block
        too_long = [index for index, place in enumerate(places) if place in extra] if extra else []
        texts = self._answer_columns(list(zip(*rows, strict=True)), places, too_long)
        for row, added in zip(rows, zip(*texts, strict=True), strict=True):
            row += added
        for place, cells in extra.items():
            block[place] += cells
        return block

    def _answer_columns(
        self, cells: Sequence[TextColumn], places: Sequence[int], too_long: Iterable[int] = ()
    ) -> list[list[str]]:
        """Solve a block, given as columns, and return the new columns as text."""
        wanted = [*self.wanted, *self.extra]
        outcomes = Outcomes(len(places), wanted, self.limits, self.notes, strict=self.strict)
        self.solver.solve(cells, outcomes)
        faults = dict.fromkeys(too_long, TOO_MANY_CELLS)
        for position, check in self.layout.watched.items():
            faults |= _rows_at_fault(cells[position], check)
        for index, message in faults.items():
            outcomes.fail(index, message, InputError.exit_code)
            outcomes.warnings[index] = ""
            for column in outcomes.columns:
                column[index] = np.nan
        self._count(outcomes, places)
        if self.keeps_rows:
            self.solved += map(
                SolvedRow,
                [self.source.row_number(self._index + place) for place in places],
                zip(*cells, strict=True),
                np.transpose(outcomes.columns).tolist(),
                outcomes.warnings,
                outcomes.errors,
                outcomes.exit_codes.tolist(),
            )
        return [
            *map(self._number_cells, outcomes.columns[: len(self.wanted)]),
            outcomes.warnings.tolist(),
            outcomes.errors.tolist(),
        ]

    def _number_cells(self, column: Array) -> list[str]:
        if self.digits is not None:
            column = np.array([float(f"{x:.{self.digits}g}") for x in column.tolist()])
        cells = number_cells(column)

        return [cell.replace(".", ",") for cell in cells] if self.decimal_comma else cells

    def _count(self, outcomes: Outcomes, places: Sequence[int]) -> None:
        """Add the outcomes of a block to the totals for the table."""
        failed = np.flatnonzero(outcomes.exit_codes)
        if len(failed) and not self.failed:
            number = self.source.row_number(self._index + places[failed[0]])
            self.first_error = f"row {number}: {outcomes.errors[failed[0]]}"
        for name, mask in outcomes.assumed_zero.items():
            rows = np.flatnonzero(mask)
            numbers = (self.source.row_number(self._index + places[int(row)]) for row in rows)
            self._assumed.add(name, numbers, len(rows))
        self.rows += len(outcomes.errors)
        self.failed += len(failed)
        self.warned += int(np.count_nonzero(outcomes.warnings != ""))
        self.exit_code = max(self.exit_code, int(outcomes.exit_codes.max()))
        for reference, column in zip(outcomes.wanted, outcomes.columns, strict=True):
            if not np.isnan(column).all():
                self._undefined.discard(reference.name)

    @property
    def remarks(self) -> list[str]:
        """List the notes about the table as a whole."""
        return [
            *self.layout.notes,
            *(spread.note(self.columns) for spread in self.spreads),
            *sorted(self.source.remarks),
            *override_notes(self.solver.overridden),
            *self._assumed,
            *as_notes(self.notes.assumptions, self.columns, self.shared),
            *self.notes,
        ]


def _has_no_blanks_or_totals(block: PlainRows) -> bool:
    """Whether it is certain that no row of the block is blank or a row of totals."""
    starts = "".join(set(map(itemgetter(0), filter(None, block.lines))))
    may_be_blank = block.delimiter in starts or starts != "".join(starts.split())
    is_blank = "" in block.lines or (
        may_be_blank and not all(line.replace(block.delimiter, "").strip() for line in block.lines)
    )
    return not is_blank and not may_hold_totals(block.text)


def _example_values(columns: Sequence[Column]) -> Values:
    """Make a typical value for each column, to test whether the columns state a whole problem."""
    examples = {}
    for column in columns:
        option = column.option
        given = read_value(option, option.example)
        if option.metavar == "END":  # a row may give a velocity there, which drives a flow
            given = given._replace(value=1.0, kind="velocity", unit="m/s")
        examples[option.name] = [given]
    return Values(examples)


def _rows_at_fault(cells: TextColumn, check: Callable[[str], str]) -> dict[int, str]:
    """Apply a check to each cell, and return the error messages by row."""
    messages = {text: message for text in set(cells) if (message := check(text.strip()))}
    if not messages:
        return {}
    return {row: messages[text] for row, text in enumerate(cells) if text in messages}


def _check_headings(question: Question, given: Values) -> None:
    """Raise an error if the columns and flags lack an input that every row would need.

    A row that finds the diameter from a velocity needs no head loss, so that case is not checked.
    """
    try:
        question, values = line_inputs(question, given)
    except InputError:  # an example value clashes with a flag, but the real cells might not
        return
    speeds = values.among("flow", "velocity", "max_velocity", "reynolds")
    if question.unknown != "diameter" or len(speeds) < 2:
        check_complete(question, values, by_row=True)
