"""Decide which columns of a class's table hold answers: those that the problem does not need."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from pipecalc.core.kinds import Solution
from pipecalc.errors import InputError, NoSolution, listed, not_none, quoted, require
from pipecalc.inputs.build.section import read_nominal_size, schedule_sizes
from pipecalc.inputs.headline import headline_of
from pipecalc.inputs.needs import MEASURABLE, has_available_head
from pipecalc.inputs.references import kinds_for, result_name
from pipecalc.inputs.statement import solve_stated, state_problem
from pipecalc.inputs.values import Values, errors_about
from pipecalc.schema.alternatives import DENSITIES, VISCOSITIES
from pipecalc.schema.options import OPTIONS, PROBLEM_OPTIONS, names_in
from pipecalc.schema.results import RESULTS
from pipecalc.studies.empty_cells import pressures_assumed_in
from pipecalc.tables.column import Column
from pipecalc.tables.columns import Layout, read_layout
from pipecalc.tables.header import OwnColumns
from pipecalc.tables.headings import letters_of, read_heading, spelt_unit, split_heading
from pipecalc.tables.preview import (
    STARTS_AS_NUMBER,
    Preview,
    mapped_headings,
    positions_named,
    positions_of,
    split_mapping,
)
from pipecalc.tables.rows import inputs_in_row, row_values
from pipecalc.units.numbers import split_number, tidy
from pipecalc.units.quantity import Unit, read_number_and_unit, read_unit

_BY_LETTERS = {
    re.sub("[^a-z0-9]", "", text.lower()): name
    for name, result in RESULTS.items()
    for text in (result.label, name)
} | {"hm": "minor_loss"}
_THE_ANSWER = ("answer", "finalanswer", "result")
_POWERS = ("power", "pumppower", "turbinepower")
_FRICTION_LOSSES = ("hf", "frictionloss", "frictionhead")
_PROPERTIES = ("density", "viscosity", "kinematic_viscosity")
_LOSSES = ("head_loss", "pressure_drop", "p1", "p2", "manometer", "differential_head")
_MEASUREMENTS = ("length", *_LOSSES)
_MOST_AMBIGUOUS = 10
_NUMBER = r"^[-+0-9., ]*(?:[eE][-+]?[0-9]+|[x×*] ?10 ?\^ ?[-+]?[0-9]+)? ?"
_THOUSANDS = re.compile("[1-9][0-9]{0,2}([.,])[0-9]{3}")


class AnswerColumn(NamedTuple):
    """A column that holds the students' answers for one result."""

    position: int
    name: str  # of the result
    label: str  # the unit of the cells that have none

    def quantity(self, cell: str, decimal_mark: str) -> tuple[float, Unit]:
        """Read a student's answer. A bare number takes the unit of the column."""
        if self.name == "standard_nps":
            return _nominal_size(cell), Unit("", "number")
        grouped = self.name == "reynolds" and _THOUSANDS.fullmatch(cell)
        if grouped and grouped[1] != (decimal_mark or "."):
            cell = cell.replace(grouped[1], "")  # nobody gives Re to three decimals
        number, label = split_number(tidy(cell), decimal_mark)
        if label:
            return read_number_and_unit(cell, kinds_for(self.name), decimal_mark)
        return number, read_unit(self.label, kinds_for(self.name))


def _nominal_size(cell: str) -> float:
    """Read a size such as 3.5, 3-1/2", NPS 3 1/2 or DN90 as its NPS."""
    from pipecalc.catalog.pipes import schedule_named, standard_pipe

    number, is_dn = read_nominal_size(cell.removesuffix("."))
    if not is_dn:
        return number
    return not_none(standard_pipe(schedule_named("STD"), number, is_dn=True).nominal_size)


def _is_answer_heading(heading: str) -> bool:
    return letters_of(heading) in (*_THE_ANSWER, *_POWERS, *_BY_LETTERS)


# With these, a table is recognised even if it holds only names and answers.
ANSWER_HEADINGS = OwnColumns(lambda heading: "answer" if _is_answer_heading(heading) else "", {})


Inputs = tuple[AnswerColumn, ...]  # the columns that are taken as inputs


