"""A system that drains a tank."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from pipecalc.core.draining import (
    LEFT_WHEN_EMPTY,
    drain_results,
    with_lowest_values,
)
from pipecalc.core.results import in_order
from pipecalc.core.solution import Moment, safety_of
from pipecalc.core.system.flow import find_flow, flows_at, line_heads
from pipecalc.core.system.problem import System
from pipecalc.core.system.results import solution_at
from pipecalc.core.system.sharing import flows_at_changes
from pipecalc.core.system.solution import Part, SystemSolution
from pipecalc.core.system.warnings import machine_warnings
from pipecalc.core.warnings import Warnings, applicable_warnings
from pipecalc.errors import NoSolution, not_none
from pipecalc.vocabulary import Phrase

# The shares of the whole fall at which the system is solved again. A pump's NPSH margin may be
# least part of the way down, because its need falls with the flow.
_LEVELS = (0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1 - LEFT_WHEN_EMPTY)
_STEPS = 32  # of flow, at which the level is checked to fall steadily


def with_drain_time(first: SystemSolution) -> SystemSolution:
    """Add the time to drain to the solution at the starting level, and check lower levels."""
    system, tank = first.problem, not_none(first.problem.tank)

    def surplus_at(flow: float) -> float:
        return system.surplus(line_heads(system, flow, flows_at(system, flow)))

    falls = [tank.drawdown * share for share in _LEVELS]
    breaks = {
        flow
        for segment in system.segments
        for flow in flows_at_changes(segment.branches, _flow_of(first), system)
    }
    # A limit may be broken only as a pump stops, a regime changes or a pump's curve peaks.
    turns = (q * by for q in breaks if 0 < q < _flow_of(first) for by in (1 - 1e-6, 1 + 1e-6))
    falls = sorted({*falls, *(fall for fall in map(surplus_at, turns) if 0 < fall < falls[-1])})
    later = [_after_fall(system, fall) for fall in falls]
    levels, flows = [first, *later], (_flow_of(first), _flow_of(later[-1]))
    if any(pump.curve_flows for pump in system.pumps):
        _refuse_a_jump_in_flow(flows, surplus_at, tank.drawdown)
    results = with_lowest_values(first.results, [level.results for level in levels])
    return first._replace(
        results=in_order(results | drain_results(tank, flows, surplus_at, sorted(breaks))),
        parts=tuple(map(_part_with_lowest_values, *(level.parts for level in levels))),
        warnings=(*first.warnings, *_new_warnings(first, later, falls)),
        moments=tuple(map(Moment, [0.0, *falls], levels)),
    )


def _refuse_a_jump_in_flow(
    flows: tuple[float, float], fall_at: Callable[[float], float], drawdown: float
) -> None:
    """The time to drain is known only if each level has one flow, between the first and last."""
    first, last = flows
    falls = [fall_at(first + (last - first) * step / _STEPS) for step in range(_STEPS + 1)]
    deepest = accumulate(falls, max)
    if max(most - fall for most, fall in zip(deepest, falls, strict=True)) > 1e-3 * drawdown:
        phrase = Phrase(
            "a pump's head dips between {:flow} and {:flow}, so it can run at two flows as the "
            "tank drains, and the time is not determined. Give a smaller drawdown.",
            last,
            first,
        )
        raise NoSolution("beyond-curve", phrase)


def _after_fall(system: System, fall: float) -> SystemSolution:
    """Return the steady solution after the level at the inlet has dropped by `fall`."""
    lower = system._replace(ends=system.ends._replace(rise=system.ends.rise + fall), fall=fall)
    return solution_at(lower, *find_flow(lower))


def _flow_of(solved: SystemSolution) -> float:
    return sum(branch.flow for branch in solved.flows[-1].branches)


def _part_with_lowest_values(*levels: Part) -> Part:
    return levels[0]._replace(
        results=with_lowest_values(levels[0].results, [part.results for part in levels]),
        branches=tuple(map(_part_with_lowest_values, *(part.branches for part in levels))),
    )


def _new_warnings(
    first: SystemSolution, later: Sequence[SystemSolution], falls: Sequence[float]
) -> Warnings:
    """Yield the pump and cavitation warnings that arise only after the level has fallen.

    Each comes from the last level that raises it. The pipes' own warnings are left out, since
    every flow that dies away passes through the transition.
    """
    seen = {(warning.code, warning.phrase.template) for warning in first.warnings}
    for fall, solved in reversed(list(zip(falls, later, strict=True))):
        found = applicable_warnings(
            [
                *solved.history.warnings,
                *machine_warnings(solved),
                *safety_of(solved, solved.problem),
            ]
        )
        new = [w for w in found if (w.code, w.phrase.template) not in seen]
        seen |= {(warning.code, warning.phrase.template) for warning in new}
        yield from (w.prefixed("Once the level has fallen {:length}", fall) for w in new)
