"""Solve one problem at each point of a range."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pipecalc.checks.criteria import read_criteria
from pipecalc.core.arrays import BLOCK
from pipecalc.core.solve import solve
from pipecalc.errors import InputError, NoSolution, errors_at
from pipecalc.inputs.headline import columns_of
from pipecalc.inputs.references import (
    Reference,
    as_column,
    expand_wildcards,
    in_si,
    look_up,
    names_matching,
    wanted_values,
)
from pipecalc.inputs.site import atmosphere_of
from pipecalc.inputs.statement import Statement
from pipecalc.inputs.values import Values
from pipecalc.schema.commands import Command
from pipecalc.schema.names import result_kind, result_of
from pipecalc.schema.option import Given
from pipecalc.schema.options import PROBLEM_OPTIONS
from pipecalc.schema.results import RESULTS, STEP_COLUMNS, UNCERTAINTY
from pipecalc.studies.outcomes import Outcomes
from pipecalc.studies.row_notes import Notes
from pipecalc.studies.sweep_range import Sweep
from pipecalc.units.display import Display, pretty
from pipecalc.units.quantity import Unit
from pipecalc.vocabulary import SI_UNIT, Phrase

_FEWEST_FOR_ARRAYS = 200  # with at least this many points, arrays are quicker


class SweptColumn(NamedTuple):
    """The values of the swept input, or of one result, at each point of a sweep."""

    name: str
    kind: str
    unit: Unit
    values: Any  # an array, in the unit; NaN where there is no value
    names: Sequence[str] = ()  # where a swept input takes names, the name at each point

    @property
    def heading(self) -> str:
        """The name in CSV, where a flow at standard conditions must not pass for an actual one."""
        return "normal_flow" if self.kind == "normal_flow" and self.name == "flow" else self.name

    @property
    def label(self) -> str:
        if self.name in ("reynolds", "friction_factor"):
            return STEP_COLUMNS[self.name].label
        return result_of(self.name).label

    def shown(self, display: Display) -> tuple[str, Any]:
        """Return the unit and values to display: in the unit named, or the user's unit system."""
        if self.unit.label != SI_UNIT[self.kind]:
            return pretty(self.unit.label), self.values
        present = abs(self.values[~np.isnan(self.values)])
        unit = display.unit(self.kind, present.max() if len(present) else 1.0)
        return pretty(unit.label), unit.from_si(self.values)


class Swept(NamedTuple):
    """The outcome of a sweep: the results, warnings and error at each point."""

    command: str
    variable: SweptColumn
    columns: list[SweptColumn]
    warnings: list[str]
    errors: list[str]
    exit_codes: list[int]
    given: tuple[Given, ...]
    assumptions: tuple[Phrase, ...]
    logarithmic: bool
    plotted: list[str]  # the results that a plot shows
    typed: tuple[Given, ...]  # the inputs whose units show which unit system the user prefers
    notes: list[str]