def answer_columns(table: Preview, decimal_mark: str) -> list[AnswerColumn]:
    """Find the columns that hold answers, from the --answer flags and from the headings."""
    declared = [
        column
        for given in table.flags.all("answer")
        for column in _columns_from_flag(table, given.value)
    ]
    taken = {column.position for column in declared} | _positions_set_by_flags(table)
    named = (_column_from_heading(table, p) for p in range(len(table.headings)) if p not in taken)
    results = [column for column in named if column is not None]
    ambiguous = [
        c
        for c in results
        if c.name in table.command.options and not _is_flag_or_unknown(c.name, table)
    ]
    sure = [*declared, *(column for column in results if column not in ambiguous)]
    if not _is_stated(table, "fluid", "temperature"):
        # A property that no flag gives must be an input. The default of water would hide that.
        by_flags = (
            way[0] for ways in (DENSITIES, VISCOSITIES) if table.flags.uses(ways) for way in ways
        )
        needed = set(_PROPERTIES).difference(by_flags)
        ambiguous = [column for column in ambiguous if column.name not in needed]
    if table.command.question and table.command.question.asked in MEASURABLE:
        ambiguous = [column for column in ambiguous if column.name not in _MEASUREMENTS]
    guessed = _answers_among(table, sure, ambiguous, decimal_mark)
    columns = sorted([*sure, *guessed])
    undeclared = [column for column in columns if column not in declared]
    _refuse_optional_inputs(table, undeclared, {column.name for column in columns})
    require(
        bool(columns), "no column holds an answer. Say which does: `answer` 'HEADING=head_loss:m'."
    )
    for name, count in Counter(column.name for column in columns).most_common(1):
        require(count == 1, f"two columns hold {name}. Pass one through with `keep`.")
    return columns


def _refuse_optional_inputs(
    table: Preview, guessed: Sequence[AnswerColumn], answered: set[str]
) -> None:
    """Refuse a column that the problem can do without, but which as an input would change it."""
    optional = set()
    if _is_stated(table, "max_velocity") and _needs_a_loss(table):
        optional |= {"head_loss", "pressure_drop", "head_gradient", "pressure_gradient"}
    if table.command.question is not None and table.command.question.is_driven:
        optional.add("manometer")
    if table.command.is_meter and answered & {"flow", "bore", *_LOSSES}:
        optional.add("discharge_coefficient")
    for column in (column for column in guessed if column.name in optional):
        option = {"head_gradient": "head_loss", "pressure_gradient": "pressure_drop"}.get(
            column.name, column.name
        )
        raise InputError(
            f"{quoted(table.name(column.position))} may be given to each student, or be an answer. "
            f"Add {table.flag(column.position, option)}, or `answer` "
            f"{shlex.quote(table.name(column.position))}."
        )


def refuse_ambiguous_columns(
    table: Preview, layout: Layout, answers: Sequence[AnswerColumn]
) -> None:
    """Raise an error if a column could be either a student's answer or something else.

    Guessing is not safe, because a wrong guess would pass or fail a whole class.
    """
    settled = _positions_set_by_flags(table)
    for column in layout.columns:
        if _may_repeat_a_flag(column, table.flags) and column.position not in settled:
            raise InputError(
                f"column {quoted(column.heading)} may add to the losses given, or be a student's "
                f"sum of them. Add {table.flag(column.position, column.option.name)}, or "
                f"`keep` {shlex.quote(table.name(column.position))}."
            )
    main = headline_of(table.command, table.flags)
    if {*main} & {column.name for column in answers}:
        return
    for position in layout.passed.keys() - settled:
        heading, cells = table.headings[position], table.cells(position)
        is_numeric = any(map(STARTS_AS_NUMBER.match, cells))
        if (
            main
            and is_numeric
            and (split_heading(heading)[1] or re.search("(?i)answer|result", heading))
        ):
            flag = shlex.quote(f"{table.name(position)}={main[0]}")
            raise InputError(
                f"no column holds {main[0]}, unless {quoted(heading)} does. Add `answer` {flag}, "
                f"or `keep` {shlex.quote(table.name(position))}."
            )


