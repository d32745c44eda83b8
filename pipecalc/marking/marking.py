"""Solve a problem with the user's values, with hand rounding, and with each known mistake."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import cast

from pipecalc.checks.criteria import Verdict
from pipecalc.core.kinds import InSeries, Solution
from pipecalc.core.line.problem import Line
from pipecalc.core.many import results_of
from pipecalc.core.problem import Solver
from pipecalc.core.results import Numbers
from pipecalc.core.search.problem import Search
from pipecalc.core.solve import Problem
from pipecalc.errors import InputError, NoSolution
from pipecalc.inputs.statement import Statement
from pipecalc.marking.by_hand import rounding_changes
from pipecalc.marking.follow import due_values
from pipecalc.marking.mistakes.changes import (
    ALWAYS_LAMINAR,
    all_losses_times,
    together,
    with_wall,
)
from pipecalc.marking.mistakes.energy import energy_mistakes
from pipecalc.marking.mistakes.formulas import formula_mistakes
from pipecalc.marking.mistakes.friction import friction_mistakes
from pipecalc.marking.mistakes.geometry import geometry_mistakes
from pipecalc.marking.mistakes.meters import manometer_mistakes, meter_mistakes
from pipecalc.marking.mistakes.mistake import Change, Exercise, Mistake
from pipecalc.marking.mistakes.units import answer_mistakes, unit_mistakes
from pipecalc.units.display import Display

_QUICK_SOLVER = Solver("newton", tolerance=1e-7)
_FAMILIES = (friction_mistakes, energy_mistakes, geometry_mistakes, unit_mistakes, formula_mistakes)


class Marking:
    """The alternative solutions of one problem, against which a user's values are compared.

    When a class is marked at once, the users' values are arrays, and the inputs may be too.
    """

    def __init__(
        self,
        statement: Statement,
        stated: InSeries,
        right: Numbers,
        own: Numbers,
        units: Sequence[str],
    ) -> None:
        """Prepare to mark the user's values, `own`, against the correct results, `right`.

        `stated` is the problem with any searched input filled in. `units` are the units of the
        user's answers.
        """
        typed = [
            (given.kind, given.unit) for given in statement.all_given if given.kind != "number"
        ]
        self._units = [*units, *(unit for _, unit in typed)]
        self.exercise = Exercise(statement, stated, right, own, Display(typed).us)
        problem = statement.problem._replace(solver=_QUICK_SOLVER)
        if isinstance(problem, Line):
            if not any("standard" in name for name in own):
                problem = problem._replace(standard_pipes=())
            if problem.pipe.wall.kind == "unknown" and problem.unknown != "roughness":
                # With no roughness given, the user must have used the laminar formula, even if a
                # mistake made their Re turbulent.
                problem = ALWAYS_LAMINAR(problem) if "friction_factor" in right else problem
        self._problem = problem

    @classmethod
    def of(cls, statement: Statement, solution: Solution, own: Sequence[Verdict]) -> "Marking":
        """Build the marking for one user from the verdicts on their values."""
        problem = statement.problem
        stated = solution.problem if isinstance(problem, Search) else problem
        assert stated.kind != "network"
        values = {verdict.name: verdict.target for verdict in own}
        return cls(statement, stated, solution.all_results, values, [v.unit for v in own])

    @cached_property
    def due(self) -> Numbers:
        """The value that each result should have, given the user's own earlier values."""
        return self._due_or_empty(self._problem, self.exercise.right) or self.exercise.right

    @cached_property
    def rounded_results(self) -> list[Numbers]:
        """The exact results, followed by the results of the extreme hand roundings."""
        changes = rounding_changes(self.exercise)
        return [
            self.exercise.right,
            *(self._results_or_empty(self._apply(change)) for change in changes),
        ]

    @cached_property
    def rounded_due(self) -> list[Numbers]:
        """The due values with each of those roundings, in the steps that the user did not give."""
        return [self._due_or_empty(self._problem, results) for results in self.rounded_results[1:]]

    @cached_property
    def without_losses(self) -> Numbers:
        """The results with every loss left out, or none if the problem then has no answer."""
        is_measured = self.exercise.unknown in ("roughness", "friction_factor")
        if is_measured or self.exercise.statement.command.is_meter:
            return {}
        # A length that is found cannot be scaled, and a minor loss that is found must be kept.
        no_friction = with_wall("friction_factor", 1e-9)
        changes = (together(all_losses_times(0.0), no_friction), no_friction)
        return next(filter(None, map(self._results_or_empty, map(self._apply, changes))), {})

    @cached_property
    def mistaken(self) -> list[tuple[Mistake, Numbers]]:
        """Each possible mistake, paired with the values that the user would get by making it."""
        mistakes: list[Mistake] = []
        families = (meter_mistakes,) if self.exercise.statement.command.is_meter else _FAMILIES
        for family in (*families, manometer_mistakes):
            with suppress(ArithmeticError):  # one of the user's values may be zero
                mistakes.extend(family(self.exercise))
        for name in self.exercise.own:
            mistakes += answer_mistakes(name, self._units)
        outcomes: list[tuple[Mistake, Numbers]] = []
        for mistake in mistakes:
            due = self.due
            if mistake.change is not None:
                changed = self._apply(mistake.change)
                due = self._due_or_empty(changed, self._results_or_empty(changed))
            outcome = {
                name: due[name] * mistake.reported.get(name.rpartition(".")[2], 1.0)
                for name in self.exercise.own
                if name in due
            }
            outcomes.append((mistake, outcome))
        return outcomes

    def _apply(self, change: Change) -> Problem:
        problem = self._problem
        if isinstance(problem, Search):
            return problem._replace(
                build=lambda inputs, x: change(cast(InSeries, problem.build(inputs, x)))
            )
        return change(cast(InSeries, problem))

    def _results_or_empty(self, problem: Problem) -> Numbers:
        try:
            return results_of(problem)
        except (InputError, NoSolution):
            return {}

    def _due_or_empty(self, problem: Problem, results: Numbers) -> Numbers:
        try:
            return due_values(problem, results, self.exercise.own) if results else {}
        except (ArithmeticError, ValueError):  # the user's values may be physically impossible
            return {}
