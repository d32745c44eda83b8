"""Build the changes that mistakes make to a problem, whether it is one line or a system."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from pipecalc.core.kinds import InSeries
from pipecalc.core.line.problem import Line
from pipecalc.marking.mistakes.mistake import Change, Exercise, Mistake
from pipecalc.numerics.elementwise import Real
from pipecalc.physics.friction import Law, Method
from pipecalc.physics.machines import Machine
from pipecalc.physics.pipe import Pipe
from pipecalc.physics.walls import Wall, WallKind


def together(*changes: Change) -> Change:
    """Combine several changes into one that applies them in order."""
    return lambda problem: reduce(lambda changed, change: change(changed), changes, problem)


def each_pipe(change: Callable[[Pipe], Pipe]) -> Change:
    """Turn a change to a pipe into a change to every pipe of a problem."""
    return lambda problem: problem.with_pipes(change)


def each_machine(change: Callable[[Machine], Machine]) -> Change:
    """Turn a change to a pump or turbine into a change to all those in a problem."""
    return lambda problem: problem.with_machines(change)


def scaled(record: Any, field: str, factor: Real) -> Any:
    """Return a copy of a record with one field multiplied by `factor`, unless the field is None."""
    value = getattr(record, field)
    return record if value is None else record._replace(**{field: value * factor})


def with_model(**fields: Any) -> Change:
    """Replace fields of the problem's model, such as the friction method."""
    return lambda problem: problem._replace(model=problem.model._replace(**fields))


def with_ends(**fields: Any) -> Change:
    """Replace fields of the problem's inlet and outlet conditions."""
    return lambda problem: problem._replace(ends=problem.ends._replace(**fields))


def with_fluid(**fields: Any) -> Change:
    """Replace properties of the problem's fluid."""
    return lambda problem: problem._replace(fluid=problem.fluid._replace(**fields))


def with_wall(kind: WallKind, value: Real) -> Change:
    """Give every pipe the same roughness or friction factor."""
    return each_pipe(lambda pipe: pipe._replace(wall=Wall(kind, value)))


def with_turbulent_law(factor: Law, roughness: Law | None = None) -> Change:
    """Use another formula for the friction factor of turbulent flow."""
    method = Method(
        name="mistaken",
        title="a mistaken law",
        source="",
        equation="",
        factor=factor,
        roughness=roughness,
    )
    return with_model(method=method, interpolate=False)


ALWAYS_LAMINAR = with_model(laminar_limit=1e12, interpolate=False)


def turbulent_factor_times(factor: float) -> Change:
    """Multiply the friction factor that the turbulent formula predicts."""

    def apply(problem: InSeries) -> InSeries:
        law, inverse = problem.model.method.factor, problem.model.method.roughness
        method = problem.model.method._replace(
            factor=lambda reynolds, r: factor * law(reynolds, r),
            roughness=(lambda reynolds, f: inverse(reynolds, f / factor)) if inverse else None,
            implicit=None,
        )
        return with_model(method=method)(problem)

    return apply


def factor_times(factor: float) -> Change:
    """Multiply the Darcy friction factor, whether it is given, laminar or turbulent."""

    def change(pipe: Pipe) -> Pipe:
        is_given = pipe.wall.kind == "friction_factor"
        return pipe._replace(
            section=scaled(pipe.section, "laminar_constant", factor),
            wall=scaled(pipe.wall, "value", factor) if is_given else pipe.wall,
        )

    return together(each_pipe(change), turbulent_factor_times(factor))


def roughness_times(factor: Real) -> Change:
    """Multiply the roughness of every pipe that has one."""
    return each_pipe(
        lambda p: p._replace(wall=scaled(p.wall, "value", factor)) if p.wall.has_roughness else p
    )


def section_times(diameter: Real, area: Real) -> Change:
    """Multiply every pipe's diameter and area, each by its own factor."""
    return each_pipe(
        lambda p: p._replace(section=scaled(scaled(p.section, "diameter", diameter), "area", area))
    )


def length_times(factor: Real) -> Change:
    """Multiply the length of every pipe."""
    return each_pipe(lambda pipe: scaled(pipe, "length", factor))


def minor_losses_times(factor: Real) -> Change:
    """Multiply every minor loss, except those that are given as a fixed head."""

    def change(pipe: Pipe) -> Pipe:
        losses = (x if x.kind == "head" else scaled(x, "amount", factor) for x in pipe.losses)
        return pipe._replace(losses=tuple(losses))

    return each_pipe(change)


def rate_times(factor: Real) -> Change:
    """Multiply the flow, velocity or Reynolds number that was given."""
    return lambda problem: (
        problem._replace(rate=scaled(problem.rate, "value", factor))
        if isinstance(problem, Line)
        else scaled(problem, "flow", factor)
    )


def fluid_times(density: Real = 1.0, nu: Real = 1.0) -> Change:
    """Multiply the fluid's density and kinematic viscosity, each by its own factor."""
    return lambda problem: problem._replace(
        fluid=scaled(scaled(problem.fluid, "density", density), "kinematic_viscosity", nu)
    )


def rise_times(factor: Real) -> Change:
    """Multiply every change in elevation."""

    def apply(problem: InSeries) -> InSeries:
        ends = scaled(scaled(problem.ends, "rise", factor), "slope", factor)
        if isinstance(problem, Line):
            return problem._replace(ends=ends)
        segments = tuple(scaled(segment, "rise", factor) for segment in problem.segments)
        return problem._replace(ends=ends, segments=segments)

    return apply


def pressure_times(factor: Real) -> Change:
    """Multiply the pressure drop and the end pressures that were given."""

    def apply(problem: InSeries) -> InSeries:
        ends = problem.ends
        for field in ("pressure_drop", "p1", "p2"):
            ends = scaled(ends, field, factor)
        return problem._replace(ends=ends)

    return apply


def head_loss_times(factor: Real) -> Change:
    """Multiply the head loss, if it was given."""
    return lambda problem: scaled(problem, "head_loss", factor)


def all_losses_times(factor: float) -> Change:
    """Multiply the friction, the minor and fixed losses, and any head loss that was given."""

    def change(pipe: Pipe) -> Pipe:
        return pipe._replace(losses=tuple(scaled(x, "amount", factor) for x in pipe.losses))

    return together(length_times(factor), each_pipe(change), head_loss_times(factor))


def friction_loss_mistake(
    exercise: Exercise, code: str, what: str, weight: float, factor: Real, *, minor: bool = False
) -> Mistake:
    """Return a mistake that multiplies the friction loss by `factor` but leaves f unchanged.

    With `minor`, the minor losses are multiplied too.
    """
    change = together(length_times(factor), minor_losses_times(factor if minor else 1.0))
    if exercise.unknown == "length":
        return Mistake(code, what, weight, change, reported={"length": 1 / factor})
    return Mistake(code, what, weight, change)


def area_mistake(exercise: Exercise, code: str, what: str, weight: float, factor: Real) -> Mistake:
    """Return a mistake that multiplies the flow area by `factor`."""
    if exercise.unknown == "diameter":  # the area changes with each trial diameter
        reported = {"area": factor, "flow": factor}
        return Mistake(code, what, weight, rate_times(1 / factor), reported)
    return Mistake(code, what, weight, section_times(1.0, factor))
