"""Read a check suite: its cases, each with the defaults that apply to it."""

from collections.abc import Collection, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from pipecalc.catalog.names import normal
from pipecalc.errors import InputError, errors_at, listed, quoted, require
from pipecalc.inputs import rules
from pipecalc.inputs.overrides import inherited_from, overridden_defaults
from pipecalc.inputs.statement import Statement, read_options, state_problem
from pipecalc.inputs.values import Values, read_values
from pipecalc.models.model_file import ModelFile
from pipecalc.models.toml import (
    Table,
    name_in,
    normalise_keys,
    read_toml,
    refuse_other_kind_of_file,
    tables_in,
)
from pipecalc.schema.alternatives import (
    ALTERNATIVES,
    DENSITIES,
    PUMPS,
    RATES,
    SLOPES,
    TURBINES,
    VISCOSITIES,
)
from pipecalc.schema.commands import COMMANDS, NETWORK, SOLVING, SYSTEM, Command
from pipecalc.schema.names import did_you_mean
from pipecalc.schema.options import OPTIONS, PROBLEM_OPTIONS, TITLE_OPTIONS, names_in
from pipecalc.schema.results import ANNUAL_RESULTS, POWER_RESULTS

CASE_OPTIONS = {*PROBLEM_OPTIONS, "encoding", *names_in("Checks")} - {"compare"}
_PARTS = ("segment", "node", "link", "nodes", "links")
_KEYS = {*CASE_OPTIONS, "command", "file", *_PARTS}
_PROPERTIES = {name for (name,) in DENSITIES + VISCOSITIES}
# For results that are no inputs, the inputs that they follow from.
_SETTLED_BY = {
    **dict.fromkeys(("mass_flow", "normal_flow", "time"), RATES),
    **dict.fromkeys((*POWER_RESULTS, *ANNUAL_RESULTS, "pump_pressure_rise"), (*PUMPS, *TURBINES)),
}
CASE_COMMANDS = (*SOLVING, SYSTEM.name, NETWORK.name)


class Case(NamedTuple):
    """One case of a suite, not yet checked, with the suite's path and defaults."""

    file: str
    name: str
    table: Any
    defaults: Table

    def statement(self) -> Statement:
        """Build the case's problem.

        Input errors are raised here, not when the suite is read, so that the other cases still run.
        """
        own = normalise_keys(self.table, {*_KEYS, "name"})
        own.pop("name", None)
        name = own.pop("command", self.defaults.get("command"))
        require(isinstance(name, str), 'it needs a command, such as command = "headloss"')
        name = normal(name)
        if name not in CASE_COMMANDS:
            advice = did_you_mean(name, CASE_COMMANDS, f"It is one of {listed(CASE_COMMANDS)}.")
            raise InputError(f"no such command: {quoted(name)}. {advice}")
        command = COMMANDS[name]
        # Drop the defaults that the case overrides, and those that its command does not take.
        usable = command.options - overridden_defaults(own, own.get("schedule"), self.defaults)
        inherited = {key: value for key, value in self.defaults.items() if key in usable}
        for key in self.defaults.keys() & own.keys() & {"expect", "require", "set"}:
            own[key] = [*_as_list(self.defaults[key]), *_as_list(own[key])]
        if command.has_segments:
            statement = self._model_statement(command, inherited, own)
        else:
            for key in own.keys() & {"file", *_PARTS}:
                raise InputError(f'{key} belongs to command = "system" or "network"')
            inherited = _without_idle_temperature(inherited, own)
            unknown = normal(str(own.get("find", ""))).replace("-", "_")
            require(
                unknown not in inherited or OPTIONS[unknown].repeats,
                f"[defaults] gives {unknown}, so this case cannot find it. Move that default to "
                "the cases that need it.",
            )
            statement = state_problem(command, read_options(command, inherited | own))
        notes = _notes_on_defaults(statement, inherited, own)
        return statement._replace(notes=(*statement.notes, *notes))

    def _model_statement(self, command: Command, inherited: Table, options: Table) -> Statement:
        from pipecalc.models.statement import read_model, state_model

        require(
            "file" not in options or options.keys().isdisjoint(_PARTS),
            "it has both a file and parts of its own. Keep one; `set` can change a file's parts.",
        )
        path = options.pop("file", self.defaults.get("file"))
        source: Path | Mapping[str, Any] = {
            key: options.pop(key) for key in _PARTS if key in options
        }
        if not source:
            parts = "[[case.segment]]" if command is SYSTEM else "[[case.node]] and [[case.link]]"
            require(isinstance(path, str), f'a {command.name} needs file = "line.toml", or {parts}')
            require("\0" not in path, "the value of file is not a valid file name")
            source = Path(self.file).parent / path
        rules.check_names(command, options)  # report these errors before those in the file
        file = read_model(command, source, self.file).switched_off(options)
        inherited = _without_idle_temperature(inherited, {*options, *file.values.names()})
        if (inherited | options).get("closed", "closed" in file.values):  # a loop has no ends
            inherited = {key: x for key, x in inherited.items() if key not in ("inlet", "outlet")}
        additions = [key for key in inherited if key in PROBLEM_OPTIONS and key not in file.values]
        file = file._replace(shared_keys=frozenset(additions))
        flags = read_options(command, options)
        if command is NETWORK:
            file, inherited = _over_defaults(file, inherited)
        # What the case's own options leave of the file, and what the defaults then leave of that.
        own = inherited_from(file.values, flags)
        file = file.switched_off({k: v for k, v in inherited.items() if k in PROBLEM_OPTIONS})
        values = file.under(read_options(command, inherited | options))
        statement = state_model(file, values)
        notes = list(statement.notes)
        if changed := _overridden(own, values):
            notes.append(
                f"the suite's defaults override the system's own {listed(changed, 'and')}."
            )
        # An added input may replace what the file implies, such as a level pipe or a roughness.
        # Parts within the suite are written for its defaults, but may still imply their own flow.
        added = [name for name in values.among(*additions) if name not in flags]
        if added := [name for name in added if file.place or name in ("flow", "find")]:
            whole = f"{command.name}'s file" if file.place else command.name
            notes.append(f"the suite's defaults add {listed(added, 'and')} to the {whole}.")
        return statement._replace(notes=tuple(notes))


