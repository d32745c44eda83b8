"""From a problem to its solution: the steps that one problem and an array of them share."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pipecalc.core import results as named
from pipecalc.core.concerns import Concern, law_concerns, notices_from, problem_concerns
from pipecalc.core.elementwise import Real, Truth, negate
from pipecalc.core.energy import Heads, heads_at
from pipecalc.core.equation import Equation
from pipecalc.core.friction import MAX_RELATIVE_ROUGHNESS, METHODS, TURBULENT_REYNOLDS
from pipecalc.core.inverse import find_unknown, standard_size, try_size
from pipecalc.core.iterate import iterate_friction
from pipecalc.core.pipe import (
    State,
    darcy,
    kinematics,
    lacks_wall,
    pipe_state,
    relative_roughness,
)
from pipecalc.core.problem import Model, Pipe, Problem, Solver, known
from pipecalc.core.solution import Candidate, History, Solution, refuse_by_raising
from pipecalc.errors import InputError, NoSolution
from pipecalc.vocabulary import RESULTS, Phrase

INVERSE_COMMANDS = ("flowrate", "diameter")
POWER_COMMANDS = ("pump-power", "turbine-power")


class Found(NamedTuple):
    problem: Problem
    results: named.Results
    concerns: list[Concern]
    state: State | None = None
    heads: Heads | None = None


class Single:
    """How one problem is worked: with a history, and stopping at the first obstacle."""

    history = History(Phrase("No iteration is needed: the energy equation gives it directly."))

    def refuse(self, condition: Truth, reason: str, explain: Callable[[], Phrase]) -> None:
        refuse_by_raising(condition, reason, explain)

    def friction(self, problem: Problem, pipe: Pipe, reynolds: Real | None) -> Real | None:
        """The f that iteration finds, or None where a formula gives it."""
        if why := _why_no_iteration(pipe, reynolds or 0.0, problem.model):
            self.history = History(Phrase("No iteration is needed: {}.", why))
            return None
        method, r = problem.model.method, relative_roughness(pipe)
        f, self.history = iterate_friction(method, known(reynolds), r, problem.solver)
        return f

    def unknown(self, equation: Equation) -> State:
        state, self.history = find_unknown(equation)
        return state

    def need_wall(self, condition: Truth, reynolds: Real | None) -> None:
        if condition:
            raise InputError(
                f"the flow is not laminar (Re is about {reynolds:.3g}), so the wall matters. Give "
                "--roughness (0.045mm), --material (commercial-steel, or smooth), "
                "--relative-roughness, --friction-factor or --hazen-williams."
            )


def _why_no_iteration(pipe: Pipe, reynolds: float, model: Model) -> str:
    method, wall = model.method, pipe.wall
    if not wall.follows_method:
        return "f is given" if wall.basis == "friction_factor" else "Hazen-Williams is explicit"
    if not reynolds:
        return "there is no flow"
    if reynolds < model.laminar_limit and not method.spans_laminar:
        return f"the flow is laminar, so f = {pipe.section.laminar_constant:.5g}/Re"
    if wall.basis == "unknown":
        return "there is no length for f to act on"
    if method.implicit is None:
        return f"{method.title} gives f explicitly"
    if model.interpolate and reynolds < TURBULENT_REYNOLDS:
        return "f is interpolated between the laminar and the turbulent law"
    return ""


def solve(problem: Problem) -> Solution:
    """Solve one problem. Raises NoSolution, or InputError if it turns out to need a wall."""
    way = Single()
    with within_floating_point():
        found = work(problem, way)
        results = in_order(found.results)
    history, state = way.history, found.state
    if problem.solver.name == "swamee-jain":
        history = _explicit_history(problem, found)
    regime = named.regime_of(state) if state else _bare_regime(problem, found.results)
    return Solution(
        found.problem,
        results,
        state,
        found.heads,
        regime,
        history,
        (*history.notices, *notices_from(found.concerns)),
        _candidates(problem, found.results),
    )


@contextmanager
def within_floating_point() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ArithmeticError, ValueError) as error:  # math's word for a logarithm of zero
        phrase = Phrase("these values overflow floating-point arithmetic. Check their units.")
        raise NoSolution("overflow", phrase) from error


def in_order(results: named.Results) -> named.Results:
    """The results in the order in which they are worked, provided that all are finite."""
    if not all(map(math.isfinite, results.values())):
        raise OverflowError
    return {name: results[name] for name in RESULTS if name in results}


def work(problem: Problem, way: Single) -> Found:
    command = problem.command
    if problem.solver.name == "swamee-jain":
        problem = _with_explicit_law(problem)
    if command == "friction" and not _has_velocity(problem):
        return _bare_friction(problem, way)
    if command not in ("flowrate", "headloss", *POWER_COMMANDS) or (
        any(machine.power is not None for machine in problem.machines) and problem.rate
    ):
        _refuse_zero_flow(problem, way)

    results: named.Results = {}
    state: State | None
    if command in INVERSE_COMMANDS:
        problem, state, results = _inverse(problem, way)
    else:
        problem, state = _forward(problem, way)
    flow = state.flow if state else known(problem.rate).value
    fluid, model = problem.fluid, problem.model
    results |= named.fluid_results(fluid) | named.flow_results(flow, fluid, problem.volume)
    if command in ("friction", "profile"):
        results |= named.state_results(known(state), fluid)
        if command == "profile":
            from pipecalc.core.profile import profile_results

            results |= profile_results(problem, known(state))
        return Found(problem, results, list(problem_concerns(problem, state, None, results)), state)

    if command in POWER_COMMANDS:
        from pipecalc.core.direct import find_machine_head

        problem = find_machine_head(problem, flow, state, way.refuse)
    heads = heads_at(problem, flow, state)
    results |= _line_results(problem, flow, state, heads)
    concerns = list(problem_concerns(problem, state, heads, results))
    return Found(problem, results, concerns, state, heads)


def _line_results(problem: Problem, flow: Real, state: State | None, heads: Heads) -> named.Results:
    fluid, model = problem.fluid, problem.model
    results: named.Results = {}
    if state is not None and problem.command in POWER_COMMANDS and problem.head_loss is not None:
        results = named.section_results(state.pipe.section) | {"velocity": state.velocity}
    elif state is not None:
        results = named.state_results(state, fluid) | named.loss_results(state)
    if state is not None or problem.head_loss is not None:
        results |= named.energy_results(heads, problem.ends, fluid, model)
    for machine in problem.machines:
        results |= named.head_results(machine.role, getattr(heads, machine.role), fluid, model)
    for machine in problem.machines[:1]:
        results |= named.power_results(machine, getattr(heads, machine.role), flow, fluid, model)
    return results


def _forward(problem: Problem, way: Single) -> tuple[Problem, State | None]:
    """The state where the flow and the section are given."""
    command, pipe, rate = problem.command, problem.pipe, known(problem.rate)
    fluid, model = problem.fluid, problem.model
    if pipe is None:
        return problem, None
    if command in POWER_COMMANDS and problem.head_loss is not None:
        return problem, pipe_state(pipe, rate, fluid, model, friction=0.0)
    if command == "roughness":
        from pipecalc.core.direct import find_roughness

        # A trace of roughness keeps the fully rough law, which has no smooth limit, finite.
        smooth = pipe._replace(wall=pipe.wall._replace(basis="relative_roughness", value=1e-99))
        state = find_roughness(problem, pipe_state(smooth, rate, fluid, model), way.refuse)
        return problem._replace(pipe=state.pipe), state

    reynolds = kinematics(pipe.section, rate, fluid.kinematic_viscosity)[2]
    state = pipe_state(pipe, rate, fluid, model, friction=way.friction(problem, pipe, reynolds))
    f_is_wanted = command in ("friction", "profile", "length")
    probe = state._replace(pipe=pipe._replace(length=1.0)) if f_is_wanted else state
    way.need_wall(lacks_wall(probe), reynolds)
    if command == "length":
        from pipecalc.core.direct import find_length

        state = find_length(problem, state, way.refuse)
        ends = problem.ends
        if ends.slope is not None:
            ends = ends._replace(rise=ends.slope * state.pipe.length, slope=None)
        problem = problem._replace(pipe=state.pipe, ends=ends)
    return problem, state


def _inverse(problem: Problem, way: Single) -> tuple[Problem, State, named.Results]:
    equation = Equation(problem)
    state = way.unknown(equation)
    way.need_wall(lacks_wall(state), state.reynolds)
    if problem.solver.name == "swamee-jain":
        from pipecalc.core.explicit import explicit_state

        state = explicit_state(equation, state)
    bore = state.pipe.section.diameter
    if not equation.finds_flow:
        way.refuse(
            state.relative_roughness >= MAX_RELATIVE_ROUGHNESS,
            "too-rough",
            lambda: Phrase(
                "the bore would be {:diameter}, less than twice the roughness of {:roughness}.",
                bore,
                state.relative_roughness * bore,
            ),
        )
    results = standard_size(equation, bore, way.refuse) if problem.standard_pipes else {}
    return problem._replace(pipe=state.pipe), state, results


def _refuse_zero_flow(problem: Problem, way: Single) -> None:
    undefined = {
        "friction": "no friction factor",
        "profile": "no velocity profile",
        "diameter": "no loss in a pipe of any diameter",
        "length": "no loss in a pipe of any length",
        "roughness": "no loss at any roughness",
    }.get(problem.command, "no head at which a machine has the given power")
    still = known(problem.rate).value == 0
    way.refuse(still, "zero-flow", lambda: Phrase("with zero flow there is {}.", undefined))


def _has_velocity(problem: Problem) -> bool:
    """Whether a friction problem has the section and the fluid that turn Re into a flow."""
    if known(problem.rate).basis != "reynolds":
        return True
    return problem.fluid.kinematic_viscosity is not None and _is_sized(known(problem.pipe))


def _is_sized(pipe: Pipe) -> bool:
    diameter = pipe.section.diameter
    return not (isinstance(diameter, float) and math.isnan(diameter))


def _bare_friction(problem: Problem, way: Single) -> Found:
    """f from Re and the wall alone."""
    _refuse_zero_flow(problem, way)
    pipe, reynolds, model = known(problem.pipe), known(problem.rate).value, problem.model
    r, laminar = relative_roughness(pipe), reynolds < model.laminar_limit
    if pipe.wall.basis == "unknown":
        way.need_wall(negate(laminar), reynolds)
    f = way.friction(problem, pipe, reynolds)
    if f is None:
        f = darcy(reynolds, r, pipe.section.laminar_constant, model, laminar)
    sized = _is_sized(pipe)
    results = {"reynolds": reynolds} | named.factor_results(f) | named.fluid_results(problem.fluid)
    results |= named.wall_results(pipe, r, sized=sized)
    results |= named.section_results(pipe.section) if sized else {}
    return Found(problem, results, list(law_concerns(pipe, reynolds, r, f, laminar, model)))


def _bare_regime(problem: Problem, results: named.Results) -> str | None:
    if "reynolds" not in results:
        return None
    if results["reynolds"] < problem.model.laminar_limit:
        return "laminar"
    return "transitional" if results["reynolds"] < TURBULENT_REYNOLDS else "turbulent"


def _candidates(problem: Problem, results: named.Results) -> tuple[Candidate, ...]:
    if "standard_diameter" not in results:
        return ()
    from pipecalc.core.equation import driven

    up_to = [size for size in problem.standard_pipes if size.bore <= results["standard_diameter"]]
    return tuple(try_size(driven(problem), size) for size in up_to[-2:])


def _with_explicit_law(problem: Problem) -> Problem:
    """Give the model the law, or for an inverse problem the range, of Swamee and Jain's forms."""
    from pipecalc.core.explicit import INVERSE_RANGES, LOSS_FORM

    method = METHODS["swamee-jain"] if problem.command == "friction" else LOSS_FORM
    if problem.command in INVERSE_COMMANDS:
        method = METHODS["colebrook"]._replace(
            name=LOSS_FORM.name,
            title="Swamee and Jain's explicit form",
            valid=INVERSE_RANGES[problem.command],
        )
    return problem._replace(model=problem.model._replace(method=method))


def _explicit_history(problem: Problem, found: Found) -> History:
    name = {
        "flowrate": "flow",
        "diameter": "diameter",
        "length": "length",
        "friction": "friction_factor",
        "profile": "friction_factor",
        "roughness": "roughness",
    }.get(problem.command, "head_loss")
    try:
        exact = solve(problem._replace(solver=Solver(), standard_pipes=()))
    except NoSolution:
        return History(Phrase("Swamee and Jain's explicit form; Colebrook has no solution here."))
    if exact.regime in ("laminar", "none") or exact.history.notices or not exact.results[name]:
        note = "Swamee and Jain's forms are for turbulent flow, so this is the exact answer. {}"
        return exact.history._replace(note=Phrase(note, exact.history.note))
    return History(
        Phrase(
            "No iteration is needed: Swamee and Jain's explicit form is {:+.2%} from "
            f"Colebrook's {{:{RESULTS[name].kind}}}.",
            found.results[name] / exact.results[name] - 1,
            exact.results[name],
        )
    )
