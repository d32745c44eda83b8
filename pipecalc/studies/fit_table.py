"""Fit unknowns to a table of measurements, and test the fit against the user's checks."""

from collections.abc import Sequence
from itertools import chain

from pipecalc.checks.criteria import read_criteria
from pipecalc.checks.notes import unused_input_notes
from pipecalc.checks.readings import reading_notes
from pipecalc.checks.uncertainty import Spread
from pipecalc.core.line.solution import LineSolution
from pipecalc.errors import InputError, NoSolution, errors_at, mention, require
from pipecalc.inputs.normalise import normalised
from pipecalc.inputs.references import wanted_values
from pipecalc.inputs.statement import Statement
from pipecalc.inputs.uncertain import Shift, shifts_of
from pipecalc.inputs.values import Values, mentions
from pipecalc.numerics.elementwise import anywhere
from pipecalc.schema.alternatives import SLOPES
from pipecalc.schema.commands import COMMANDS, Command
from pipecalc.schema.option import Given
from pipecalc.schema.options import OPTIONS, PROBLEM_OPTIONS, names_in
from pipecalc.schema.results import UNCERTAINTY
from pipecalc.studies.answer import Answer
from pipecalc.studies.fit import COVERAGE, Fit, fit_runs, with_uncertain_inputs
from pipecalc.studies.fit_runs import read_runs, read_unknowns, run_errors
from pipecalc.tables.source import TableSource
from pipecalc.vocabulary import FlowWarning, Phrase


def fit_table(source: TableSource, flags: Values, names: Sequence[str]) -> tuple[Fit, list[str]]:
    """Fit the unknowns in `names` to a table, and return the fit with notes for the user."""
    openings = read_unknowns(names, flags)
    runs, notes = read_runs(source, flags, [opening.variable.name for opening in openings])
    require(bool(runs), "\n  ".join(["no row has both a flow and a measured loss.", *notes]))
    try:
        fit = fit_runs(runs, openings)
    except InputError as error:  # the cause may be a column that was not used
        raise InputError("\n  ".join([str(error), *notes])) from None
    fit = fit._replace(errors=run_errors(runs, openings, [e.best for e in fit.estimates]))

    # Every run has the same columns, so the first one shows how they were read.
    statement = Statement(COMMANDS["fit"], fit.line, runs[0].values)
    notes += reading_notes(statement, fit.line, {})
    is_loss = all(run.factor or "head_loss" in run.values for run in runs)
    if is_loss and not anywhere(fit.line.fluid.is_gas):
        ends = runs[0].values.among(*chain(*SLOPES), "p1", "p2", "inlet", "outlet")
        notes += unused_input_notes(dict.fromkeys(ends, "the runs give the loss itself"))
    if all(run.factor or "gradient" in normalised(run.values) for run in runs):
        unused = [n for n in names_in("Minor losses") if any(n in run.values for run in runs)]
        notes += unused_input_notes(dict.fromkeys(unused, "the runs measure friction alone"))

    def refit(given: Given, shift: Shift, steps: float) -> Fit:
        with errors_at(f"{mention(given.name)}, moved by its uncertainty"):
            new = shift(steps)
        changed = [run._replace(values=run.values.replacing(given, new)) for run in runs]
        return fit_runs(changed, openings)

    uncertain = [given for given in flags if given.uncertainty]
    if uncertain and len(runs) > len(openings):
        refits = (
            (refit(given, shift, -COVERAGE), refit(given, shift, COVERAGE))
            for given in uncertain
            for _, _, shift in shifts_of(OPTIONS[given.name], given)
        )
        fit = with_uncertain_inputs(fit, refits)
        notes.append(
            f"the interval allows for the uncertainty of {mentions([g.name for g in uncertain])}."
        )
    elif uncertain:
        notes.append("the ± of an option is unused: there are too few runs to give an interval.")
    return fit, notes


def fit_answer(command: Command, fit: Fit, flags: Values, notes: Sequence[str]) -> Answer:
    """Turn a fit into an Answer, and apply the user's checks to it.

    Raises NoSolution if the user asks to print or check an unknown that the runs do not determine.
    """
    criteria = read_criteria(flags)
    asked = {
        reference.name.removesuffix(UNCERTAINTY)
        for reference in (*wanted_values(flags), *(c.result for c in criteria))
    }
    for estimate in fit.estimates:
        if not estimate.is_fixed and estimate.variable.name in asked:
            raise NoSolution(
                "no-effect", next(w.phrase for w in fit.warnings if w.code == "ill-conditioned")
            )
    uncertainty = {
        e.variable.name: (e.high - e.low) / (2 * COVERAGE)
        for e in fit.estimates
        if e.low is not None and e.high is not None
    }
    spread = Spread(uncertainty, [], FlowWarning("", False, Phrase("")))
    results = spread.beside(fit.results)
    solution = LineSolution(fit.line, fit.results, None, None, fit.history, fit.warnings)
    return Answer(
        command=command.name,
        solution=solution,
        given=tuple(flags.only(PROBLEM_OPTIONS)),
        headline=(),
        verdicts=tuple(criterion.verdict(results, fit.line.model) for criterion in criteria),
        strict="strict" in flags,
        notes=tuple(notes),
        spread=spread,
    )
