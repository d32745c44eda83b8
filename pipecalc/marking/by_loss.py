"""Judge an answer that holds the loss beside a line pressure, a rise or a datum.

A tolerance of 2% of the whole answer would let a student leave out the loss.
"""

import math

from pipecalc.checks.criteria import DEFAULT_TOLERANCE, Hint, Verdict
from pipecalc.core.kinds import Solution
from pipecalc.marking.by_hand import CONSTANT_ROUNDING

_PRESSURES, _HEIGHTS = ("p1", "p2", "pressure_drop"), ("z1", "z2", "rise")


def judged_by_its_change(verdict: Verdict, solution: Solution) -> Verdict:
    """Judge a pressure or an elevation by its change along the pipe, and keep any other verdict."""
    change, by_flow = _change_and_part_due_to_flow(verdict.name, solution)
    if not change:
        return verdict
    by_flow, size = by_flow or change, verdict.actual - verdict.origin
    # The rest of the change needs room only for a rounded g and density.
    tolerance = DEFAULT_TOLERANCE * by_flow + CONSTANT_ROUNDING * (change - by_flow)
    error = abs(verdict.target - verdict.actual)
    if tolerance < error <= verdict.last_digit / 2 < 0.005 * abs(verdict.target):
        hint = Hint("rounding", f"{verdict.typed} has too few digits to show the loss")
        verdict = verdict._replace(hints=(hint,))
    return verdict._replace(
        origin=verdict.actual - math.copysign(change, size),
        tolerance=tolerance,
        last_digit=min(verdict.last_digit, 0.6 * by_flow),  # 2000 kPa is not 1950 to 2050
        passed=error <= tolerance,
        follows=error <= tolerance,
    )


def _change_and_part_due_to_flow(name: str, solution: Solution) -> tuple[float, float]:
    """Return the size of a result's change, and of the losses and velocity heads within it."""
    results = solution.results
    loss, drop = results.get("head_loss", 0.0), abs(results.get("pressure_drop", 0.0))
    if name in _PRESSURES and solution.problem.fluid.density is None:
        return drop, drop
    if name in _PRESSURES:
        weight = solution.problem.fluid.weight(solution.problem.model.gravity)
        in_meter = results.get("differential_head", 0.0)
        by_flow = weight * (abs(in_meter) or loss + _change_in_velocity_head(solution))
        # A pump may cancel the rise, but each is still worked out with a rounded g.
        lift = weight * results.get("pump_head", results.get("turbine_head", 0.0))
        return max(drop, by_flow, lift), by_flow
    if name in _HEIGHTS and solution.kind == "line":
        by_flow = loss + _change_in_velocity_head(solution)
        # A height that is found from an NPSH rests on the atmosphere's head too.
        rise = abs(solution.problem.ends.rise)
        is_from_npsh = solution.problem.asked == "npsh_available"
        return max(rise + is_from_npsh * abs(results.get("npsh_available", 0.0)), by_flow), by_flow
    return 0.0, 0.0


def _change_in_velocity_head(solution: Solution) -> float:
    if solution.kind == "system":
        return abs(solution.nodes[-1].velocity_head - solution.nodes[0].velocity_head)
    heads = solution.heads if solution.kind == "line" else None
    return abs(heads.outlet - heads.inlet) if heads else 0.0


def with_effect_of_losses(verdict: Verdict, lossless: float) -> Verdict:
    """Take account of `lossless`, which is what the result would be with every loss left out.

    A lift of 100 m is then not accepted as a head of 104.8 m that was rounded to two digits.
    """
    effect = abs(lossless - verdict.actual)
    if effect > verdict.tolerance and abs(lossless - verdict.target) <= verdict.last_digit / 2:
        verdict = verdict._replace(last_digit=min(verdict.last_digit, 0.6 * effect))
    # Work by hand is allowed more than the tolerance, so look at the user's own number too.
    is_nearer = abs(lossless - verdict.target) < abs(verdict.actual - verdict.target)
    is_hidden = is_nearer or effect < 1.5 * verdict.tolerance
    return verdict._replace(hides_losses=is_hidden and effect > 1e-6 * verdict.tolerance)
