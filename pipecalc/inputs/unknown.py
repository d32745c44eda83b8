"""Turn `find` into a problem, which is solved by a direct method or else by a search."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pipecalc.core.line.problem import Line
from pipecalc.core.search.problem import Search
from pipecalc.core.target import Variable
from pipecalc.errors import Misfit, MissingInput, mention, not_none, require
from pipecalc.inputs import rules
from pipecalc.inputs.build.line import (
    CheckedLine,
    build_line,
    check_line,
    line_inputs,
    rebuild_line,
)
from pipecalc.inputs.build.model import build_solver
from pipecalc.inputs.needs import (
    RESISTANCE,
    given_rate_names,
    has_available_head,
    has_fixed_available_head,
    is_measurement,
    needs_of,
    needs_search,
)
from pipecalc.inputs.normalise import normalised
from pipecalc.inputs.references import Reference
from pipecalc.inputs.values import Values, checked_input, mentions
from pipecalc.inputs.variables import (
    ENERGY_BALANCE,
    Goal,
    Opening,
    goal_from,
    opening_for,
    read_goal,
)
from pipecalc.numerics.elementwise import Real
from pipecalc.physics.machines import ROLES
from pipecalc.schema.alternatives import (
    DENSITIES,
    PUMPS,
    SECTIONS,
    TANKS,
    TURBINES,
    VISCOSITIES,
    WALLS,
)
from pipecalc.schema.names import label_of
from pipecalc.schema.option import Given
from pipecalc.schema.options import GOALS, GRADIENTS, OPTIONS, names_in
from pipecalc.schema.questions import SUPPLIED_BY_UNKNOWN, Question, UnknownName
from pipecalc.schema.results import POWER_RESULTS, RESULTS
from pipecalc.units.quantity import Unit

if TYPE_CHECKING:
    from pipecalc.core.kinds import Stated

# The unknowns that have their own solution method, under each name that `find` accepts for them.
_DIRECT_UNKNOWNS: dict[str, UnknownName] = {
    **dict.fromkeys(("flow", "velocity", "reynolds"), "flow"),
    **dict.fromkeys(("diameter", "radius"), "diameter"),
    "length": "length",
    **dict.fromkeys(("roughness", "relative_roughness"), "roughness"),
    **dict.fromkeys(("pump_head", "pump_power"), "pump_head"),
    **dict.fromkeys(("turbine_head", "turbine_power"), "turbine_head"),
}
# The results that the energy equation gives directly. When one of them is asked for, only a head
# loss can serve as the available head.
_AT_ENDS = (
    "pressure_drop",
    "manometer",
    "p1",
    "p2",
    "npsh_available",
    "driving_head",
    "required_head",
)
_PROPERTIES = tuple(way[0] for way in DENSITIES + VISCOSITIES)
_RATE_NAMES = ("flow", "velocity", "reynolds")
_MEASURED = ("friction_factor", "fanning_factor", "law_friction_factor", "friction_deviation")


def line_for(name: str, values: Values) -> Line | Search:
    """Build the problem that finds an input or a result: a line to solve directly, or a search."""
    goal = read_goal(values)
    if name in values and not OPTIONS[name].repeats:
        raise Misfit(f"{mention(name)} is given, so there is nothing to find. Leave it out.")
    if (
        goal is not None
        and goal.is_value
        and (given := _target_as_input(goal, name, values)) is not None
    ):
        values, goal = values.adding(given), None
        _refuse_idle_target(name, given, values)
    opening = opening_for(name, values)
    if (
        goal is None
        and name in _MEASURED
        and is_measurement(values)
        and _can_measure_friction(values)
    ):
        return _direct_line(Question(name, "friction_factor", opens_reservoir=True), values)
    if goal is not None:
        opening = opening or _only_missing_input(goal.result.name, values)
        return _search(opening, goal, values)
    if opening is None or _follows_from_inputs(name, values):
        return _line_for_result(name, values)
    if surplus := _surplus_input(name, opening, values):
        surplus_name, goal = surplus
        search = _search(opening, goal, values.without({surplus_name}))
        return _with_free_end_stated(search, surplus_name) if _is_driven(name, values) else search
    is_direct = name in _DIRECT_UNKNOWNS and not needs_search(name, values)
    if is_direct and not _is_loss_known(name, values):
        return _direct_line(Question(name, _DIRECT_UNKNOWNS[name], opens_reservoir=True), values)
    values, goal = _head_loss_as_goal(values, opening)
    return _search(opening, goal or ENERGY_BALANCE, values)


def _refuse_idle_target(name: str, target: Given, values: Values) -> None:
    """Refuse a target for the loss, if the other inputs leave nothing that could meet it."""
    if target.name not in ("head_loss", "pressure_drop"):
        return
    if _follows_from_inputs(name, values):
        is_settled = not _question_for(name, values).is_driven
    else:
        opening = opening_for(name, values)
        is_settled = opening is not None and _surplus_input(name, opening, values) is not None
    if is_settled:
        raise Misfit(
            f"{name} follows from the other inputs, so it cannot meet a `target`. Leave out the "
            "target, or an input that determines it."
        )


def _can_measure_friction(values: Values) -> bool:
    """Whether the flow, the section and the length are given, so that a loss determines f."""
    return (
        bool(normalised(values).among("length", "gradient"))
        and values.without({"schedule"}).uses(SECTIONS)
        and bool(given_rate_names(values))
        and not values.among("friction_factor", "fanning_factor")
    )


def _direct_line(question: Question, values: Values) -> Line:
    """Build a line that is solved without a search."""
    checked_line = check_line(question, values)
    _refuse_surplus_loss(checked_line)
    _refuse_unclear_required_head(checked_line)
    return build_line(checked_line)


def _refuse_surplus_loss(checked_line: CheckedLine) -> None:
    """Refuse a loss or a pressure difference that the line's own losses would contradict."""
    question, values, needs = checked_line
    if question.unknown != "pressure_drop" or question.is_driven:
        return
    has_pipe = values.among(*RESISTANCE[1:])
    surplus = {
        "losses": values.among("head_loss", "gradient", "pressure_drop"),
        "friction": values.among("gradient"),
        "known-loss": values.among("head_loss" if has_pipe else "pressure_drop"),
    }
    for name in surplus.get(needs.scope, ()):
        raise Misfit(
            f"the line is fully given, so {mention(values.peek(name).name)} is one input too many. "
            "Leave it out, or find an input that it determines, such as k or rise."
        )