def _may_repeat_a_flag(column: Column, flags: Values) -> bool:
    """Whether a column of minor losses may be a student's sum of those that the flags give."""
    name, is_key = column.option.name, column.heading.startswith("equivalent_length")
    if name not in ("k", "equivalent_length"):
        return False
    return name in flags or (not is_key and bool(flags.among("k", "fitting")))


def _positions_set_by_flags(table: Preview) -> set[int]:
    """Find the columns that a --keep or --column flag names."""
    mapped = (positions_of(name, table.headings) for name in mapped_headings(table.flags))
    return set(positions_named(table, "keep")).union(*mapped)


def _is_flag_or_unknown(name: str, table: Preview) -> bool:
    """Whether an option is given as a flag, or is the unknown that --find names."""
    return name in table.flags or name == table.flags.sought


def _columns_from_flag(table: Preview, text: str) -> list[AnswerColumn]:
    """Read one --answer flag, which is HEADING, RESULT or HEADING=RESULT[:UNIT]."""
    with errors_about(OPTIONS["answer"], text):
        heading, _, meaning = (
            (text, "", "") if positions_of(text, table.headings) else text.rpartition("=")
        )
        positions = positions_of(heading or text, table.headings) or [
            p
            for p in range(len(table.headings))
            if (c := _column_from_heading(table, p)) and c.name == text
        ]
        require(len(positions) == 1, "it must name one column. A column may be named as #3.")
        if not meaning:
            column = _column_from_heading(table, positions[0])
            require(column is not None, "say what it holds: HEADING=RESULT[:UNIT].")
            return [not_none(column)]
        name, _, label = meaning.partition(":")
        label = label or split_heading(table.headings[positions[0]])[1]
        return [AnswerColumn(positions[0], result_name(name), label)]


def _column_from_heading(table: Preview, position: int) -> AnswerColumn | None:
    """Make an answer column if the heading names a result. Otherwise return None."""
    heading = table.headings[position]
    reading, letters = read_heading(heading), letters_of(heading)
    label, name = split_heading(heading)[1], _BY_LETTERS.get(letters)
    units = Counter(re.sub(_NUMBER, "", tidy(cell[:100])) for cell in table.cells(position))
    unit = label or max(units, key=units.__getitem__, default="")  # that of most students
    is_power = letters in _POWERS or (letters in _THE_ANSWER and spelt_unit(unit, "pump_power"))
    if is_power and "power" in table.command.name:
        name = "shaft_power" if _is_stated(table, "efficiency") else "hydraulic_power"
    elif letters in _THE_ANSWER:
        main = headline_of(table.command, table.flags)
        is_drop = "pressure_drop" in main and spelt_unit(unit, "p1")
        name = "pressure_drop" if is_drop else main[0]
    elif letters == "nps" and table.command.name == "diameter" and _has_nominal_sizes(table):
        name, label = "standard_nps", ""
    elif reading.options and name in (None, reading.options[0]):
        name, label = reading.options[0], reading.label
        is_tag = reading.letters == "id" and not label
        is_sought = _is_flag_or_unknown(name, table) and name not in table.flags
        if is_tag or not (is_sought or (name in RESULTS and name != "efficiency")):
            return None
        is_friction = reading.letters in _FRICTION_LOSSES and not _needs_a_loss(table)
        if is_friction and _is_stated(table, *names_in("Minor losses")):
            name = "major_loss"
    return None if name is None else AnswerColumn(position, name, label)


def _is_stated(table: Preview, *names: str) -> bool:
    """Whether a flag or a column gives any of these options."""
    settled = _positions_set_by_flags(table)
    headings = (heading for at, heading in enumerate(table.headings) if at not in settled)
    in_columns = {option for heading in headings for option in read_heading(heading).options}
    in_columns |= {split_mapping(given.value)[1] for given in table.flags.all("column")}
    return not (table.flags.names() | in_columns).isdisjoint(names)


def _has_nominal_sizes(table: Preview) -> bool:
    """Whether a schedule is given whose pipes have an NPS. Metric plastic pipe has none."""
    if "schedule" not in table.flags:
        return _is_stated(table, "schedule")
    return schedule_sizes(table.flags)[0].nominal_size is not None


