"""Find the step that went wrong, and weigh the mistakes that would give the user's number there."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pipecalc.checks.criteria import Hint, Verdict
from pipecalc.core.line.problem import Line
from pipecalc.core.solve import Problem
from pipecalc.marking.by_hand import (
    CONSTANT_ROUNDING,
    chart_readings,
    is_within_rounding,
    uses_chart,
)
from pipecalc.marking.by_loss import with_effect_of_losses
from pipecalc.marking.marking import Marking
from pipecalc.marking.mistakes.mistake import Mistake
from pipecalc.schema.results import RESULTS

# A number that no listed mistake explains lies anywhere within about a decade of the right one.
_CHANCE_DENSITY = 1 / math.log(100)
# The least odds against chance at which a mistake is suggested, and at which it is called likely.
_POSSIBLE_ODDS, _LIKELY_ODDS = 2.5, 15.0
# The scatter of a mistaken answer, as (share of users, relative standard deviation). Most users
# calculate with care, but some round their intermediate values.
_SCATTER = ((0.8, 0.0008), (0.2, 0.005))
_EXACT = 1e-3  # a match this close is stated as a fact
_MOST_HINTS = 4
_OMITTED = "friction-omitted"
# For each unknown of an inverse problem, the results that are calculated before the others.
_FOUND_FIRST = {
    "flow": ("relative_roughness", "friction_factor", "fanning_factor", "velocity", "reynolds"),
    "diameter": ("friction_factor", "fanning_factor"),
    "length": ("area", "velocity", "reynolds", "relative_roughness", "friction_factor"),
    "roughness": ("area", "velocity", "reynolds", "friction_factor", "relative_roughness"),
}


# Takes one user's number from a value that may be an array for a whole class.
Pick = Callable[[Any], float]


def marked(
    verdicts: Sequence[Verdict], marking: Marking, *, by_hand: bool, pick: Pick = float
) -> list[Verdict]:
    """Apply follow-through to the verdicts on expected values, and add hints to the wrong ones.

    When a whole class is marked at once, `pick` takes this user's number from each array.
    """
    lossless = (pick(marking.without_losses.get(v.name, math.nan)) for v in verdicts)
    verdicts = list(map(with_effect_of_losses, verdicts, lossless))
    judged = [_follow_through(verdict, marking, by_hand, pick) for verdict in verdicts]
    if not all(verdict.passed for verdict in judged):
        judged = [_with_regime_checked(verdict, marking, pick) for verdict in judged]
    if by_hand and _is_only_rounded(judged, marking, pick):
        return [verdict._replace(passed=True) for verdict in judged]
    if by_hand and not all(v.passed for v in judged) and all(v.follows for v in judged):
        # No step is wrong by itself, so the cause is one that was rounded too coarsely.
        judged = [_with_coarse_rounding_blamed(verdict, marking, pick) for verdict in judged]
    problem = marking.exercise.statement.problem
    missed = sorted(
        (v for v in judged if not v.passed),
        key=lambda v: (v.follows, _solution_order(problem, v.name)),
    )

    def with_hints(verdict: Verdict) -> Verdict:
        hints = verdict.hints
        if not hints and not verdict.follows:
            hints = _hints(verdict, judged, marking, pick)
        elif verdict.name.endswith("diameter"):  # a nominal size looks like a rounded bore
            found = _hints(verdict, judged, marking, pick)
            hints = tuple(hint for hint in found if hint.code == "nominal-diameter") or hints
        return verdict._replace(hints=hints, first_wrong=verdict is missed[0] and len(judged) > 1)

    return [verdict if verdict.passed else with_hints(verdict) for verdict in judged]


def _is_laminar(reynolds: float, marking: Marking, pick: Pick) -> bool:
    """A flow that is solved at the laminar limit itself does not count as laminar."""
    return reynolds < pick(marking.exercise.problem.model.laminar_limit) * (1 - 1e-6)


def _changes_regime(verdict: Verdict, marking: Marking, pick: Pick) -> bool:
    """Whether the user's Reynolds number and the right one are on opposite sides of the limit."""
    if verdict.name.rpartition(".")[2] != "reynolds":
        return False
    return _is_laminar(verdict.target, marking, pick) != _is_laminar(verdict.actual, marking, pick)


def _with_regime_checked(verdict: Verdict, marking: Marking, pick: Pick) -> Verdict:
    """Fail a Reynolds number that is close, but on the wrong side of the laminar limit."""
    if not (verdict.passed and _changes_regime(verdict, marking, pick)):
        return verdict
    hint = Hint("rounding", f"{verdict.typed} is rounded across the limit of laminar flow")
    return verdict._replace(passed=False, follows=False, hints=(hint,))


