"""Solve many rows of one command, together where they are alike, and keep what each gave."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pipecalc.checks.criteria import Criterion
from pipecalc.checks.solving import solve_statement
from pipecalc.core.arrays import REASONS, STATUSES, solve_arrays
from pipecalc.core.columns import Array
from pipecalc.errors import InputError, NoSolution, spell_as_keys
from pipecalc.inputs.problem import Statement
from pipecalc.inputs.references import Reference

_FEWEST_TOGETHER = 6  # below this, NumPy's overhead outweighs its speed


class Outcomes:
    """For each row: its results (NaN where undefined), warning codes, error and exit code."""

    def __init__(
        self, size: int, wanted: Sequence[Reference], limits: Sequence[Criterion], *, strict: bool
    ) -> None:
        self.wanted, self.limits, self.strict = wanted, limits, strict
        self.columns = [np.full(size, np.nan) for _ in wanted]
        self.warnings = np.full(size, "", object)
        self.errors = np.full(size, "", object)
        self.exit_codes = np.zeros(size, np.uint8)

    def fail(self, rows: Any, message: str, exit_code: int) -> None:
        self.errors[rows] = " ".join(
            spell_as_keys(message).replace(":\n", ":").replace("\n", ";").split()
        )
        self.exit_codes[rows] = exit_code

    def solve_alone(self, row: int, state: Callable[[int], Statement]) -> None:
        try:
            statement = state(row)
            solution = solve_statement(statement)
            warned = {notice.code: np.True_ for notice in solution.notices}
            self._record(
                np.array([row]), solution.all_results, warned, statement.problem.model.gravity
            )
        except (InputError, NoSolution) as error:
            self.fail(row, str(error), error.exit_code)

    def solve_together(
        self,
        rows: Array,
        state_all: Callable[[Array], Statement],
        state_one: Callable[[int], Statement],
        *,
        explain: bool = True,
    ) -> None:
        """A row that fails is solved again alone, for its own message, if `explain` is set."""
        alone: list[int] = []
        while len(rows) >= _FEWEST_TOGETHER:
            try:
                with np.errstate(all="ignore"):
                    problem = state_all(rows).problem
                batch = solve_arrays(problem, rows.shape)
            except InputError as error:
                if error.bad_elements is None:
                    break
                alone += rows[error.bad_elements].tolist()
                rows = rows[~error.bad_elements]
                continue
            try:
                self._record(rows, batch.results, batch.warned, problem.model.gravity)
            except InputError as error:
                self.fail(rows, str(error), error.exit_code)
            for status in np.unique(batch.status[batch.status > 0]):
                self.fail(
                    rows[batch.status == status], f"no solution: {REASONS[STATUSES[status]]}.", 3
                )
            again = (batch.status > 0) & explain
            for limit in self.limits:  # a limit on an undefined result is an error, not a failure
                again |= (batch.status == 0) & np.isnan(batch.results.get(limit.result.name, 0.0))
            rows = rows[again]
            break
        for row in (*alone, *rows.tolist()):
            self.solve_alone(row, state_one)

    def _record(
        self, rows: Array, results: dict[str, Any], warned: dict[str, Any], gravity: Any
    ) -> None:
        for reference, column in zip(self.wanted, self.columns, strict=True):
            if reference.name in results:
                column[rows] = reference.value(results, gravity)
        self.errors[rows], self.exit_codes[rows] = "", 0
        for code in sorted(warned):
            _append(self.warnings, rows[np.broadcast_to(warned[code], rows.shape)], code, " ")
        broken = [
            (~np.asarray(limit.holds(results, gravity)), f"fails {limit.text}")
            for limit in self.limits
        ]
        if self.strict:
            broken.append((self.warnings[rows] != "", "fails strict"))
        for mask, message in broken:
            failing = rows[np.broadcast_to(mask, rows.shape)]
            _append(self.errors, failing, message, "; ")
            self.exit_codes[failing] = 1


def _append(texts: Array, rows: Array, text: str, separator: str) -> None:
    before = texts[rows]
    texts[rows] = np.where(before == "", text, before + separator + text)
