"""Mark the answers of a class, one student in each row. Similar problems are marked together."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pipecalc.checks.criteria import DEFAULT_TOLERANCE, Criterion, Verdict
from pipecalc.core.kinds import Solution
from pipecalc.core.line.problem import Line
from pipecalc.core.many import results_of
from pipecalc.errors import (
    InputError,
    NoSolution,
    listed,
    quoted,
    require,
    spell_as_flags,
    spell_as_keys,
)
from pipecalc.inputs.headline import headline_of
from pipecalc.inputs.references import Reference, look_up
from pipecalc.inputs.stacking import form_of, stacked_values
from pipecalc.inputs.statement import Statement, solve_stated, state_problem
from pipecalc.inputs.values import Values, require_of_option
from pipecalc.marking.by_loss import judged_by_its_change
from pipecalc.marking.diagnosis import marked
from pipecalc.marking.feedback import feedback
from pipecalc.marking.marking import Marking
from pipecalc.numerics.elementwise import is_array
from pipecalc.schema.commands import Command
from pipecalc.schema.options import PROBLEM_OPTIONS
from pipecalc.schema.results import RESULTS
from pipecalc.studies.empty_cells import (
    AssumedPressures,
    pressures_assumed_in,
    refuse_missed_reading,
)
from pipecalc.studies.grade_columns import AnswerColumn, answer_columns, refuse_ambiguous_columns
from pipecalc.studies.row_notes import Notes, as_notes
from pipecalc.tables.columns import read_layout
from pipecalc.tables.delimited import Row, RowBlock, rows_in
from pipecalc.tables.rows import inputs_in_row, override_notes, row_values
from pipecalc.tables.source import TOO_MANY_CELLS, Cases, TableSource
from pipecalc.tables.typed_cell import mark_of, with_shown_zeros

# The results in which a final answer may be given instead, the nearest first.
_STAND_INS = {
    "flow": ("mass_flow", "normal_flow", "velocity"),
    "diameter": ("area",),
    "roughness": ("relative_roughness",),
}
_PARTS_OF_LOSS = ("major_loss", "minor_loss")
_FEWEST_TOGETHER = 3


class Submission(NamedTuple):
    """One student's problem and answers, before they are marked."""

    place: int
    statement: Statement
    solution: Solution
    verdicts: list[Verdict]

    @property
    def form(self) -> tuple[Any, ...]:
        """Return a key that is equal for submissions that can be marked together as arrays."""
        problem = self.statement.problem
        can_be_grouped = isinstance(problem, Line) and problem.unknown != "roughness"
        answers = [(verdict.name, verdict.unit) for verdict in self.verdicts]
        return (
            None if can_be_grouped else self.place,  # no other submission has this place
            self.solution.regime,
            form_of(self.statement.values),
            *answers,
        )


class Mark(NamedTuple):
    """One student's verdict and feedback."""

    passed: bool | None  # None where nothing was attempted
    first_wrong: str = ""
    hints: tuple[str, ...] = ()
    feedback: str = ""
    exit_code: int = 0

    @property
    def cells(self) -> Row:
        verdict = "" if self.passed is None else str(self.passed).lower()
        return [verdict, self.first_wrong, " ".join(self.hints), self.feedback]