def _refuse_unclear_required_head(checked_line: CheckedLine) -> None:
    """Refuse to find the head to be added beside a gradient, or beside a pipe and its loss."""
    question, values, needs = checked_line
    if question.asked != "required_head":
        return
    if "gradient" in values:
        raise Misfit(
            "required_head is a head for the whole line, so it cannot be found from a gradient. "
            "Give the `length`, and the `rise` or the pressures that drive the flow."
        )
    if needs.scope == "known-loss" and (pipe := values.among(*RESISTANCE[1:])):
        raise Misfit(
            f"{mention(values.peek('head_loss').name)} is taken as the total loss here, so "
            f"{mentions(pipe)} would not be counted. Give either the loss or the pipe."
        )


def _refuse_uncounted_losses(checked_line: CheckedLine) -> None:
    """Refuse minor losses if a head loss that was given is taken as the total loss."""
    values = checked_line.values
    if checked_line.needs.scope == "known-loss" and (
        losses := values.among(*names_in("Minor losses"))
    ):
        raise Misfit(
            f"{mention(values.peek('head_loss').name)} is taken as the total loss here, so "
            f"{mentions(losses)} would not be counted. Give the total loss alone, or give the "
            "pipe's roughness in its place."
        )


def _is_complete(question: Question, values: Values) -> bool:
    return not needs_of(*line_inputs(question, values)).missing


def _question_for(name: str, values: Values) -> Question:
    """Choose the question that gives a result.

    The result is calculated forwards if the inputs are enough. Otherwise the missing input is found
    first.
    """
    forward = Question(name, opens_reservoir=True)
    roles = [role for role in ROLES if values.among(f"{role}_head", f"{role}_power")]
    if "machine_head" in needs_of(*line_inputs(forward, values)).used:
        role = "turbine" if name.startswith("turbine") or roles == ["turbine"] else "pump"
        head = _DIRECT_UNKNOWNS[f"{role}_head"]
        is_duty = head in values and not values.among(*RESISTANCE, "head_loss")
        if is_duty or role not in roles:
            return forward._replace(unknown=head)
    is_driven = (
        normalised(values).among("head_loss", "gradient")
        if name in _AT_ENDS
        else has_available_head(values)
    )
    unknown = _first_missing(values) if is_driven else None
    if unknown is None:
        return forward
    # If a pipe is given too, a head loss is the available head and not a known loss.
    must_drive = (
        has_fixed_available_head(values) and values.among(*RESISTANCE) and unknown != "length"
    )
    is_sizing = "max_velocity" in values or name.startswith("standard")
    if not (must_drive or is_sizing) and _is_complete(forward, values):
        return forward
    driven = forward._replace(unknown=unknown)
    return driven if _is_complete(driven, values) or not _is_complete(forward, values) else forward


def _first_missing(values: Values) -> UnknownName | None:
    """Return the first of the flow, the diameter and the length that has to be found."""
    if not given_rate_names(values):
        return "flow"
    if not values.without({"schedule"}).uses(SECTIONS) and len(given_rate_names(values)) < 2:
        return "diameter"
    return "length" if "length" not in values and values.uses(WALLS) else None


