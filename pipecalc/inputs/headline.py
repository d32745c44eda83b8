"""Choose which results are a command's main answer (its headline), from the options given."""

from pipecalc.catalog.names import normal
from pipecalc.inputs.needs import gives_only_gradient, is_measurement
from pipecalc.inputs.values import Values
from pipecalc.schema.alternatives import MANOMETERS, POINTS, RATES, TANKS
from pipecalc.schema.commands import Command
from pipecalc.schema.names import result_of
from pipecalc.schema.options import GRADIENTS
from pipecalc.schema.results import UNCERTAINTY

_MACHINES = (
    "pump_head",
    "turbine_head",
    "shaft_power",
    "pump_power",
    "turbine_power",
    "electrical_power",
    "annual_energy",
    "annual_cost",
)


def headline_of(command: Command, values: Values) -> list[str]:
    """Return the names of the results that are the main answer to this command."""
    names = list(GRADIENTS if answers_with_gradient(command, values) else command.headline)
    if seeks_greatest_power(command, values):
        names.insert(0, "flow")
    if "find" in values:
        from pipecalc.inputs.references import result_name
        from pipecalc.inputs.variables import name_to_find

        name = name_to_find(values, has_parts=command.has_segments)
        optima = [
            result_name(values.peek(goal).value) for goal in values.among("maximize", "minimize")
        ]
        return [*_headline_of_search(name, command, values), *optima]
    if command.has_segments and not names:
        names = ["required_head", "head_loss"] if "flow" in values else ["flow"]
        names += [
            "fill_time",
            "drain_time",
            *_MACHINES,
            *(["p1", "p2"] if "flow" in values and "closed" not in values else []),
        ]
    given = _names_counted_as_given(command, values, names)
    return [n for n in names if n not in given and result_of(n).only_with in ("", *given)]


def _headline_of_search(name: str, command: Command, values: Values) -> list[str]:
    """Return the name that `find` asks for, and the results that are shown with it."""
    if command.has_segments:
        if name.endswith(".speed"):
            return [name, name.removesuffix("speed") + "rotational_speed"]
        return [name]
    if "schedule" in values and "nps" not in values:
        return list(dict.fromkeys([name, "standard_nps", "standard_diameter"]))
    return [name]


def _names_counted_as_given(command: Command, values: Values, headline: list[str]) -> set[str]:
    """Return the names that were given, either directly or through an equivalent option."""
    given = values.names()
    if command.has_segments:
        given |= {"efficiency", "motor_efficiency"}
    # Any option of these groups counts as the first: tank_diameter counts as tank_area.
    given |= {ways[0][0] for ways in (TANKS, MANOMETERS, POINTS) if values.uses(ways)}
    if "energy_price" in given:
        given.add("hours")
    if "tank_area" in given:
        given.discard("volume")
    if command.is_meter:
        if values.uses(RATES):
            given.add("flow")
        if values.among("manometer", "differential_head", "p2"):
            given.add("pressure_drop")
    elif "law_friction_factor" in headline:
        given = given | {"length"} if is_measurement(values) else given - {"length"}
    return given


def columns_of(command: Command, values: Values, *, is_uncertain: bool = False) -> list[str]:
    """Return the columns for a table of many answers: the headline and the state of the flow."""
    names = headline_of(command, values)
    if "standard_diameter" in names:
        if "pe-sdr" in normal(str(values.text("schedule"))):  # PE pipe has no NPS
            names[names.index("standard_nps")] = "standard_outside_diameter"
        names += ["standard_velocity", "standard_head_loss"]
    elif command.question is None or command.question.unknown not in values:
        names += command.columns
    # A minor loss that is found adds to any that is given.
    names = [name for name in dict.fromkeys(names) if name not in values or name == values.sought]
    if is_uncertain or any(given.uncertainty for given in values):
        main = [name for name in headline_of(command, values) if not name.startswith("standard")]
        columns = []
        for name in names:
            columns.append(name)
            if name in main:
                columns.append(name + UNCERTAINTY)
        return columns
    return names


def answers_with_gradient(command: Command, values: Values) -> bool:
    """Whether a command that finds a head loss has no length, and so finds the gradient."""
    return command.infers_question and "head_loss" in command.finds and gives_only_gradient(values)


def seeks_greatest_power(command: Command, values: Values) -> bool:
    """Whether a turbine's power is asked for with a pipe but no flow, so the best flow is found."""
    is_for_turbine = command.infers_question and "turbine_power" in command.finds
    has_pipe = values.among("length", "k", "fitting") and "turbine_head" not in values
    return bool(is_for_turbine and has_pipe) and not values.uses(RATES)
