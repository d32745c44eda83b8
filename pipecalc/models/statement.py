"""Build a problem from a system or network file and the flags that were given with it."""

import re
from functools import partial

from pipecalc.core.kinds import Stated
from pipecalc.core.solve import Problem
from pipecalc.errors import InputError, errors_at, require
from pipecalc.inputs.site import at_site
from pipecalc.inputs.statement import Statement
from pipecalc.inputs.uncertain import uncertain_options
from pipecalc.inputs.values import Values, mentions
from pipecalc.models.model_file import ModelFile, Source, path_of
from pipecalc.models.system import build_system, read_system
from pipecalc.models.uncertain_parts import uncertain_inputs_in_parts
from pipecalc.schema.commands import SYSTEM, Command
from pipecalc.schema.option import Given
from pipecalc.schema.options import GOALS, PROBLEM_OPTIONS
from pipecalc.tables.text import text_encoding

_EPANET_NAME = r"(?i).*\.inp(?:\.txt)?"


def read_model(command: Command, source: Source, suite: str = "") -> ModelFile:
    """Read a system or network file. For an EPANET file, only record the path."""
    if command is SYSTEM:
        return read_system(source)._replace(suite=suite)
    if re.fullmatch(_EPANET_NAME, path_of(source), re.DOTALL):
        return ModelFile("epanet", path_of(source), Values({}), {})
    from pipecalc.models.network import read_network

    return read_network(source, suite)


def refuse_options(file: ModelFile, values: Values) -> None:
    """Refuse the options that this kind of file cannot take."""
    if file.kind != "epanet":
        require("encoding" not in values, "`encoding` is for an .inp file. Save TOML as UTF-8.")
    elif names := values.among(*PROBLEM_OPTIONS, "sweep"):
        raise InputError(
            f"{mentions(names)} cannot be used with an .inp file, because EPANET solves the file "
            "unchanged. Edit the file instead."
        )


def state_model(file: ModelFile, values: Values) -> Statement:
    """Build the problem in a file. `values` holds its top-level options merged with any flags."""
    refuse_options(file, values)
    values = values.recording_afresh()
    with errors_at(file.place, as_keys=True):
        if "set" in values:
            from pipecalc.models.parts import with_settings

            file = with_settings(file, values.all("set"))
        problem = _problem_or_search(file, values)
        uncertain = (
            *uncertain_options(values, partial(_problem_or_search, file)),
            *uncertain_inputs_in_parts(
                file.parts, lambda parts: _problem_or_search(file._replace(parts=parts), values)
            ),
        )
    notes = [*file.notes, *_kept_drop_notes(file, values)]
    if problem.kind == "search":
        from pipecalc.models.search import replaced_input_notes

        notes += replaced_input_notes(file, values)
    elif name := _given_unknown(values):
        notes.append(f"{name} is not solved for, since it is given. Leave it out to find it.")
    return Statement(
        command=file.command,
        problem=problem,
        values=at_site(values),
        in_parts=_part_inputs(problem),
        uncertain=uncertain,
        notes=tuple(notes),
        parts=file.parts,
    )


def _given_unknown(values: Values) -> str:
    """Return the name that `find` asks for, if the inputs already state that result."""
    name = values.sought
    has_both_ends = name == "pressure_drop" and len(values.among("p1", "p2")) == 2
    return name if name in values or has_both_ends else ""


def _kept_drop_notes(file: ModelFile, values: Values) -> list[str]:
    has_drop = any(given in list(file.values) for given in values if given.name == "pressure_drop")
    ends = [end for end in values.among("p1", "p2") if has_drop and end not in file.values]
    return [f"the file's pressure_drop still applies beside {end}." for end in ends]


def _problem_or_search(file: ModelFile, values: Values) -> Problem:
    if values.among("find", *GOALS):
        from pipecalc.models.search import model_search

        if (search := model_search(file, values, _build_problem)) is not None:
            return search
    return _build_problem(file, values)


def _build_problem(file: ModelFile, values: Values, ends_are_fixed: bool = False) -> Stated:
    if file.kind == "system":
        return build_system(file, values, ends_are_fixed=ends_are_fixed)
    if file.kind == "network":
        from pipecalc.models.network import build_network

        return build_network(file, values)
    from pipecalc.models.epanet.run import run_epanet

    return run_epanet(file.place, text_encoding(values))


def _part_inputs(problem: Problem) -> tuple[Given, ...]:
    """Return the inputs of the parts, from which a report learns the user's preferred units."""
    try:
        stated = problem.at(problem.variable.usual) if problem.kind == "search" else problem
    except InputError:
        return ()
    machines = (
        [x.machine for x in stated.links.machines.values()]
        if stated.kind == "network"
        else stated.machines
    )
    in_curves = (
        Given("curve", 0.0, kind, unit=unit) for x in machines for kind, unit in x.curve_units
    )
    return (*stated.remarks.part_inputs, *in_curves)
