"""Many problems at once. They take the steps of solve.py, in blocks that stay in the cache.

An element that needs more care than a secant can give is solved on its own.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pipecalc.core.elementwise import Real, Truth, anywhere, everywhere, negate, where
from pipecalc.core.equation import AT_LIMIT, Equation
from pipecalc.core.pipe import State
from pipecalc.core.problem import Pipe, Problem
from pipecalc.core.roots import secant
from pipecalc.core.solve import Single, solve, work
from pipecalc.errors import InputError, NoSolution
from pipecalc.vocabulary import RESULTS, Phrase

Array = np.ndarray[Any, Any]
BLOCK = 8192
STATUSES = (
    "ok",
    "no-drive",
    "no-resistance",
    "no-pump-needed",
    "no-standard-size",
    "too-much-power",
    "too-rough",
    "smoother-than-smooth",
    "laminar",
    "zero-flow",
    "not-converged",
    "overflow",
)
_ALONE = len(STATUSES)


class Batch(NamedTuple):
    results: dict[str, Array]  # NaN where an element has no solution, or the result is undefined
    status: Array  # indices into STATUSES
    warned: dict[str, Array]  # for each warning code, the elements that it applies to


class Block(Single):
    """How a block is worked: with no history, and marking the elements that meet an obstacle."""

    def __init__(self, status: Array) -> None:
        self.status = status
        self.needing_wall: Truth = False

    def refuse(self, condition: Truth, reason: str, explain: Callable[[], Phrase]) -> None:
        self.mark(condition, STATUSES.index(reason))

    def mark(self, condition: Truth, code: int) -> None:
        if anywhere(condition):
            self.status[(self.status == 0) & condition] = code

    def friction(self, problem: Problem, pipe: Pipe, reynolds: Real | None) -> None:
        return None

    def need_wall(self, condition: Truth, reynolds: Real | None) -> None:
        self.needing_wall = condition

    def unknown(self, equation: Equation) -> State:
        zero: Any = np.zeros(len(self.status))
        sides = equation.laminar_on(-1), equation.laminar_on(1)
        below, above = (equation.mismatch(zero, laminar) for laminar in sides)
        early, late = below > AT_LIMIT, above <= AT_LIMIT
        plain = equation.is_monotonic() & negate(early & late)
        if equation.cannot_regain() and not equation.has_power("pump"):
            self.mark(equation.available < 0, STATUSES.index("no-drive"))

        laminar = where(early, *sides)
        if everywhere(laminar) or not anywhere(laminar):
            laminar = anywhere(laminar)
        active = plain & (early | late)
        slope = where(laminar, equation.laminar_slope, equation.slope)
        start = where(active, where(early, below, above) / -slope, 0.0)

        def function(t: Real) -> Real:
            mismatch = equation.mismatch(t, laminar)
            return mismatch if everywhere(active) else where(active, mismatch, 0.0)

        t, reached = secant(function, start, slope)
        on_its_side = where(early, t < 0, t > -1e-9) & (abs(t) < 64)
        self.mark(negate(plain & where(active, reached & on_its_side, True)), _ALONE)
        state = equation.state(t, laminar)
        in_gap = plain & negate(active)
        if not anywhere(in_gap):
            return state
        gap = equation.gap_state()
        friction = where(in_gap, gap.friction_factor, state.friction_factor)
        alpha = where(in_gap, gap.alpha, state.alpha)
        return equation.state(t, laminar, friction, alpha)._replace(in_gap=in_gap)


def solve_arrays(problem: Problem, shape: tuple[int, ...]) -> Batch:
    """Solve a problem whose arrays broadcast to a shape."""
    size = int(np.prod(shape))
    flat = map_arrays(problem, lambda a: np.broadcast_to(a, shape).reshape(-1))
    batch = Batch({}, np.zeros(size, np.uint8), {})
    needing_wall = np.zeros(size, bool)
    with np.errstate(all="ignore"):
        for start in range(0, max(size, 1), BLOCK):
            span = slice(start, start + BLOCK)
            needing_wall[span] = _solve_block(map_arrays(flat, lambda a, s=span: a[s]), batch, span)  # type: ignore[misc]
    failed = np.flatnonzero(batch.status)
    if len(failed):
        for name, column in batch.results.items():
            batch.results[name] = column = _writable(column)
            column[failed] = np.nan
        for mask in (needing_wall, *batch.warned.values()):
            mask[failed] = False
    for index in failed[batch.status[failed] == _ALONE].tolist():
        try:
            _solve_alone(element(flat, index), batch, index)
        except InputError:
            needing_wall[index] = True
    if needing_wall.any():
        _refuse_missing_wall(flat, needing_wall.reshape(shape))
    return Batch(
        {name: batch.results[name].reshape(shape) for name in RESULTS if name in batch.results},
        batch.status.reshape(shape),
        {code: mask.reshape(shape) for code, mask in batch.warned.items() if mask.any()},
    )


def _solve_block(problem: Problem, batch: Batch, span: slice) -> Truth:
    way = Block(batch.status[span])
    if problem.rate is not None and problem.command != "friction":
        way.mark(problem.rate.value == 0, _ALONE)
    try:
        found = work(problem, way)
    except (ArithmeticError, ValueError):  # from a value that the whole block shares
        way.mark(True, _ALONE)
        return False
    size = len(batch.status)
    for name, value in found.results.items():
        column = batch.results.get(name)
        if column is None:
            uniform = not span.start and isinstance(value, float)
            column = np.broadcast_to(value, size) if uniform else np.empty(size)
            if span.start:
                column[: span.start] = np.nan
            batch.results[name] = column
        if column.flags.writeable or not (isinstance(value, float) and value == column[:1]):
            batch.results[name] = column = _writable(column)
            column[span] = value
        if name in ("friction_factor", "driving_head"):
            way.mark(negate(np.isfinite(value)), _ALONE)
    for name in batch.results.keys() - found.results.keys():
        batch.results[name] = _writable(batch.results[name])
        batch.results[name][span] = np.nan
    concerns = [(code, applies) for code, applies, _ in found.concerns]
    for code, applies in [*concerns, ("transition-gap", bool(found.state) and found.state.in_gap)]:  # type: ignore[union-attr]
        if anywhere(applies):
            _mask(batch, code)[span] |= applies
    return way.needing_wall


def _solve_alone(problem: Problem, batch: Batch, index: int) -> None:
    try:
        solution = solve(problem)
    except NoSolution as error:
        batch.status[index] = STATUSES.index(error.reason)
        return
    batch.status[index] = 0
    for name, value in solution.results.items():
        if name not in batch.results:
            batch.results[name] = np.full(len(batch.status), np.nan)
        batch.results[name][index] = value
    for notice in solution.notices:
        _mask(batch, notice.code)[index] = True


def _refuse_missing_wall(flat: Problem, needing_wall: Array) -> None:
    from pipecalc.errors import require

    try:
        solve(element(flat, int(needing_wall.argmax())))
    except InputError as error:
        require(~needing_wall, str(error))
    require(~needing_wall, "the flow is not laminar, so it needs --roughness or --material.")


def _mask(batch: Batch, code: str) -> Array:
    if code not in batch.warned:
        batch.warned[code] = np.zeros(len(batch.status), bool)
    return batch.warned[code]


def _writable(column: Array) -> Array:
    """A result that all elements share is stored once, until one of them differs."""
    return column if column.flags.writeable else column.copy()


def element(flat: Problem, index: int) -> Problem:
    """One problem out of many, with the solver's defaults, as the other elements have them."""
    problem: Problem = map_arrays(flat, lambda a: a[index].item())
    name = problem.solver.name
    return problem._replace(
        solver=type(problem.solver)(name if name == "swamee-jain" else "newton")
    )


def map_arrays(value: Any, change: Callable[[Array], Any]) -> Any:
    """A copy of nested tuples, with each array changed."""
    if isinstance(value, np.ndarray):
        return change(value)
    if not isinstance(value, tuple) or hasattr(value, "factor"):  # a method holds no arrays
        return value
    return tuple.__new__(type(value), [map_arrays(item, change) for item in value])