def _needs_a_loss(table: Preview) -> bool:
    """Whether the problem starts from a loss, and no flag gives the available head."""
    question = table.command.question
    return question is not None and question.is_driven and not has_available_head(table.flags)


def _answers_among(
    table: Preview, sure: list[AnswerColumn], ambiguous: list[AnswerColumn], decimal_mark: str
) -> list[AnswerColumn]:
    """Decide which of the columns that could be either inputs or answers are answers.

    The inputs are the fewest columns from which the others can be computed.
    """
    require(
        len(ambiguous) <= _MOST_AMBIGUOUS,
        "too many columns could be either inputs or answers. Name the columns that hold answers "
        "with `answer`.",
    )
    order = ["flow", *RESULTS]
    ambiguous = sorted(ambiguous, key=lambda column: order.index(column.name))
    table = table._replace(sample=[row for row in table.sample if any(row)][:20])
    for count in range(len(ambiguous)):
        choices = []
        for inputs in combinations(ambiguous, count):
            answers = [column for column in ambiguous if column not in inputs]
            if _are_computed(answers, table, sure, decimal_mark):
                choices.append(inputs)
        if choices:
            inputs = _likeliest_inputs(table, choices)
            return [column for column in ambiguous if column not in inputs]
    return []


def _are_computed(
    answers: list[AnswerColumn], table: Preview, sure: list[AnswerColumn], decimal_mark: str
) -> bool:
    """Whether the other columns of one of the first rows give a problem with these results."""
    shared = table.flags.only(PROBLEM_OPTIONS)
    with suppress(InputError):
        layout = read_layout(table, [column.position for column in (*sure, *answers)])
        for row in table.sample[:3]:
            with suppress(InputError, NoSolution):
                values = row_values(inputs_in_row(row, layout.columns, decimal_mark), shared, {})
                found = _computed_names(solve_stated(state_problem(table.command, values)))
                pressures = [column for column in sure if column.name in ("p1", "p2")]
                if all(column.name in found for column in (*answers, *pressures)):
                    return True
    return False


def _likeliest_inputs(table: Preview, choices: list[Inputs]) -> Inputs:
    """Choose among several sets of columns, each of which would state the problem.

    A teacher's column is filled in for every student, and often has one value for them all. If that
    does not decide, the input is the one that comes earlier in a worked solution.
    """

    def is_filled(column: AnswerColumn) -> bool:
        return len(table.cells(column.position)) == len(table.sample)

    def is_constant(column: AnswerColumn) -> bool:
        return len({*table.cells(column.position)}) == 1

    for is_given in (is_filled, is_constant):
        choices = [inputs for inputs in choices if all(map(is_given, inputs))] or choices
    with_loss = [inputs for inputs in choices if any(c.name in _LOSSES for c in inputs)]
    without_loss = [inputs for inputs in choices if inputs not in with_loss]
    question = table.command.question
    # In a driven problem, a loss and a pressure each follow from the other.
    if not (question is not None and question.is_driven and len(with_loss) > 1):
        if not (with_loss and without_loss):
            return choices[0]
        if question is not None and not table.command.is_meter:
            return with_loss[0] if question.is_driven else choices[0]
    rivals = {c for inputs in choices for c in inputs if not all(c in other for other in choices)}
    usual_first = sorted(rivals, key=lambda c: (c.name != "head_loss", c.name != "flow", c))
    names = [table.name(column.position) for column in usual_first]
    raise InputError(
        f"{'either' if len(names) == 2 else 'any of'} {listed(map(quoted, names))} could be the "
        f"students' answer. Say which, as in `answer` {shlex.quote(names[0])}."
    )


def _computed_names(solution: Solution) -> set[str]:
    """Name a solution's results, without those that only repeat the default of an input."""
    problem, results = solution.problem, solution.results
    assumed = set(pressures_assumed_in(problem))
    if assumed == {"p1", "p2"}:
        assumed.add("pressure_drop")
    if not results.get("length"):
        assumed.add("length")
    if problem.kind == "line" and problem.profile is None:
        assumed.add("alpha")
    return results.keys() - assumed