def _is_only_rounded(verdicts: Sequence[Verdict], marking: Marking, pick: Pick) -> bool:
    """Whether some values miss, although each step differs from the last by rounding alone.

    The usual tolerance is not allowed at each step, because small slips would then add up.
    """
    if len({verdict.passed for verdict in verdicts}) < 2:
        return False
    return all(
        not (verdict.has_own_tolerance or _changes_regime(verdict, marking, pick))
        and _is_finely_rounded(verdict, marking, pick)
        for verdict in verdicts
    )


def _is_finely_rounded(verdict: Verdict, marking: Marking, pick: Pick) -> bool:
    """Whether a step is right to three digits, apart from the reading of a chart."""
    fine = verdict._replace(last_digit=min(verdict.last_digit, 0.01 * abs(verdict.target)))
    return is_within_rounding(fine, _rounded_step(fine, verdict.due, marking, pick))


def _with_coarse_rounding_blamed(verdict: Verdict, marking: Marking, pick: Pick) -> Verdict:
    """Fail a value that passed only because it was rounded to fewer than three digits."""
    is_close = abs(verdict.target - verdict.actual) <= verdict.tolerance
    if is_close or not verdict.passed or _is_finely_rounded(verdict, marking, pick):
        return verdict
    hint = Hint("rounding", f"{verdict.typed} is too coarse for the later steps; keep three digits")
    return verdict._replace(passed=False, follows=False, hints=(hint,))


def _solution_order(problem: Problem, name: str) -> tuple[int, bool]:
    """Return a sort key that puts results in the order in which a student calculates them."""
    first = _FOUND_FIRST.get(problem.unknown, ()) if isinstance(problem, Line) else ()
    order = [*list(RESULTS)[:3], *first, *RESULTS]
    key = name.rpartition(".")[2]
    return order.index(key) if key in order else len(order), "." not in name


def _follow_through(verdict: Verdict, marking: Marking, by_hand: bool, pick: Pick) -> Verdict:
    """Compare a value with what the user's own earlier values give, and allow for rounding."""
    name, due = verdict.name, pick(marking.due[verdict.name])
    due = due if math.isfinite(due) else verdict.actual
    size = verdict.actual - verdict.origin
    allowed = verdict.tolerance * abs((due - verdict.origin) / size) if size else verdict.tolerance
    follows = abs(verdict.target - due) <= allowed + 1e-12 * abs(due)
    if verdict.passed and follows:
        return verdict._replace(due=due)
    is_rounded = is_within_rounding(verdict, _rounded_values(name, marking, pick))
    step_is_rounded = is_within_rounding(verdict, _rounded_step(verdict, due, marking, pick))
    # Rounding does not explain a value that is near the right one but does not follow from the
    # user's own earlier values.
    is_rounded &= follows or step_is_rounded
    if by_hand and not verdict.has_own_tolerance:
        passed = verdict.passed or is_rounded
        return verdict._replace(passed=passed, follows=follows or step_is_rounded, due=due)
    hints: tuple[Hint, ...] = ()
    if not verdict.passed and (is_rounded or (step_is_rounded and not follows)):
        message = f"{verdict.typed} could come from reading f from a chart and from rounding"
        message += "" if verdict.has_own_tolerance else "; use `by_hand` to allow for these"
        hints = (Hint("rounding", message),)
    return verdict._replace(follows=follows, due=due, hints=hints)


def _rounded_step(verdict: Verdict, due: float, marking: Marking, pick: Pick) -> list[list[float]]:
    """Return the ranges that rounding at this step alone can give, starting from `due`.

    The error of reading a chart counts only until one of the user's own values includes it.
    """
    name, exercise = verdict.name, marking.exercise
    is_measured = exercise.unknown in ("friction_factor", "roughness")
    if name.endswith("friction_factor") and (not is_measured or name == "law_friction_factor"):
        rounded = _rounded_values(name, marking, pick)[0]
        is_fixed = min(rounded) >= 0.999 * max(rounded)
        if uses_chart(exercise) and not is_fixed and due > 0:
            return [[due, *chart_readings(due)]]
    values = [due, *(pick(results.get(name, math.nan)) for results in marking.rounded_due)]
    return _in_ranges(name, values, marking, pick)


def _rounded_values(name: str, marking: Marking, pick: Pick) -> list[list[float]]:
    """Return a result's exact value and its values with the extreme roundings, as ranges."""
    values = [pick(results.get(name, math.nan)) for results in marking.rounded_results]
    return _in_ranges(name, values, marking, pick)


def _in_ranges(name: str, values: list[float], marking: Marking, pick: Pick) -> list[list[float]]:
    """Group the values of the roundings, so that no range spans a jump.

    Each standard size has a range of its own. A rounding that changes the regime is left out.
    """
    keys = [key for key in marking.exercise.right if key.rpartition(".")[2] == "reynolds"]

    def regimes(results: Mapping[str, Any]) -> list[bool]:
        return [_is_laminar(pick(results.get(key, math.nan)), marking, pick) for key in keys]

    ranges: defaultdict[float, list[float]] = defaultdict(list)
    exact = regimes(marking.exercise.right)
    for value, results in zip(values, marking.rounded_results, strict=True):
        if math.isfinite(value) and regimes(results) == exact:
            is_standard = name.startswith("standard_") and "." not in name
            size = pick(results["standard_diameter"]) if is_standard else 0.0
            ranges[size].append(value)
    if len(ranges) > 1 and "diameter" in marking.exercise.own:
        # The size must be the first that is as large as the user's own diameter.
        least = 0.999 * pick(marking.exercise.own["diameter"])
        return [ranges[size] for size in sorted(ranges) if size >= least][:1]
    return list(ranges.values())