def run_sweep(
    command: Command,
    sweep: Sweep,
    values: Values,
    state: Callable[[Values], Statement],
    *,
    as_json: bool,
) -> Swept:
    """Solve the problem at each point of a sweep.

    `state` builds a problem from the options. JSON output gets every result, always in SI.
    """
    name = sweep.name

    def state_one(index: Any) -> Statement:
        """Build the problem at one point, or at an array of points."""
        return state(sweep.at(index, values, has_segments=command.has_segments))

    named, limits = wanted_values(values), read_criteria(values)
    if any(reference.name.startswith("*.") for reference in named):
        named = expand_wildcards(named, solve(state_one(sweep.points // 2).problem).all_results)
    references = [*named, *(limit.result for limit in limits)]
    first = _check_sample_points(state_one, sweep.points, references)
    main, wanted = _output_columns(command, first, sweep, named, as_json=as_json)
    outcomes = Outcomes(sweep.points, wanted, limits, Notes(), strict="strict" in values)
    together = (
        sweep.points >= _FEWEST_FOR_ARRAYS and sweep.takes_arrays and not command.has_segments
    )
    for rows in np.array_split(np.arange(sweep.points), sweep.points // (8 * BLOCK) + 1):
        if together:
            outcomes.solve_together(rows, state_one, state_one, explain=False)
        else:
            for row in rows.tolist():
                outcomes.solve_alone(row, state_one)
    columns = [
        SweptColumn(r.name, result_kind(r.name), r.unit, column)
        for r, column in zip(wanted, outcomes.columns, strict=True)
        if named or not np.isnan(column).all()
    ]
    defined = {column.name for column in columns}
    unit = sweep.unit.at_site(atmosphere_of(values))
    return Swept(
        command=command.name,
        variable=SweptColumn(name, unit.kind, unit, sweep.numbers, [x.text for x in sweep.names]),
        columns=columns,
        warnings=outcomes.warnings.tolist(),
        errors=outcomes.errors.tolist(),
        exit_codes=outcomes.exit_codes.tolist(),
        given=tuple(
            given for given in first.values if given.name != name and given.name in PROBLEM_OPTIONS
        ),
        assumptions=tuple(outcomes.notes.assumptions),
        logarithmic=sweep.logarithmic,
        plotted=[reference.name for reference in named] or [n for n in main if n in defined][:1],
        typed=(Given(name, 0.0, sweep.unit.kind, unit=sweep.unit.label), *first.all_given),
        notes=[*outcomes.notes, *_namesake_notes(command, name, references)],
    )


def _namesake_notes(command: Command, swept: str, references: list[Reference]) -> list[str]:
    """A node's head or pressure may have the name of an input, such as the head of a pump."""
    if command.name != "network" or not swept.endswith((".head", ".pressure")):
        return []
    note = f"`value` and `require` use the node's result {swept}, and not the swept input."
    return [note] if any(reference.name == swept for reference in references) else []


def _output_columns(
    command: Command, sample: Statement, sweep: Sweep, named: list[Reference], *, as_json: bool
) -> tuple[Sequence[str], list[Reference]]:
    """Return the names of the command's main results, and the results to output.

    The output is the results that the user `named`, if any. Otherwise it is the main results, or
    every result for JSON.
    """
    main = columns_of(command, sample.values)
    every = list(dict.fromkeys([*RESULTS, *main]))
    if sample.uncertain:
        main = columns_of(command, sample.values, is_uncertain=True)
        every = [n for name in every for n in (name, name + UNCERTAINTY) if UNCERTAINTY not in name]
    if sweep.is_list:
        main = _for_comparison(command, main, sample.values)
    if as_json:
        return main, [in_si(name) for name in [r.name for r in named] or every]
    return main, named or [as_column(name, sample.values) for name in main]


def _for_comparison(command: Command, names: list[str], values: Values) -> list[str]:
    """Choose the columns that compare alternatives: velocity, head, one power and the cost."""
    left_out = {"reynolds", "friction_factor"} - {*command.headline, values.text("find")}
    if "energy_price" in values:
        left_out.add("annual_energy")
    if "efficiency" in values:
        left_out.add("hydraulic_power")
    if "motor_efficiency" in values:
        left_out.add("shaft_power")
    kept = [name for name in names if name.removesuffix(UNCERTAINTY) not in left_out]
    return list(dict.fromkeys([*kept, "highest_velocity"] if command.has_segments else kept))


def _check_sample_points(
    state_one: Callable[[int], Statement], count: int, named: list[Reference]
) -> Statement:
    """Check a sweep before running it, and return the problem at one of its ends.

    Raises an error for input that is bad at every point, or for a named result that none of the
    last, middle and first points has. One point may lack a result, as an open valve lacks a Kv.
    """
    try:
        last = state_one(count - 1)
    except InputError:  # which the sweep reports at that point, if the first one is valid
        last = state_one(0)
    names = [reference.name.removesuffix(UNCERTAINTY) for reference in named]
    errors: dict[str, InputError] = {}
    for index in dict.fromkeys((count - 1, count // 2, 0)):
        if not names:
            break
        try:
            results = solve(state_one(index).problem).all_results
        except (InputError, NoSolution):
            continue  # the sweep reports this at its own point
        if results.get("flow") == 0:
            continue
        for name in names.copy():
            try:
                look_up(names_matching(name, results)[0], results)
                names.remove(name)
            except InputError as error:
                errors.setdefault(name, error)
    for name in names:
        if name in errors:
            with errors_at("`sweep`"):
                raise errors[name]
    return last
