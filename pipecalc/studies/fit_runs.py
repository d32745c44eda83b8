"""Read a table of measured runs, and predict the loss of each for trial values of the unknowns."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from pipecalc.core.arrays import solve_arrays
from pipecalc.core.line.problem import Line
from pipecalc.core.many import results_of
from pipecalc.core.solve import solve
from pipecalc.errors import InputError, errors_at, mention, not_none, quoted, require
from pipecalc.inputs import rules
from pipecalc.inputs.build.fluid import as_head
from pipecalc.inputs.build.line import check_line, rebuild_line
from pipecalc.inputs.needs import (
    Needs,
    given_rate_names,
    has_available_head,
    has_fixed_available_head,
)
from pipecalc.inputs.normalise import normalised
from pipecalc.inputs.references import result_name
from pipecalc.inputs.stacking import form_of, stacked_values
from pipecalc.inputs.uncertain import shifted_by_uncertainty
from pipecalc.inputs.values import Values, errors_about
from pipecalc.inputs.variables import Opening, opening_for
from pipecalc.numerics.columns import Array
from pipecalc.schema.alternatives import DENSITIES, SLOPES, VISCOSITIES, overridden_by
from pipecalc.schema.commands import COMMANDS
from pipecalc.schema.names import KEY_SYNONYMS
from pipecalc.schema.option import Given
from pipecalc.schema.options import OPTIONS, PROBLEM_OPTIONS, names_in
from pipecalc.schema.questions import Question
from pipecalc.studies.empty_cells import missed_readings
from pipecalc.tables.columns import read_layout
from pipecalc.tables.headings import read_heading
from pipecalc.tables.preview import positions_named
from pipecalc.tables.rows import override_notes, row_values
from pipecalc.tables.source import TableSource
from pipecalc.tables.summaries import measured_rows
from pipecalc.tables.uncertainties import inputs_with_uncertainties, uncertainty_columns
from pipecalc.units.uncertainty import has_uncertainty
from pipecalc.vocabulary import FlowWarning

_MOST_ROWS = 100_000
_FACTORS = ("friction_factor", "fanning_factor")
_PROPERTIES = set(chain(*DENSITIES, *VISCOSITIES))
_PLOTTED = ("flow", "velocity", "reynolds", "measured", "measured_factor")
_NUDGE = 1e-5  # of an uncertainty, to find a derivative


class Run(NamedTuple):
    """One measurement, read from one row of the table."""

    row: int
    values: Values  # its inputs, with the measurement as a head loss or a pressure difference
    factor: float | None = None  # the Darcy friction factor, if that is what was measured
    uncertain: tuple[Given, ...] = ()  # the row's own cells that have an uncertainty


def read_unknowns(names: Sequence[str], flags: Values) -> list[Opening]:
    """Check the one or two unknowns that --find names, and prepare each to take trial values."""
    require(
        0 < len(names) < 3,
        "`find` takes one unknown, or two: roughness, k, hazen_williams, viscosity.",
    )
    openings = []
    for typed in names:
        with errors_about(OPTIONS["find"], typed):
            name = result_name(KEY_SYNONYMS.get(typed, typed))
            opening = (
                opening_for(name, flags) if "." in name or name in COMMANDS["fit"].options else None
            )
            require(
                opening is not None,
                "it is not an input that can be fitted. Name an input such as roughness or k.",
            )
        require(
            name not in flags or OPTIONS[name].repeats,
            f"{mention(name)} is given, so there is nothing to fit.",
        )
        openings.append(not_none(opening))
    require(
        len({opening.variable.name for opening in openings}) == len(names),
        "`find` names one unknown twice.",
    )
    return openings


def read_runs(
    source: TableSource, flags: Values, unknowns: Collection[str]
) -> tuple[list[Run], list[str]]:
    """Read the measured runs from a table, and return them with notes on how they were read."""
    command = COMMANDS["fit"]
    found = tuple(name for name in unknowns if name in OPTIONS and not OPTIONS[name].repeats)
    table = source.preview(
        command._replace(options=command.options - set(found), finds=found), flags
    )
    spreads = uncertainty_columns(table)
    layout = read_layout(table, reserved=[column.position for column in spreads])
    for position in layout.passed.keys() - set(positions_named(table, "keep")):
        why = "fit is only for pipes that run full. To ignore this column, name it with `keep`."
        with errors_at(f"column {quoted(table.headings[position])}"):
            require(read_heading(table.headings[position]).options != ("depth",), why)
    shared = flags.only(PROBLEM_OPTIONS).without({"find"})
    rows = measured_rows(source, _MOST_ROWS, are_repeats=True)
    columns = {column.option.name for column in layout.columns}
    stated, notes = columns | flags.names(), [*layout.notes]
    if (
        "temperature" in stated
        and not stated & {"fluid", *_PROPERTIES}
        and _PROPERTIES & {*unknowns}
    ):
        shared = shared.adding(Given("fluid", "water"))
        notes.append("the properties that are not fitted are those of water. If not, give them.")
    runs, blank = [], []
    overridden: dict[str, str] = {}
    for number, row in rows:
        with errors_at(f"row {number}"):
            layout.check_watched(row)
            cells = inputs_with_uncertainties(row, layout.columns, spreads, source.decimal_mark)
            factors = [cell for cell in cells if cell.name in _FACTORS]
            values = row_values(
                [cell for cell in cells if cell.name not in _FACTORS], shared, overridden
            )
        rates = given_rate_names(values)
        uncertain = tuple(c for c in cells if c.uncertainty and c.kind and c.name in values)
        has_loss = _has_measured_loss(values, factors, columns)
        if not rates or not values.number(rates[0]) or not (has_loss or factors):
            blank.append(str(number))
        elif has_loss:
            overridden |= {cell.name: "the loss" for cell in factors}
            runs.append(Run(number, values, uncertain=uncertain))
        else:
            to_darcy = 4 if factors[0].name == "fanning_factor" else 1
            uncertain += (factors[0],) if factors[0].uncertainty else ()
            runs.append(Run(number, values, factors[0].value * to_darcy, uncertain))
    for run in (run for run in runs if (run.factor is None) != (runs[0].factor is None)):
        raise InputError(
            f"row {run.row}: some runs give a loss and others only a friction factor. Give the "
            "same measurement for every run."
        )
    notes += [
        *(column.note(layout.columns) for column in spreads),
        *_check_empty_cells(runs, columns),
    ]
    notes += sorted(source.remarks)
    notes += override_notes(overridden)
    if blank:
        numbers = ", ".join(blank[:12]) + (" and more" if len(blank) > 12 else "")
        notes.append(f"rows with no flow or no measurement are left out: {numbers}.")
    if any(run.uncertain for run in runs) or any(has_uncertainty(c) for _, r in rows for c in r):
        notes.append(
            "uncertainties in the table only draw error bars: the interval comes from the scatter "
            "of the runs."
        )
    return runs, notes


def _check_empty_cells(runs: Sequence[Run], columns: Collection[str]) -> list[str]:
    """Refuse a run that lacks an input which other runs have. Note an empty K or roughness."""
    notes = []
    groups = names_in("Fluid", "Site", "Roughness", "Minor losses", "Pumps and turbines")
    for name in (*groups, *chain(*SLOPES), "inlet", "outlet", "alpha"):
        if name not in columns or not any(name in run.values for run in runs):
            continue
        lacking = [run.row for run in runs if not overridden_by({name}) & run.values.names()]
        if lacking and name in names_in("Roughness"):  # the solver refuses a run that needs it
            notes.append(f"row {lacking[0]}: its {name} is empty, which suits only laminar flow.")
            continue
        if lacking and not OPTIONS[name].repeats:
            raise InputError(f"row {lacking[0]}: its {name} is empty. Fill it in for every run.")
        if lacking:
            rows = ", ".join(map(str, lacking[:12]))
            notes.append(f"{name} is taken as none in the rows where it is empty: {rows}.")
    return notes


def _has_measured_loss(values: Values, factors: Sequence[Given], columns: Collection[str]) -> bool:
    """Whether a row gives a measured head loss or pressure difference.

    If the row gives a measured f, a rise or a pressure at one end is not a loss: it only describes
    the pipe. An empty cell in one of the `columns` for a loss or a pressure is a missed reading,
    which a drop in elevation or the other end's pressure cannot replace.
    """
    return has_fixed_available_head(values) or (
        not missed_readings(columns, values)
        and has_available_head(values.without({"p1", "p2", *chain(*SLOPES)} if factors else ()))
    )


class _Group(NamedTuple):
    """Runs that give the same kinds of input, stacked into arrays."""

    places: list[int]
    values: Values
    question: Question
    needs: Needs
    loss: Given | None  # the measured head loss, if that is what was measured
    factors: Array  # the measured Darcy friction factors, or NaN


class RunModel:
    """Predicts the results of all the runs. Runs with the same kinds of input share arrays."""

    def __init__(self, runs: Sequence[Run], openings: Sequence[Opening]) -> None:
        self.runs, self.openings = runs, openings
        forms = defaultdict(list)
        for place, run in enumerate(runs):
            forms[run.factor is None, form_of(run.values)].append(place)
        self._groups = [self._group(places) for places in forms.values()]

    def _group(self, places: list[int]) -> _Group:
        values = stacked_values([self.runs[place].values for place in places])
        factors = np.array([self.runs[place].factor for place in places], float)
        asked = "required_head" if np.isnan(factors[0]) else "friction_factor"
        loss, usual = None, [opening.variable.usual for opening in self.openings]
        with errors_at(f"row {self.runs[places[0]].row}"):
            if "head_loss" in normalised(values):
                rules.check_drive(values, is_inverse=True)
                rules.check_conflicts(Question("required_head"), self._with_unknowns(values, usual))
                asked, loss = "head_loss", values["head_loss"]
                values = values.without({"head_loss"})
            needs = check_line(Question(asked), self._with_unknowns(values, usual)).needs
        return _Group(places, values, Question(asked), needs=needs, loss=loss, factors=factors)

    def _with_unknowns(self, values: Values, unknowns: Sequence[float]) -> Values:
        for opening, value in zip(self.openings, unknowns, strict=True):
            values = opening.fill(values, value)
        return values

    def lines(self, unknowns: Sequence[float]) -> list[Line]:
        """Build the line of each group of runs for these values of the unknowns."""
        return [
            rebuild_line(group.question, self._with_unknowns(group.values, unknowns), group.needs)
            for group in self._groups
        ]

    def at(self, unknowns: Sequence[float]) -> dict[str, Array]:
        """Compute the results of every run for these values of the unknowns.

        The extra columns `fitted` and `measured` hold a head loss, a head gradient or f.
        """
        columns: defaultdict[str, Array] = defaultdict(partial(np.full, len(self.runs), np.nan))
        for group, line in zip(self._groups, self.lines(unknowns), strict=True):
            for name, value in _fitted_and_measured(group, line).items():
                columns[name][group.places] = value
        return dict(columns)

    def first_warnings(self, unknowns: Sequence[float], used: Array) -> list[FlowWarning]:
        """Return each kind of warning that the used runs raise, as the first such run gives it."""
        found: dict[str, FlowWarning] = {}
        for group, line in zip(self._groups, self.lines(unknowns), strict=True):
            places = np.array(group.places)
            for code, applies in solve_arrays(line, places.shape).warned.items():
                warned = places[applies & used[places]]
                if code in found or not len(warned):
                    continue
                run = self.runs[warned[0]]
                values = self._with_unknowns(run.values.without({"head_loss"}), unknowns)
                for warning in solve(rebuild_line(group.question, values, group.needs)).warnings:
                    if warning.code == code:
                        found.setdefault(code, warning.prefixed("Row {}", str(run.row)))
        return list(found.values())


def run_errors(
    runs: Sequence[Run], openings: Sequence[Opening], unknowns: Sequence[float]
) -> dict[str, Array]:
    """Return the standard uncertainty of each run's flow, Re, measured loss and measured f.

    The uncertainties of a run's cells are taken as independent, and are carried to first order.
    """
    names = sorted({cell.name for run in runs for cell in run.uncertain})
    if not names:
        return {}
    with np.errstate(all="ignore"):
        base = RunModel(runs, openings).at(unknowns)
        moved = [
            RunModel([_nudged(r, name) for r in runs], openings).at(unknowns) for name in names
        ]
        return {
            key: np.sqrt(sum((columns[key] - base[key]) ** 2 for columns in moved)) / _NUDGE
            for key in _PLOTTED
            if key in base
        }


def _nudged(run: Run, name: str) -> Run:
    """Move one of a run's inputs by a small share of its uncertainty, if it has any."""
    cell = next((cell for cell in run.uncertain if cell.name == name), None)
    if cell is None:
        return run
    if name in _FACTORS:
        share = _NUDGE * cell.uncertainty / (cell.value or 1.0)
        return run._replace(factor=not_none(run.factor) * (1 + share))
    moved = shifted_by_uncertainty(OPTIONS[name], cell, _NUDGE)
    return run._replace(values=run.values.replacing(cell, moved))


def _fitted_and_measured(group: _Group, line: Line) -> dict[str, Any]:
    """Return a group's results, with the predicted and measured values that the fit compares."""
    results = dict(results_of(line))
    if group.loss is not None:
        fitted = results["head_loss"]
        measured: Any = as_head(group.loss, line.fluid, line.model.gravity)
    elif "required_head" in results:
        fitted = results["head_loss" if line.gradient is None else "head_gradient"]
        measured = fitted - results["required_head"]
    else:
        fitted, measured = results.get("friction_factor", np.nan), group.factors
    friction_loss = fitted
    if not np.isnan(group.factors[0]):
        # A loss that is worked out from f was not measured, and would be taken for the measurement.
        results = {name: v for name, v in results.items() if name != "head_loss"}
    elif "head_loss" in results and line.gradient is None:
        friction_loss = results.get("head_gradient", np.nan) * line.pipe.friction_length
    measured_f = results.get("friction_factor", np.nan) * (
        1 + np.divide(measured - fitted, friction_loss)
    )
    return results | {"fitted": fitted, "measured": measured, "measured_factor": measured_f}