def _line_for_result(name: str, values: Values) -> Line:
    """Build the line for a name that is a result of the inputs."""
    question = _question_for(name, values)
    has_length = bool(normalised(values).among("length", "gradient"))
    is_measured = has_fixed_available_head(values) and has_length and not values.uses(WALLS)
    if (
        is_measured
        and question.unknown == "pressure_drop"
        and "friction_factor"
        in needs_of(*line_inputs(question, values.without({"head_loss", "pressure_drop"}))).used
    ):
        # The loss and the flow give f without a roughness, and the other results follow from f.
        question = question._replace(unknown="friction_factor")
    return _direct_line(question, values)


def _follows_from_inputs(name: str, values: Values) -> bool:
    """Whether a name that could be an input is, in this problem, a result of the other inputs."""
    if name not in RESULTS:
        return False
    if name in _AT_ENDS:
        return True
    if name == "head_loss":
        return bool(values.among(*RESISTANCE)) or not has_available_head(values)
    if name in ("diameter", "radius"):
        return values.without({"schedule"}).uses(SECTIONS)
    if name in _RATE_NAMES:
        return bool(given_rate_names(values))
    if name in _PROPERTIES:
        equivalents = DENSITIES if name == "density" else VISCOSITIES
        is_settled = has_fixed_available_head(values) or len(values.among(*_RATE_NAMES)) > 1
        is_named = bool(values.among("fluid", "temperature")) or not has_available_head(values)
        return values.uses(equivalents) or (is_named and not is_settled)
    if name in ("roughness", "relative_roughness"):
        return bool(values.among("roughness", "relative_roughness", "material"))
    if name in ("friction_factor", "fanning_factor"):
        return (
            values.uses(WALLS)
            or not has_available_head(values)
            or not normalised(values).among("length", "gradient")
        )
    return name == "alpha" and not has_fixed_available_head(values)


def _is_loss_known(name: str, values: Values) -> bool:
    """Whether the head loss is a known term of Bernoulli's equation.

    It is a known term if no pipe is given and another input gives the available head.
    """
    others = values.without({"head_loss"})
    is_loss = "head_loss" in normalised(values) and not values.among(*RESISTANCE)
    return is_loss and has_available_head(others) and _DIRECT_UNKNOWNS[name] in ("flow", "diameter")


def _surplus_input(name: str, opening: Opening, values: Values) -> tuple[str, Goal] | None:
    """Find an input that the other inputs and the unknown determine, to use as the target.

    Return the name of that input and the target, or None if there is no such input.
    """
    filled = opening.fill(values, opening.variable.usual)
    rates = values.among(*_RATE_NAMES)
    is_sized = filled.without({"schedule"}).uses(SECTIONS)
    if len(rates) > 1 and is_sized and name not in ("diameter", "radius"):
        return rates[-1], goal_from(values[rates[-1]], rates[-1])
    for result in values.among("friction_factor", "fanning_factor", "relative_roughness"):
        if len(walls := filled.among(*names_in("Roughness"))) > 1:
            if _is_driven(name, values):
                raise Misfit(f"{mentions(walls)} each give the friction factor. Keep one.")
            return result, goal_from(values[result], result)
    for role in ROLES:
        head, power = f"{role}_head", f"{role}_power"
        if head in filled and power in values:
            if filled.uses(PUMPS) and filled.uses(TURBINES):
                if head in values:
                    raise Misfit(f"{mentions([head, power])} both describe the {role}. Keep one.")
                return power, goal_from(values[power], power)
            result = "shaft_power" if "efficiency" in filled else "hydraulic_power"
            return power, goal_from(values[power], result)
    return None


def _is_driven(name: str, values: Values) -> bool:
    """Whether the unknown is a flow or a bore, and there is an available head that could set it."""
    return _DIRECT_UNKNOWNS.get(name) in ("flow", "diameter") and has_available_head(values)


def _with_free_end_stated(search: Search, surplus: str) -> Search:
    """Say that an input, and not the available head, determines the unknown."""

    def build(items: tuple[Any, ...], value: Real) -> "Stated":
        line = search.build(items, value)
        line.remarks.assume(
            "The {} is that which gives the stated {}. It does not follow from the available head",
            *(label_of(name).lower() for name in (search.variable.name, surplus)),
        )
        return line

    return search._replace(build=build)


def _head_loss_as_goal(values: Values, opening: Opening) -> tuple[Values, Goal | None]:
    """Make the head loss the target if a pipe is given. With no pipe, it stays a known term."""
    has_pipe = opening.fill(values, opening.variable.usual).among(*RESISTANCE)
    if "head_loss" not in normalised(values) or not has_pipe:
        return values, None
    rules.check_drive(values, is_inverse=True)
    return values.without({"head_loss"}), goal_from(values["head_loss"], "head_loss")


