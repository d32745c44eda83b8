"""List mistakes in the energy equation: a missing term, a wrong sign or a misused efficiency."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pipecalc.core.line.problem import Line
from pipecalc.marking.mistakes.changes import (
    all_losses_times,
    each_machine,
    each_pipe,
    length_times,
    minor_losses_times,
    pressure_times,
    rise_times,
    scaled,
    together,
    with_ends,
)
from pipecalc.marking.mistakes.mistake import (
    COMMON,
    OCCASIONAL,
    RARE,
    Change,
    Exercise,
    Mistake,
    Mistakes,
)
from pipecalc.numerics.elementwise import anywhere
from pipecalc.physics.energy import RESERVOIR
from pipecalc.physics.losses import Loss
from pipecalc.physics.machines import Machine
from pipecalc.physics.pipe import Pipe

_BESIDE_THE_LOSS = ("pressure_drop", "pump_head", "turbine_head")  # unknowns that it is part of
_MOST_ITEMS = 6  # with more minor losses than this, leaving out each one is not tried


def energy_mistakes(exercise: Exercise) -> Mistakes:
    """Yield the mistakes in the energy equation and the efficiencies that this exercise allows."""
    yield from _efficiency_mistakes(exercise)
    if "head_loss" not in exercise.right:
        return
    yield from _loss_mistakes(exercise)
    ends = exercise.problem.ends
    if anywhere(ends.rise != 0) or ends.slope is not None:
        what = "leaving out the change in elevation"
        yield Mistake("elevation-omitted", what, COMMON, rise_times(0.0))
        what = "giving the change in elevation the wrong sign"
        yield Mistake("elevation-sign", what, COMMON, rise_times(-1.0))
    if ends.pressure_drop is not None and anywhere(ends.pressure_drop != 0):
        yield from _omitted_or_wrong_sign("the pressure term", pressure_times)
    if not ends.cancel:
        what = "leaving out the velocity heads at the ends"
        yield Mistake("term-omitted", what, COMMON, with_ends(inlet=RESERVOIR, outlet=RESERVOIR))
        what = "giving the velocity heads at the ends the wrong sign"
        yield Mistake("term-sign", what, RARE, with_ends(inlet=ends.outlet, outlet=ends.inlet))
    for given in exercise.problem.machines:
        if given.head is not None and len(exercise.problem.machines) == 1:
            yield from _omitted_or_wrong_sign(
                f"the {given.role}'s head", lambda x: each_machine(lambda m: scaled(m, "head", x))
            )
    yield from _parallel_mistakes(exercise)


def _omitted_or_wrong_sign(term: str, times: Callable[[float], Change]) -> Mistakes:
    yield Mistake("term-omitted", f"leaving out {term}", OCCASIONAL, times(0.0))
    yield Mistake("term-sign", f"giving {term} the wrong sign", OCCASIONAL, times(-1.0))


def _loss_mistakes(exercise: Exercise) -> Mistakes:
    items = [loss for pipe in exercise.pipes for loss in pipe.losses]
    if items:
        code, bare = "minor-losses-omitted", each_pipe(lambda pipe: pipe._replace(losses=()))
        yield Mistake(code, "leaving out the minor losses", COMMON, bare)
        yield Mistake(
            "friction-omitted", "leaving out the pipe's friction", COMMON, length_times(0.0)
        )
    if 1 < len(items) <= _MOST_ITEMS:
        for item in items:
            yield Mistake(
                code, f"leaving out {item.label}", RARE, each_pipe(partial(_without, item))
            )
    asks_pressure = bool(exercise.own.keys() & {"p1", "p2"})
    has_other_terms = asks_pressure or exercise.unknown in _BESIDE_THE_LOSS
    if has_other_terms or exercise.unknown is None or not items:
        yield Mistake(
            "friction-omitted", "leaving out every loss", OCCASIONAL, all_losses_times(0.0)
        )
    if has_other_terms:
        yield Mistake(
            "term-sign", "giving the head loss the wrong sign", RARE, all_losses_times(-1.0)
        )


def _without(item: Loss, pipe: Pipe) -> Pipe:
    return pipe._replace(losses=tuple(loss for loss in pipe.losses if loss is not item))


def _efficiency_mistakes(exercise: Exercise) -> Mistakes:
    def efficiencies_to_power(pump: float, motor: float) -> Change:
        def change(machine: Machine) -> Machine:
            own, other = machine.efficiency, machine.motor_efficiency
            return machine._replace(
                efficiency=None if own is None else own**pump,
                motor_efficiency=None if other is None else other**motor,
            )

        return each_machine(change)

    if "shaft_power" not in exercise.right:
        return
    for code, what, weight, power in (
        ("efficiency-omitted", "leaving out the efficiency", COMMON, 0),
        ("efficiency-inverted", "using the reciprocal of the efficiency", COMMON, -1),
        ("formula-slip", "applying the efficiency twice", RARE, 2),
    ):
        yield Mistake(code, what, weight, efficiencies_to_power(power, 1))
        if "electrical_power" in exercise.right:
            yield Mistake(code, what, RARE, efficiencies_to_power(power, power))
            yield Mistake(
                code, f"{what} (for the motor)", weight / 2, efficiencies_to_power(1, power)
            )
        if "efficiency" in exercise.right:  # a system reports it, and may take it from a curve
            exponent = (1 - power) * (1 if "pump_head" in exercise.right else -1)
            reported = {"shaft_power": exercise.right["efficiency"] ** exponent}
            yield Mistake(code, what, weight, reported=reported)


def _parallel_mistakes(exercise: Exercise) -> Mistakes:
    if isinstance(exercise.problem, Line) or not any(
        s.kind == "parallel" for s in exercise.problem.segments
    ):
        return

    def with_losses_added(system: Any) -> Any:
        def changed(segment: Any) -> Any:
            if segment.kind != "parallel":
                return segment
            times = together(
                length_times(len(segment.branches)), minor_losses_times(len(segment.branches))
            )
            alone: Any = times(system._replace(segments=(segment,)))
            return alone.segments[0]

        return system._replace(segments=tuple(map(changed, system.segments)))

    def in_series(system: Any) -> Any:
        segments = []
        for segment in system.segments:
            if segment.kind != "parallel":
                segments.append(segment)
                continue
            for i, branch in enumerate(segment.branches):
                rise = 0.0 if i else segment.rise
                segments.append(segment._replace(branches=(branch,), rise=rise, is_group=False))
        return system._replace(segments=tuple(segments))

    code = "parallel-losses-added"
    yield Mistake(code, "adding up the losses of parallel branches", COMMON, with_losses_added)
    yield Mistake(code, "taking parallel branches as pipes in series", OCCASIONAL, in_series)
