"""The Python functions. Their typed signatures are generated, in __init__.pyi."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from functools import cache, partial
from inspect import Parameter, Signature
from itertools import combinations
from typing import TYPE_CHECKING, Any

from pipecalc.api.solution import Notice, Solution
from pipecalc.checks.notes import notes_on, unused_in_arrays, unused_input_notes
from pipecalc.checks.readings import is_head_in_inches, reading_notes
from pipecalc.checks.unchecked import unchecked
from pipecalc.core.line.problem import Line
from pipecalc.errors import InputError, errors_at, listed, not_none, quoted, require, spell_as_keys
from pipecalc.inputs.headline import headline_of
from pipecalc.inputs.rules import unknown_key
from pipecalc.inputs.statement import Statement, read_options, state_problem
from pipecalc.inputs.values import Values, read_value
from pipecalc.numerics.elementwise import is_array, shapes_in
from pipecalc.report.data import budget_data, details_data
from pipecalc.schema.commands import COMMANDS, NETWORK, SYSTEM, Command
from pipecalc.schema.option import Given
from pipecalc.schema.options import OPTIONS, PROBLEM_OPTIONS, names_in
from pipecalc.studies.answer import answer, solve_many, solve_with_spread, with_spread
from pipecalc.units.pint_values import from_pint
from pipecalc.units.quantity import Unit, read_unit, require_one_currency
from pipecalc.vocabulary import SI_UNIT, FlowWarning

if TYPE_CHECKING:
    from pipecalc.core.network.solution import NetworkSolution
    from pipecalc.core.system.solution import Part
    from pipecalc.report.answer import AnswerReport


_FILE_KEYWORDS = ("encoding", "sheet", "column", "keep")


def keywords_of(command: Command) -> list[str]:
    return [name for name in command.ordered_options if name in PROBLEM_OPTIONS]


def _read(command: Command, options: Mapping[str, Any]) -> Values:
    for name in options.keys() - {*PROBLEM_OPTIONS, *_FILE_KEYWORDS}:
        raise unknown_key(name, keywords_of(command))
    lists = {name: _as_array(name, raw) for name, raw in options.items() if _is_texts(name, raw)}
    return read_options(command, {**options, **lists})


def _is_texts(name: str, raw: Any) -> bool:
    """Whether a value is a list of quantities as text, for an option that takes only one."""
    if OPTIONS[name].repeats or not OPTIONS[name].kinds:
        return False
    is_list = isinstance(raw, list | tuple) or getattr(raw, "ndim", 0) == 1
    return is_list and len(raw) > 0 and all(isinstance(item, str) for item in raw)


def _as_array(name: str, texts: Iterable[str]) -> Given:
    """Read texts such as ["10 L/s", "40 m3/h"] as one array."""
    import numpy as np

    items = [read_value(OPTIONS[name], str(text)) for text in texts]
    first = items[0]
    for item in items:
        require(bool(item.kind), f"{name} is a list, so each item must be a quantity.")
        require(not item.uncertainty, f"{name} is a list, so its items cannot have a ±.")
        # These units also say what a number is measured from, which one array must share.
        has_datum = item.kind in ("gauge_pressure", "absolute_pressure", "normal_flow")
        require(
            item.kind == first.kind and (item.unit == first.unit or not has_datum),
            f"{name} mixes {quoted(first.text)} with {quoted(item.text)}. Give them in one unit.",
        )
    for pair in combinations({Unit(item.unit, item.kind) for item in items}, 2):
        require_one_currency(*pair)
    # A head in a small unit may get a note, so the array keeps that unit.
    shown = next(filter(is_head_in_inches, items), first)
    return shown._replace(value=np.array([item.value for item in items]), text="")


def _report_of(statement: Statement) -> "AnswerReport":
    from pipecalc.report.answer import AnswerReport

    with errors_at(as_keys=True):
        return AnswerReport(answer(statement), statement.values, statement.all_given)


def _notices(warnings: Iterable[FlowWarning]) -> list[Notice]:
    return [Notice(code, spell_as_keys(str(phrase))) for code, _, phrase in warnings]


def _single(statement: Statement) -> Solution[float]:
    solved, spread = solve_with_spread(statement)
    solution = Solution(
        solved.results,
        regime=solved.regime,
        iterations=list(solved.history.steps),
        warnings=_notices(solved.warnings),
        assumptions=list(map(str, solved.problem.remarks.assumptions)),
        notes=list(map(spell_as_keys, notes_on(statement, solved))),
        details=details_data(solved),
        _by_name=with_spread(solved.all_results, spread),
        _headline=headline_of(statement.command, statement.values),
        _make_report=cache(partial(_report_of, statement)),
        uncertainty=spread.uncertainty if spread else {},
    )
    if spread is not None:
        solution.details["uncertainty_budget"] = budget_data(
            spread, headline_of(statement.command, statement.values)
        )
    if solved.kind == "network":
        vars(solution).update(_network_parts(solved))
    elif solved.kind != "line":
        vars(solution).update(segments=list(map(_part, solved.parts)), nodes=list(solved.nodes))
    return solution


def _part(part: "Part") -> Solution[float]:
    return Solution(
        part.results, name=part.name, regime=part.regime, branches=list(map(_part, part.branches))
    )


def _network_parts(solved: "NetworkSolution") -> dict[str, list[Solution[float]]]:
    from pipecalc.core.network.solution import rows_of

    network = solved.problem
    links = zip(network.links.names, rows_of(solved.links), solved.regimes, strict=True)
    nodes = zip(network.nodes.names, rows_of(solved.nodes), strict=True)
    return {
        "links": [Solution(results, name=name, regime=regime) for name, results, regime in links],
        "nodes": [Solution(results, name=name) for name, results in nodes],
    }


def _shapes(values: Values) -> dict[str, tuple[int, ...]]:
    shapes = {given.name: given.value.shape for given in values if is_array(given.value)}
    if "target" in values and isinstance(values.peek("target").value, dict):
        from pipecalc.inputs.variables import read_goal

        for shape in shapes_in(read_goal(values)):
            shapes["target"] = shape
    return shapes


def _many(command: Command, values: Values, shapes: dict[str, tuple[int, ...]]) -> Solution[Any]:
    import numpy as np

    require("compare" not in values, "compare is for one problem, not for arrays")
    try:
        shape = np.broadcast_shapes(
            *shapes.values(), *(g.value.shape for g in values if is_array(g.value))
        )
    except ValueError:
        sizes = listed((f"{name} {shape}" for name, shape in shapes.items()), "and")
        raise InputError(f"the shapes of {sizes} do not broadcast") from None
    with np.errstate(all="ignore"):
        statement = state_problem(command, values)
    batch, spread = solve_many(statement, shape)
    warnings = [
        Notice(
            code,
            f"{np.count_nonzero(where)} of {where.size} elements; solve one alone for advice",
            where,
        )
        for code, where in batch.warned.items()
    ]
    assumptions = (
        list(map(str, batch.line.remarks.assumptions))
        if isinstance(statement.problem, Line)
        else []
    )
    notes = [
        *reading_notes(statement, batch.line, batch.results),
        *unused_input_notes(unused_in_arrays(statement, batch.line, batch.results)),
        *unchecked(batch.line, batch.results),
    ]
    return Solution(
        batch.results,
        warnings=warnings,
        assumptions=assumptions,
        notes=list(map(spell_as_keys, notes)),
        _statuses=batch.status,
        _headline=headline_of(statement.command, statement.values),
        _by_name=with_spread(batch.results, spread),
        uncertainty=spread.uncertainty if spread else {},
    )


def _as_keywords(help_text: str) -> str:
    return re.sub("--([a-z0-9-]+)", lambda match: match[1].replace("-", "_"), help_text)


def _function(name: str) -> Callable[..., Solution[Any]]:
    command = COMMANDS[name]

    def function(**options: Any) -> Solution[Any]:
        with errors_at(as_keys=True):
            values = _read(command, options)
            shapes = _shapes(values)
            return (
                _many(command, values, shapes)
                if shapes
                else _single(state_problem(command, values))
            )

    keywords = keywords_of(command)
    function.__name__ = function.__qualname__ = name.replace("-", "_")
    function.__doc__ = _as_keywords(
        f"{command.summary}.\n\n{command.description}\n\n"
        "A value is text with a unit, a pint quantity, or a number or NumPy array in SI.\n\n"
        + "\n".join(f"{keyword}: {OPTIONS[keyword].help}" for keyword in keywords)
    )
    parameters = [Parameter(keyword, Parameter.KEYWORD_ONLY, default=None) for keyword in keywords]
    function.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return function


headloss = _function("headloss")
flowrate = _function("flowrate")
diameter = _function("diameter")
length = _function("length")
roughness = _function("roughness")
friction = _function("friction")
pump_power = _function("pump-power")
turbine_power = _function("turbine-power")
profile = _function("profile")
meter = _function("meter")
solve = _function("solve")


def system(
    source: str | os.PathLike[str] | Mapping[str, Any], /, **options: Any
) -> Solution[float]:
    """Solve pipes in series and parallel, from a TOML file or a mapping of the same form.

    Keywords override the top-level keys. The solution also has `segments` and `nodes`.
    """
    return _from_file(SYSTEM, source, options)


def network(
    source: str | os.PathLike[str] | Mapping[str, Any], /, **options: Any
) -> Solution[float]:
    """Solve a network, from a TOML file, a mapping of the same form, or EPANET's .inp.

    Keywords override the top-level keys. The solution also has `links` and `nodes`, and gives any
    part's result as solution["main.flow"].
    """
    return _from_file(NETWORK, source, options)


def _from_file(command: Command, source: Any, options: Mapping[str, Any]) -> Solution[float]:
    from pipecalc.models.statement import read_model, state_model

    require(
        isinstance(source, str | os.PathLike | Mapping), f"{command.name} takes a path or a mapping"
    )
    with errors_at(as_keys=True):
        # The report is made later, and the caller may have changed a mapping by then.
        file = read_model(command, _copied(source)).switched_off(options)
        statement = state_model(file, file.under(_read(command, options)))
        why = f"only the command pipecalc {command.name} applies a file's checks"
        unused = unused_input_notes(dict.fromkeys(file.values.among(*names_in("Checks")), why))
        return _single(statement._replace(notes=(*statement.notes, *unused)))


def _copied(data: Any) -> Any:
    """Copy nested mappings and lists, but not the values in them."""
    if isinstance(data, Mapping):
        return {key: _copied(value) for key, value in data.items()}
    if type(data) is tuple:
        return tuple(map(_copied, data))
    return list(map(_copied, data)) if isinstance(data, list) else data


def fit(
    table: str | os.PathLike[str] | Mapping[str, Iterable[Any]],
    /,
    *,
    find: str | Iterable[str],
    **options: Any,
) -> Solution[float]:
    """Fit one unknown or two, such as a roughness, to a table of measurements.

    The table is a file, or columns by heading, as in {"flow [L/s]": [...], "head_loss [m]": [...]}
    or a pandas DataFrame. `details["intervals"]` has each unknown's 95% interval, with None for a
    side that the measurements do not limit. An unknown that they do not determine is no result.
    """
    from pipecalc.report.fit import FitReport
    from pipecalc.studies.fit_table import fit_answer, fit_table
    from pipecalc.tables.source import open_table

    command = COMMANDS["fit"]
    names = find.replace(",", " ").split() if isinstance(find, str) else list(find)
    with errors_at(as_keys=True), _as_file(table) as path:
        values = _read(command, options | {"find": names})
        require(
            not _shapes(values), "fit takes one value for each keyword. Put lists in the table."
        )
        with open_table(path, values) as source:
            fitted, notes = fit_table(source, values, names)
        found = fit_answer(command, fitted, values, notes)
    return Solution(
        dict(fitted.results),
        iterations=list(fitted.history.steps),
        warnings=_notices(fitted.warnings),
        assumptions=list(map(str, fitted.line.remarks.assumptions)),
        notes=list(map(spell_as_keys, notes)),
        details={"intervals": {e.variable.name: (e.low, e.high) for e in fitted.estimates}},
        uncertainty=not_none(found.spread).uncertainty,
        _headline=tuple(estimate.variable.name for estimate in fitted.estimates),
        _make_report=partial(FitReport, fitted, found, values, ""),
    )


@contextmanager
def _as_file(table: Any) -> Iterator[str]:
    """Write columns to a temporary file, so that one reader checks every table."""
    if isinstance(table, str | os.PathLike):
        yield os.fspath(table)
        return
    import csv
    import tempfile

    require(hasattr(table, "items"), "fit takes a path, or columns by heading")
    columns = [[heading, *_cells_of(heading, column)] for heading, column in table.items()]
    require(len(set(map(len, columns))) == 1, "the columns must all have the same length")
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "table.csv")
        with open(path, "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(zip(*columns, strict=True))
        yield path


def _cells_of(heading: str, column: Any) -> list[Any]:
    """Return a column's cells. A pint quantity becomes text in SI, with every digit."""
    if isinstance(column, Mapping):  # by row label, as a DataFrame's to_dict() gives it
        raise InputError(f"the column {quoted(heading)} is a mapping. Give its values as a list.")
    is_list = isinstance(column, Iterable) and not isinstance(column, str | bytes | Set)
    require(is_list, f"the column {quoted(heading)} must be a list or an array of values.")
    return [_as_text(heading, cell) if hasattr(cell, "m_as") else cell for cell in column]


def _as_text(heading: str, quantity: Any) -> str:
    require(
        heading in OPTIONS and bool(OPTIONS[heading].kinds),
        f"the column {quoted(heading)} holds pint quantities, so its heading must be a keyword "
        "with no unit, such as flow or head_loss.",
    )
    value, unit = from_pint(quantity, OPTIONS[heading].kinds)
    if unit.label:  # it gets a note, as it would in a file
        return f"{read_unit(unit.label, (unit.kind,)).from_si(float(value))!r} {unit.label}"
    return f"{float(value)!r} {SI_UNIT[unit.kind]}"