def _notes_on_defaults(statement: Statement, inherited: Table, own: Table) -> Iterator[str]:
    """Say where a default settles something that the case itself seems to determine."""
    has_ends = statement.command is SYSTEM or own.keys() & {*chain(*SLOPES), "p1", "p2"}
    if "head_loss" in inherited and has_ends:
        yield "the suite's default head_loss sets the loss, whatever this case's ends are."
    unknown = statement.values.sought
    ways = _SETTLED_BY.get(unknown) or next((x for x in ALTERNATIVES if (unknown,) in x), ())
    forms = {name for way in ways for name in way if name in inherited} - {"schedule"}
    problem = statement.problem
    is_measured = problem.kind == "line" and problem.unknown == "friction_factor"
    if forms and problem.kind != "search" and not is_measured:
        yield (
            f"{unknown} is not solved for: it follows from the suite's default "
            f"{listed(sorted(forms), 'and')}."
        )


def _without_idle_temperature(defaults: Table, own: Collection[str]) -> Table:
    """Drop a default temperature if the fluid is given only by its properties."""
    if "fluid" in {*defaults, *own} or _PROPERTIES.isdisjoint(own):
        return defaults
    return {key: value for key, value in defaults.items() if key != "temperature"}


def _over_defaults(file: ModelFile, defaults: Table) -> tuple[ModelFile, Table]:
    """Put a network's file over the defaults. Also return the defaults that are added to it."""
    inputs = defaults.keys() & set(PROBLEM_OPTIONS) - set(names_in("Unknown"))
    others = {key: value for key, value in defaults.items() if key not in inputs}
    if file.kind == "epanet":  # it takes no input, and a default `set` or `find` is refused
        return file, others
    below = read_options(NETWORK, {key: defaults[key] for key in inputs})
    others = {k: v for k, v in others.items() if k not in PROBLEM_OPTIONS or k not in file.values}
    return file._replace(values=inherited_from(below, file.values) | file.values), others


def _overridden(own: Values, used: Values) -> list[str]:
    """Name the inputs of a file that were dropped, or were given another value."""
    before, after = (
        {name: [given.value for given in givens] for name, givens in values.items()}
        for values in (own.only(PROBLEM_OPTIONS), used)
    )
    return [name for name in before if before[name] != after.get(name)]


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


class Suite(NamedTuple):
    """The contents of a suite's file."""

    cases: list[Case]
    title_block: Values
    is_windows_1252: bool  # whether its encoding was guessed


def read_suite(path: str) -> Suite:
    """Read a suite's cases, without yet checking them."""
    with errors_at(path, as_keys=True):
        tables, is_windows_1252 = read_toml(path)
        refuse_other_kind_of_file(tables, "check", path)
        document = normalise_keys(tables, ("defaults", "case", *TITLE_OPTIONS))
        title_block = read_values({key: document.get(key) for key in TITLE_OPTIONS})
        with errors_at("[defaults]"):
            defaults = normalise_keys(document.get("defaults", {}), _KEYS - set(_PARTS))
        cases = []
        for number, table in enumerate(tables_in(document, "case"), 1):
            with errors_at(f"case {number}"):
                cases.append(Case(path, name_in(table, f"case {number}"), table, defaults))
        return Suite(cases, title_block, is_windows_1252)