def _target_as_input(goal: Goal, name: str, values: Values) -> Given | None:
    """Convert a target to an ordinary input where possible, which may avoid a search."""
    result, kind = goal.result.name, goal.result.unit.kind
    require(result != name, "`target` and `find` name the same thing. Find an input that sets it.")
    option = {"mass_flow": "flow", "pressure_loss": "head_loss"}.get(result, result)
    if kind in GRADIENTS:
        option = "head_loss"
    if option in values and kind not in GRADIENTS:
        raise Misfit(f"{mention(option)} is given, so it cannot be a target too. Keep one.")
    name = "diameter" if name.startswith("standard") else name
    sizes_bore = name in ("diameter", "radius") and not has_available_head(values)
    is_rate = (
        option in _RATE_NAMES
        and name not in _RATE_NAMES
        and not values.uses(TANKS)
        and (not given_rate_names(values) or sizes_bore)
    )
    is_drive = (
        option in ("head_loss", "pressure_drop")
        and _DIRECT_UNKNOWNS.get(name) in SUPPLIED_BY_UNKNOWN
    )
    other_drives = values.among(
        "head_loss", "pressure_drop", "manometer", "p1", "p2", *names_in("Pumps and turbines")
    )
    if is_rate or option == "depth" or (is_drive and not other_drives):
        return checked_input(OPTIONS[option], goal.value, goal.result.unit)
    return None


def _only_missing_input(target: str, values: Values) -> Opening:
    """Choose the only missing input as the unknown, when `find` names a result with a target."""
    missing = needs_of(*line_inputs(Question(target), values)).missing
    inputs = {"rate": "flow", "section": "diameter", "length": "length"}
    if len(missing) != 1 or not missing <= inputs.keys():
        raise Misfit("a `target` is met by changing an input. Name that input with `find`.")
    return not_none(opening_for(inputs[next(iter(missing))], values))


def _search(opening: Opening, goal: Goal, values: Values) -> Search:
    """Check that all the other inputs are given, and build the search for the unknown."""
    variable, fill = opening
    sample = fill(values, variable.usual)
    if variable.name in ("diameter", "radius") and (
        sizing := values.among("schedule", "max_velocity")
    ):
        has_own_command = "depth" not in values and not values.uses(TANKS)
        raise Misfit(
            f"{mentions(sizing)} cannot go with a search for the bore. Leave it out"
            + (", or state the problem for: pipecalc diameter" if has_own_command else ".")
        )
    question = Question("required_head", opens_reservoir=variable.name != "p1")
    if goal is not ENERGY_BALANCE:
        question = _question_for(goal.result.name, sample)._replace(opens_reservoir=True)
    if (
        goal.sense > 0
        and question.unknown == "pump_head"
        and not sample.uses(PUMPS)
        and goal.result.name in POWER_RESULTS
    ):
        question = question._replace(unknown="turbine_head")  # nobody wants a pump's greatest power
    try:
        checked_line = check_line(question, sample)
    except MissingInput as error:
        if "drive" in error.missing:
            advice = "or, in place of the available head, `target` (such as velocity=2m/s)"
            error.args = (f"{error}\n  {advice}",)
        else:
            error.args = (f"to find {variable.name}, every other input must be known; {error}",)
        raise
    _refuse_uncounted_losses(checked_line)
    _refuse_surplus_loss(checked_line)
    if goal is not ENERGY_BALANCE:
        _refuse_unclear_required_head(checked_line)
    needs = checked_line.needs
    if goal is ENERGY_BALANCE and "gradient" in checked_line.values:
        goal = Goal(Reference("required_head", Unit("", "head_gradient")), 0.0)
    return search_on(
        variable, goal, values, lambda inputs, x: rebuild_line(question, fill(inputs, x), needs)
    )


def search_on(
    variable: Variable, goal: Goal, values: Values, build: Callable[[Values, Real], "Stated"]
) -> Search:
    """Build a search for the value of `variable` that meets the goal.

    The solver options apply to the search itself. Each trial is solved to full accuracy.
    """
    inputs = values.without({"find", *GOALS, *names_in("Solver", "Checks", "Output")})
    if values.text("solver") in ("swamee-jain", "hardy-cross"):  # these apply to each trial
        inputs = inputs.adding(values["solver"])
    if values.text("solver") == "hardy-cross":
        values = values.without({"solver"})
    return Search(
        variable=variable,
        target=goal.target(),
        givens=inputs.items(),
        build=lambda items, value: build(inputs.with_items(items), value),
        solver=build_solver(values),
    )