class GradeRun:
    """The marking of a class's table. Iterate over it to get blocks of output rows.

    After the iteration, `marks` holds the mark of each student.
    """

    def __init__(self, command: Command, source: TableSource, flags: Values) -> None:
        self.command, self.source, self.within = command, source, flags.number("within", None)
        if self.within is not None and not flags.peek("within").unit:
            why = (
                f"a bare number is a fraction, so this is {self.within:.0%}. Did you mean "
                f"{self.within:g}%?"
            )
            require_of_option(flags, "within", self.within < 0.25, why)
        preview = source.preview(command, flags)
        self.answers = answer_columns(preview, source.decimal_mark)
        self.layout = read_layout(preview, [column.position for column in self.answers])
        refuse_ambiguous_columns(preview, self.layout, self.answers)
        self.shared = flags.only(PROBLEM_OPTIONS)
        self.headings = [*source.headings, "passed", "first_wrong", "hints", "feedback"]
        self.marks: list[tuple[int, Row, Mark]] = []  # with the row's number and cells
        self._notes = Notes()
        self._hiding_losses: set[str] = set()  # the names of such answers
        self._overridden: dict[str, str] = {}
        self._names = {column.option.name for column in self.layout.columns}
        self._assumed = AssumedPressures(self._names)
        self._solved: dict[tuple[str, ...], tuple[Statement, Solution]] = {}

    @property
    def rows(self) -> int:
        return len(self.marks)

    def __iter__(self) -> Iterator[RowBlock]:
        start = 0
        for rows in map(rows_in, self.source.blocks):
            cases = self.source.cases_in(rows, start)
            for place, mark in sorted(self._marks(rows, cases, start).items()):
                self.marks.append((self.source.row_number(start + place), rows[place].copy(), mark))
                rows[place] += [*mark.cells, *cases.extra.get(place, ())]
            start += len(rows)
            self.source.restore_copied_cells(rows, self.layout.passed)
            yield rows

    def _marks(self, rows: list[Row], cases: Cases, start: int) -> dict[int, Mark]:
        """Mark the block of rows that begins at index `start`, and return the marks by place."""
        marks: dict[int, Mark] = {}
        unreadable: dict[int, list[str]] = {}
        alike: defaultdict[tuple[Any, ...], list[Submission]] = defaultdict(list)
        for place in cases.places:
            try:
                require(place not in cases.extra, TOO_MANY_CELLS)
                submission, unreadable[place] = self._read_submission(place, rows[place])
                alike[submission.form].append(submission)
                for name in pressures_assumed_in(submission.solution.problem):
                    self._assumed.add(name, [self.source.row_number(start + place)], 1)
            except (InputError, NoSolution) as error:
                message = " ".join(spell_as_keys(str(error)).split())
                marks[place] = Mark(
                    False, feedback=f"Not marked: {message}", exit_code=error.exit_code
                )
        for submissions in alike.values():
            for submission, verdicts in zip(submissions, self._diagnose(submissions), strict=True):
                self._hiding_losses.update(v.name for v in verdicts if v.hides_losses and v.passed)
                marks[submission.place] = self._mark(
                    verdicts, submission, unreadable[submission.place]
                )
        return marks

    def _read_submission(self, place: int, row: Row) -> tuple[Submission, list[str]]:
        """Solve a student's problem and check the answers. Also list any unreadable answers."""
        self.layout.check_watched(row)
        key = tuple(row[column.position] for column in self.layout.columns)
        if key not in self._solved:
            cells = inputs_in_row(row, self.layout.columns, self.source.decimal_mark)
            values = row_values(cells, self.shared, self._overridden)
            refuse_missed_reading(self.command, self._names, values)
            statement = state_problem(self.command, values)
            solution = solve_stated(statement)
            self._notes.add_one(statement, solution)
            self._solved = {key: (statement, solution)}
        statement, solution = self._solved[key]
        verdicts, unreadable = [], []
        for column in self.answers:
            if cell := with_shown_zeros(row[column.position]):
                look_up(column.name, solution.results)
                try:
                    mark = mark_of(row[column.position], self.source.decimal_mark)
                    verdicts.append(self._verdict(column, cell, mark, solution))
                except InputError as error:
                    unreadable.append(
                        f"{column.name} {quoted(cell)} cannot be read: {str(error).rstrip('.')}."
                    )
        return Submission(place, statement, solution, verdicts), unreadable

    def _verdict(self, column: AnswerColumn, cell: str, mark: str, solution: Solution) -> Verdict:
        number, unit = column.quantity(cell, mark)
        require(abs(unit.to_si(number)) < 1e100, "the number is too large to work with")
        text = f"{column.name}={cell}"
        if cell[-1].isdigit() and unit.label not in cell:
            text += f" {unit.label}".rstrip()
        share = DEFAULT_TOLERANCE if self.within is None else self.within
        if column.name == "standard_nps":  # it names a size, so it is right or wrong
            share = 0.0
        criterion = Criterion(
            option="expect",
            text=text,
            relation="=",
            result=Reference(column.name, unit),
            number=number,
            share=share,
        )
        verdict = criterion.verdict(solution.results, solution.problem.model)
        return judged_by_its_change(verdict, solution) if self.within is None else verdict

    def _diagnose(self, submissions: list[Submission]) -> list[list[Verdict]]:
        """Look for the mistakes in similar submissions, using arrays if there are enough."""
        first, by_hand = submissions[0], self.within is None
        units = [verdict.unit for verdict in first.verdicts]
        if len(submissions) < _FEWEST_TOGETHER:
            return [
                marked(s.verdicts, Marking.of(s.statement, s.solution, s.verdicts), by_hand=by_hand)
                for s in submissions
            ]
        student_answers = {
            verdict.name: np.array([submission.verdicts[i].target for submission in submissions])
            for i, verdict in enumerate(first.verdicts)
        }
        with np.errstate(all="ignore"):
            try:
                statement = state_problem(
                    self.command, stacked_values([s.statement.values for s in submissions])
                )
            except InputError:  # some input cannot be an array
                return [self._diagnose([submission])[0] for submission in submissions]
            assert isinstance(statement.problem, Line)
            marking = Marking(
                statement, statement.problem, results_of(statement.problem), student_answers, units
            )
            return [
                marked(submission.verdicts, marking, by_hand=by_hand, pick=partial(_element, i))
                for i, submission in enumerate(submissions)
            ]

    def _final_answers(self, submission: Submission) -> list[str]:
        """Name the answers that this student's question asks for, or else the last of the steps."""
        names = sorted((column.name for column in self.answers), key=_place_in_working)
        headline = headline_of(self.command, submission.statement.values)
        stand_ins = [other for name in headline for other in _STAND_INS.get(name, ())]
        asked = [name for name in headline if name in names]
        last = names[-1:]
        if names[-1] in _PARTS_OF_LOSS:  # with no column for their sum, both are needed
            last = [name for name in names if name in _PARTS_OF_LOSS]
        return asked or [name for name in stand_ins if name in names][:1] or last

    def _mark(self, verdicts: list[Verdict], submission: Submission, unreadable: list[str]) -> Mark:
        """Combine the verdicts on one student's answers into a mark with feedback."""
        if not verdicts and not unreadable:
            return Mark(None, feedback="Not attempted.")
        missed = [verdict for verdict in verdicts if not verdict.passed]
        first = next((v for v in missed if v.first_wrong), missed[0]).name if missed else ""
        lines = unreadable + feedback(
            verdicts, submission.solution.results.keys() - submission.statement.values.names()
        )
        if len(verdicts) == len(missed) == 1:
            lines.insert(0, f"{first} is wrong.")
        attempted = {verdict.name for verdict in verdicts} | {
            line.split()[0] for line in unreadable
        }
        if skipped := [column.name for column in self.answers if column.name not in attempted]:
            lines.append(f"Not attempted: {listed(skipped, 'and')}.")
        unfinished = [name for name in self._final_answers(submission) if name in skipped]
        if unfinished and not missed:
            lines.insert(0, "The work is unfinished.")
        passed = not (missed or unreadable or unfinished)
        codes = dict.fromkeys(hint.code for verdict in missed for hint in verdict.hints)
        if passed:
            lines.insert(0, "Right.")
        return Mark(
            passed=passed,
            first_wrong=first,
            hints=tuple(codes),
            feedback=spell_as_flags(" ".join(lines)),
            exit_code=0 if passed else 1,
        )

    @property
    def caveats(self) -> list[str]:
        """List the notes on mistakes that the marking cannot catch."""
        if not self._hiding_losses:
            return []
        return [
            f"the losses have so little effect on {listed(sorted(self._hiding_losses), 'and')} "
            "that an answer without them may pass. To catch that, give a smaller `within`."
        ]

    @property
    def remarks(self) -> list[str]:
        """List the notes about the table as a whole."""
        answers = ", ".join(
            f"{quoted(self.source.headings[c.position].strip())} as {c.name}" for c in self.answers
        )
        main = headline_of(self.command, self.shared)
        if main and not {*main} & {column.name for column in self.answers}:
            answers += f"; but no column holds {main[0]}, so that is not marked"
        is_absolute = any(self.shared.peek(end).offset for end in self.shared.among("p1", "p2"))
        if is_absolute and any(column.name in ("p1", "p2") for column in self.answers):
            answers += "; an end's pressure is gauge, unless its unit says abs"
        layout_notes = self.layout.notes[0 if self.layout.columns else 1 :]
        return [
            f"marked {answers}.",
            *layout_notes,
            *sorted(self.source.remarks),
            *self.caveats,
            *override_notes(self._overridden),
            *self._assumed,
            *as_notes(self._notes.assumptions, self.layout.columns, self.shared),
            *self._notes,
        ]


def _element(index: int, value: Any) -> float:
    return float(value[index] if is_array(value) else value)


def _place_in_working(name: str) -> int:
    """Return how early a result comes in a worked solution, for sorting."""
    return list(RESULTS).index(name) if name in RESULTS else len(RESULTS)
