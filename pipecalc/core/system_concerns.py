"""The warnings of a solved system."""

from collections.abc import Iterator

from pipecalc.core import results as named
from pipecalc.core.concerns import (
    Concern,
    Concerns,
    cavitation_concern,
    ends_concern,
    exit_concern,
    fluid_concerns,
    notices_from,
    pipe_concerns,
)
from pipecalc.core.curves import Curve
from pipecalc.core.pipe import State
from pipecalc.core.problem import Problem, known
from pipecalc.core.solution import Notice
from pipecalc.core.system import Part, Station, SystemSolution
from pipecalc.vocabulary import Phrase

_MOST_NOTICES = 5  # of one code; a long line could have thousands


def system_notices(solved: SystemSolution, results: named.Results) -> list[Notice]:
    return _thinned(notices_from(_concerns(solved, results)))


def _concerns(solved: SystemSolution, results: named.Results) -> Concerns:
    system, problem = solved.system, solved.system.problem
    states = [state for through in solved.passages for state in through.states]
    speed = max((state.velocity for state in states), default=0.0)
    yield from fluid_concerns(problem.fluid, speed, results)
    for segment, through, part in zip(system.segments, solved.passages, solved.parts, strict=True):
        if segment.station is not None:
            yield from _station_concerns(segment.station, part, results["flow"])
        for state, branch in zip(through.states, part.branches or (part,), strict=False):
            for concern in _branch_concerns(state, branch, problem):
                yield concern._replace(phrase=Phrase("In {}: {}", branch.name, concern.phrase))
    piped = [pair for pair in zip(system.segments, solved.passages, strict=True) if pair[1].states]
    for segment, through in piped[-1:]:
        if problem.ends.outlet.basis == "reservoir":
            for (name, _), state in zip(segment.branches, through.states, strict=True):
                yield exit_concern(state, f'fitting = ["exit"] to {name}')
        if problem.rate is None and problem.head_loss is None:
            yield ends_concern(problem.ends, piped[0][1].states[0], through.states[0])
    yield from _cavitation(solved)


def _branch_concerns(state: State, part: Part, problem: Problem) -> Concerns:
    yield Concern(
        "transition-gap",
        state.in_gap,
        Phrase(
            "The head falls in the jump of f at Re = {:g}, so the flow is taken at that Re. "
            "It is uncertain there; --transition interpolate joins the two laws.",
            problem.model.laminar_limit,
        ),
    )
    yield from pipe_concerns(state, part.results, problem.fluid, problem.model)


def _station_concerns(station: Station, part: Part, flow: float) -> Concerns:
    curves = {
        "head": station.curve,
        "efficiency": station.efficiency,
        "NPSH": station.npsh_required,
    }
    for label, curve in curves.items():
        if isinstance(curve, Curve):
            yield Concern(
                "out-of-range",
                not curve.covers(flow / station.speed),
                Phrase(
                    "{} runs at {:flow}, but its {} curve spans only {:flow} to {:flow}, so it "
                    "was extrapolated. Add points to the curve, or choose another machine.",
                    part.name,
                    flow,
                    label,
                    curve.first * station.speed,
                    curve.last * station.speed,
                ),
            )
    if "npsh_required" in part.results:
        available, needed = part.results["npsh_available"], part.results["npsh_required"]
        yield Concern(
            "cavitation",
            available < needed,
            Phrase(
                "{} needs {:head} of NPSH and has {:head}. Lower the pump, or shorten or widen "
                "its suction line.",
                part.name,
                needed,
                available,
            ),
        )


def _cavitation(solved: SystemSolution) -> Iterator[Concern]:
    """At each node, on the side where the fluid is faster and its pressure lower."""
    fluid, model = solved.system.problem.fluid, solved.system.problem.model
    if fluid.density is None:
        return
    for i, node in enumerate(solved.nodes):
        pressure = known(node.pressure)
        place = f"the {node.name}"
        if 0 < i < len(solved.passages):
            place = f"the end of {node.name}"
            sides = [s.kinetic_head for p in solved.passages[i - 1 : i + 1] for s in p.states]
            faster = max(sides, default=0.0) - (node.egl - node.hgl)
            pressure -= fluid.density * model.gravity * max(faster, 0.0)
        yield cavitation_concern(place, pressure, fluid)


def _thinned(notices: tuple[Notice, ...]) -> list[Notice]:
    by_code: dict[str, list[Notice]] = {}
    for notice in notices:
        by_code.setdefault(notice.code, []).append(notice)
    kept = []
    for code, alike in by_code.items():
        kept += alike[:_MOST_NOTICES]
        if len(alike) > _MOST_NOTICES:
            kept.append(
                Notice(code, Phrase("The same in {} more places.", len(alike) - _MOST_NOTICES))
            )
    return kept