def _size(verdict: Verdict, value: float) -> float:
    """Return the size of a value, leaving out any line pressure or datum that it counts from."""
    least = abs(verdict.actual - verdict.origin) / 2 if verdict.origin else 0.0
    return max(abs(value - verdict.origin), least)


def _probability_density(verdict: Verdict, value: float) -> float:
    """Return how likely the user's number is, if their working should have given `value`.

    The density is per unit of the number's logarithm.
    """
    if not (size := _size(verdict, verdict.target)):
        return 0.0 if value else 1e3
    distance = abs(value - verdict.target) / size
    half = max(verdict.last_digit / 2 / size, 1e-9)
    if not distance < half + 0.03:
        return 0.0
    return sum(
        share
        / (4 * half)
        * (math.erf((distance + half) / spread) - math.erf((distance - half) / spread))
        for share, spread in ((share, deviation * math.sqrt(2)) for share, deviation in _SCATTER)
    )


def _adjusted_weight(
    mistake: Mistake, outcome: Mapping[str, Any], others: list[Verdict], pick: Pick
) -> float:
    """Return a mistake's weight, adjusted for the user's other values.

    The weight rises if the mistake also explains another wrong value. It falls if the mistake would
    have changed another value to something that the user did not write.
    """
    weight = mistake.weight
    if mistake.change is None:
        return weight
    for other in others:
        value = pick(outcome[other.name]) if other.name in outcome else other.due
        if abs(value - other.due) > 0.03 * abs(other.due):
            weight *= 5.0 if not other.follows and _probability_density(other, value) > 1 else 0.05
    return weight


def _mistake_odds(
    verdict: Verdict, expected: list[Verdict], marking: Marking, pick: Pick
) -> tuple[dict[str, float], dict[str, str], set[str]]:
    """Return, by code, the odds against chance and the description of each matching mistake.

    The set holds the codes of those that give the user's very number.
    """
    others = [other for other in expected if other.name != verdict.name]
    # A mistake counts only if it changes this step: by 2%, or by half of the user's error.
    least_effect = min(0.02 * _size(verdict, verdict.due), abs(verdict.target - verdict.due) / 2)
    total, matches, exact = 0.0, [], set[str]()
    size, is_without_loss = _size(verdict, verdict.target), False
    for mistake, outcome in marking.mistaken:
        value = pick(outcome.get(verdict.name, math.nan))
        if abs(value - verdict.due) > least_effect:
            weight = _adjusted_weight(mistake, outcome, others, pick)
            total += weight
            if density := _probability_density(verdict, value):
                matches.append((weight * density, mistake))
                miss = abs(value - verdict.target)
                if miss <= _EXACT * size:
                    exact.update(mistake.codes)
                if mistake.code == _OMITTED and miss < abs(value - verdict.due) / 8:
                    is_without_loss |= miss <= CONSTANT_ROUNDING * size + verdict.last_digit / 2
    matches.sort(key=lambda match: -match[0])
    odds: defaultdict[str, float] = defaultdict(float)
    wording: dict[str, str] = {}
    for evidence, mistake in matches:
        for code in mistake.codes:
            odds[code] += evidence / total / _CHANCE_DENSITY
            wording.setdefault(code, mistake.what)
    if is_without_loss:  # any mistake that shrinks the loss to nearly nothing matches too
        odds[_OMITTED] = 2 * sum(odds.values())
        exact &= {_OMITTED}
    return odds, wording, exact


def _hints(
    verdict: Verdict, expected: list[Verdict], marking: Marking, pick: Pick
) -> tuple[Hint, ...]:
    """Return hints on the mistakes that best explain a wrong value, the likeliest first."""
    odds, wording, exact = _mistake_odds(verdict, expected, marking, pick)
    hints = []
    for code, code_odds in sorted(odds.items(), key=lambda item: -item[1])[:_MOST_HINTS]:
        if code_odds >= max(_POSSIBLE_ODDS, max(odds.values()) / 30):
            is_likely = code_odds >= max(_LIKELY_ODDS, max(odds.values()) / 2)
            template = "{} could come from {}"
            if is_likely:
                template = (
                    "{} is the result of {}" if code in exact else "{} probably comes from {}"
                )
            message = template.format(verdict.typed, wording[code])
            hints.append(Hint(code, message, is_likely))
    return tuple(hints)
