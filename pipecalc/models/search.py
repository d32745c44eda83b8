"""Turn `find` into a search for a part's key or a top-level option of a system or network."""

from collections.abc import Callable

from pipecalc.core.kinds import Stated
from pipecalc.core.search.problem import Search
from pipecalc.core.target import Variable
from pipecalc.errors import not_none, require
from pipecalc.inputs.unknown import search_on
from pipecalc.inputs.values import FOUND, Values, checked_input, errors_about
from pipecalc.inputs.variables import (
    END_NAMES,
    ENERGY_BALANCE,
    Goal,
    goal_from,
    name_to_find,
    opening_for,
    read_goal,
    variable_for,
)
from pipecalc.models.model_file import ModelFile
from pipecalc.models.parts import has_part, key_named, settings_overridden_by, with_key_changed
from pipecalc.numerics.elementwise import Real
from pipecalc.schema.alternatives import TANKS, overridden_by
from pipecalc.schema.commands import SEGMENT_OPTIONS
from pipecalc.schema.options import GOALS, NUMERIC_OPTIONS, OPTIONS
from pipecalc.schema.part_keys import PUMP_KEYS
from pipecalc.schema.results import NODE_RESULTS, RESULTS
from pipecalc.units.quantity import Unit

_MANY_PARTS = 300


# Builds a file's problem. The last argument says that neither end's pressure is left free.
Build = Callable[[ModelFile, Values, bool], Stated]
# Gives the file and its top-level options with one value of the unknown in place.
Fill = Callable[[Values, Real], tuple[ModelFile, Values]]


def model_search(file: ModelFile, values: Values, build: Build) -> Search | None:
    """Build the search for the input that `find` names, or return None if it names a result."""
    name = name_to_find(values, has_parts=True)
    has_target = bool(values.among(*GOALS))
    values, goal = _split_inputs_and_goal(file, values)
    if _is_result(name, file, goal):
        require(
            goal is None, "a `target` is met by changing an input. Name that input with `find`."
        )
        require(not has_target, f"to find {name} at that flow, give `flow` in place of `target`.")
        return None
    if "." in name and not _is_end(name, file):
        variable, fill = _part_key(name, file)
    else:
        require(
            name != "pressure_drop" or len(values.among("p1", "p2")) < 2,
            "`p1` and `p2` fix the pressure drop, so it cannot be found. Leave one of them out.",
        )
        variable, fill = _top_level_option(name, file, values)
        values = values.without(overridden_by({name.partition(".")[0]}, values.names()))
    require(
        goal is not None or "flow" in values,
        f"to find {name}, give the `flow` that you need, or a `target`.",
    )
    is_costly = file.kind != "system" and sum(map(len, file.parts.values())) > _MANY_PARTS
    return search_on(
        variable._replace(takes_arrays=False, is_costly=is_costly),
        goal or ENERGY_BALANCE,
        values,
        lambda inputs, value: build(*fill(inputs, value), goal is None),
    )


def _split_inputs_and_goal(file: ModelFile, values: Values) -> tuple[Values, Goal | None]:
    """Return the inputs and the goal of the search.

    A target for a system's flow becomes an input. A head loss that is given together with a flow
    becomes the goal.
    """
    goal = read_goal(values)
    if goal is None and "flow" in values and "head_loss" in values:
        return values.without({"head_loss"}), goal_from(values["head_loss"], "head_loss")
    is_for_flow = (
        goal is not None
        and goal.is_value
        and goal.result.name == "flow"
        and not values.among("flow", "head_loss")
    )
    if goal is not None and is_for_flow and file.kind == "system" and not values.uses(TANKS):
        return values.adding(checked_input(OPTIONS["flow"], goal.value, goal.result.unit)), None
    return values, goal


def _is_result(name: str, file: ModelFile, goal: Goal | None) -> bool:
    """Return whether `name` is calculated by an ordinary solve, so that it needs no search."""
    key = name.rpartition(".")[2]
    is_only_result = key in RESULTS and key not in SEGMENT_OPTIONS | PUMP_KEYS.keys()
    if name.rpartition(".")[0].rpartition(".")[2] in ("valve", "equipment") and key in (
        "kv",
        "cv",
        "flow",
    ):
        is_only_result = file.kind == "network" and goal is None  # or else a fitting's parameter
    if goal is not None and key == "flow" and "." in name and file.kind == "network":
        return False  # the setting of a valve
    if file.kind != "system" and goal is None:
        message = (
            f"to find {name}, give a `target`, such as lowest_pressure=200kPa or main.flow=20L/s."
        )
        require(is_only_result or key in NODE_RESULTS, message)
        return True
    if "." in name:
        return not _is_end(name, file) and is_only_result
    is_input = name in file.command.options and name in NUMERIC_OPTIONS
    return not is_input or (name in ("flow", "head_loss", "pressure_drop") and goal is None)


def _is_end(name: str, file: ModelFile) -> bool:
    """Whether a name such as outlet.diameter is that of an end, and not of a part called outlet."""
    return name in END_NAMES and not has_part(name.partition(".")[0], file.parts)


def _part_key(name: str, file: ModelFile) -> tuple[Variable, Fill]:
    with errors_about(OPTIONS["find"], name):
        key = key_named(name, file.parts)
        require(bool(key.option.kinds), f"{key.option.name} is not a number.")
        message = "it is a whole number, so it cannot be searched for. Try each value with `sweep`."
        require(key.option.name not in ("count", "stages"), message)
    for setting in settings_overridden_by(key, file):
        is_lost = setting.is_swept or (setting.key != key.option.name)
        require(not is_lost, f"{name} is to be found, so {setting.name} cannot be given too.")
    variable = variable_for(name, key.option, usual=key.usual)

    def fill(inputs: Values, value: Real) -> tuple[ModelFile, Values]:
        given = checked_input(key.option, value, Unit("", variable.kind), FOUND)
        return with_key_changed(file, key, given, adds=True), inputs

    return variable, fill


def _top_level_option(name: str, file: ModelFile, values: Values) -> tuple[Variable, Fill]:
    opening = not_none(opening_for(name, values))
    return opening.variable, lambda inputs, value: (file, opening.fill(inputs, value))


def replaced_input_notes(file: ModelFile, values: Values) -> list[str]:
    """Say if a search replaces a value that was given beside the file, as it does one within it."""
    name = name_to_find(values, has_parts=True)
    if "." in name and not _is_end(name, file):
        key = key_named(name, file.parts)
        is_replaced = not key.option.repeats and any(settings_overridden_by(key, file))
    else:
        own = list(file.values)
        givens = (given for given in values if given.name == name and given not in own)
        is_replaced = any(not OPTIONS[given.name].repeats for given in givens)
    note = f"the value given for {name} is unused, since `find` asks for it."
    return [note] if is_replaced else []
