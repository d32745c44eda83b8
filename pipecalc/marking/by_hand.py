"""Find the range of answers that a correct method gives when it is worked by hand.

By hand, f is read from a chart to two digits, and other values are rounded to three digits.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from operator import eq, ne, or_

from pipecalc.checks.criteria import Verdict
from pipecalc.core.kinds import InSeries
from pipecalc.marking.mistakes.changes import (
    section_times,
    together,
    turbulent_factor_times,
    with_wall,
)
from pipecalc.marking.mistakes.mistake import Change, Exercise
from pipecalc.numerics.elementwise import Real, ceil, exp, floor, log, maximum, minimum, where
from pipecalc.physics.friction import LN10
from pipecalc.physics.pipe import Pipe
from pipecalc.physics.regimes import Model
from pipecalc.physics.walls import Wall

# Rounding the area and the velocity to three digits changes the velocity by up to this factor.
_VELOCITY_ROUNDING = 1.008
# The relative error from rounded constants in the last step: g as 9.81 or 32.2, and a density or
# a conversion factor with three digits.
CONSTANT_ROUNDING = 0.003
_MOST_PIPES = 8  # in a system that is worked by hand


def chart_readings(f: Real) -> tuple[Real, Real]:
    """Return f rounded down and rounded up to two digits, as read from a Moody chart.

    >>> [round(reading, 6) for reading in chart_readings(0.01951)]
    [0.019, 0.02]
    """
    step = exp(LN10 * (floor(log(f) / LN10) - 1))
    return step * floor(f / step + 1e-9), step * ceil(f / step - 1e-9)


def uses_chart(exercise: Exercise) -> bool:
    """Whether a solution on paper would use the Moody chart."""
    has_roughness = any(pipe.wall.follows_method for pipe in exercise.pipes)
    return has_roughness and exercise.has_flow(laminar=False)


def rounding_changes(exercise: Exercise) -> list[Change]:
    """Return the roundings of f, the velocity and g that give the lowest and highest answers."""
    limit = exercise.problem.model.laminar_limit
    near = [abs(n / limit - 1) < _VELOCITY_ROUNDING - 1 for n in exercise.pipe_results("reynolds")]
    factor = where(reduce(or_, near, False), 1.0, _VELOCITY_ROUNDING)  # which keeps the regime
    changes = [section_times(1.0, factor), section_times(1.0, 1 / factor)]
    factors = exercise.pipe_results("friction_factor")
    if not (factors and uses_chart(exercise)):
        return [*changes, _with_rounded_gravity]
    charts = _chart_changes(exercise, factors)
    extremes = [together(*pair) for pair in zip(changes, charts, strict=False)]
    # These unknowns may not exist at both extremes at once, so keep the milder roundings too.
    milder = {"roughness": changes, "length": charts[:2]}.get(exercise.unknown or "", [])
    return [*extremes, *charts[2:], *milder, _with_rounded_gravity]


def _chart_changes(exercise: Exercise, factors: Sequence[Real]) -> list[Change]:
    """Read every f low, and then every f high. For parallel pipes, add some mixed readings."""
    problem = exercise.problem
    if problem.tank is not None or exercise.unknown == "roughness":  # f cannot be held fixed
        ratios = [reading / f for f in factors for reading in chart_readings(f)]
        return [turbulent_factor_times(reduce(pick, ratios)) for pick in (minimum, maximum)]
    if problem.kind == "line":
        return [with_wall("friction_factor", f) for f in chart_readings(factors[0])]
    names = [branch.name for s in problem.segments for branch in s.branches if branch.pipe]

    def read_from_chart(is_high: Callable[[str], bool], system: InSeries) -> InSeries:
        in_order = iter(names)

        def with_reading(pipe: Pipe) -> Pipe:
            name = next(in_order)
            is_turbulent = exercise.right.get(f"{name}.reynolds", 0) >= system.model.laminar_limit
            if not (is_turbulent and pipe.wall.follows_method):
                return pipe
            f = chart_readings(exercise.right[f"{name}.friction_factor"])[is_high(name)]
            return pipe._replace(wall=Wall("friction_factor", f))

        return system.with_pipes(with_reading)

    choices: list[Callable[[str], bool]] = [lambda _: False, lambda _: True]
    if any(segment.is_group for segment in problem.segments) and len(names) <= _MOST_PIPES:
        choices += [partial(test, name) for name in names for test in (eq, ne)]
    return [partial(read_from_chart, is_high) for is_high in choices]


def _with_rounded_gravity(problem: InSeries) -> InSeries:
    """Take g as 32.2 ft/s², which is a little further from the standard value than 9.81 m/s² is."""
    model = problem.model
    gravity = where(model.gravity == Model().gravity, 32.2 * 0.3048, model.gravity)
    return problem._replace(model=model._replace(gravity=gravity))


def is_within_rounding(verdict: Verdict, ranges: Sequence[Sequence[float]]) -> bool:
    """Return whether the user's number lies in any of the ranges, allowing for its digits."""
    return any(_is_in_range(verdict, values) for values in ranges)


def _is_in_range(verdict: Verdict, values: Sequence[float]) -> bool:
    finite = [value for value in values if math.isfinite(value)]
    slack = verdict.last_digit / 2 + CONSTANT_ROUNDING * abs(verdict.target - verdict.origin)
    # Just below a power of ten, the digits are ten times finer: only 99.5 and up rounds to 100.
    finer = slack - 0.45 * verdict.last_digit if verdict.is_power_of_ten else slack
    over, under = (finer, slack) if verdict.target > verdict.origin else (slack, finer)
    return bool(finite) and min(finite) - under <= verdict.target <= max(finite) + over
