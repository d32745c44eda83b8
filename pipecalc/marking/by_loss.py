"""Judge an answer that holds the loss beside a line pressure, a rise or a datum.

A tolerance of 2% of the whole answer would let a student leave out the loss.
"""

import math

from pipecalc.checks.criteria import DEFAULT_TOLERANCE, Hint, Verdict
from pipecalc.core.kinds import Solution
from pipecalc.marking.by_hand import CONSTANT_ROUNDING
from pipecalc.schema.results import POWER_RESULTS

_PRESSURES, _HEIGHTS = ("p1", "p2", "pressure_drop"), ("z1", "z2", "rise")


def judged_by_its_change(verdict: Verdict, solution: Solution) -> Verdict:
    """Judge a pressure or an elevation by its change along the pipe, and keep any other verdict."""
    change, by_flow = _change_and_part_due_to_flow(verdict.name, solution)
    if not change:
        return verdict
    by_flow, size = by_flow or change, verdict.actual - verdict.origin
    # The rest of the change needs room only for a rounded g and density.
    allowed = DEFAULT_TOLERANCE * by_flow + CONSTANT_ROUNDING * (change - by_flow)
    tolerance, error = min(verdict.tolerance, allowed), abs(verdict.target - verdict.actual)
    if tolerance < error <= verdict.last_digit / 2 < 0.005 * abs(verdict.target):
        hint = Hint("rounding", f"{verdict.typed} has too few digits to show the loss")
        verdict = verdict._replace(hints=(hint,))
    return verdict._replace(
        origin=verdict.actual - math.copysign(min(change, abs(size)), size),
        tolerance=tolerance,
        last_digit=min(verdict.last_digit, 0.6 * by_flow),  # 2000 kPa is not 1950 to 2050
        passed=error <= tolerance,
        follows=error <= tolerance,
    )


def _change_and_part_due_to_flow(name: str, solution: Solution) -> tuple[float, float]:
    """Return the size of a result's change, and of the losses and velocity heads within it."""
    results = solution.results
    loss, drop = results.get("head_loss", 0.0), abs(results.get("pressure_drop", 0.0))
    if name in _PRESSURES:
        if not loss or (solution.kind == "line" and solution.problem.meter):
            return drop, drop
        by_flow = (loss + _change_in_velocity_head(solution)) * results["pressure_loss"] / loss
        return max(drop, by_flow), by_flow
    if name in _HEIGHTS and solution.kind == "line":
        by_flow = loss + _change_in_velocity_head(solution)
        return max(abs(solution.problem.ends.rise), by_flow), by_flow
    return 0.0, 0.0


def _change_in_velocity_head(solution: Solution) -> float:
    if solution.kind == "system":
        return abs(solution.nodes[-1].velocity_head - solution.nodes[0].velocity_head)
    heads = solution.heads if solution.kind == "line" else None
    return abs(heads.outlet - heads.inlet) if heads else 0.0


def hides_the_loss(verdict: Verdict, solution: Solution) -> bool:
    """Whether a machine's head or power would pass with the loss left out."""
    results = solution.results
    head = results.get("pump_head") or results.get("turbine_head", 0.0)
    is_of_machine = verdict.name in ("pump_head", "turbine_head", *POWER_RESULTS)
    return is_of_machine and 0 < results.get("head_loss", 0.0) < 1.5 * DEFAULT_TOLERANCE * head
