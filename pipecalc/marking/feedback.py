"""Write the comments that a teacher would put beside a student's values."""

from collections.abc import Collection, Sequence

from pipecalc.checks.criteria import Verdict
from pipecalc.errors import listed

_STEPS = ("velocity", "reynolds", "friction_factor", "head_loss")


def feedback(verdicts: Sequence[Verdict], results: Collection[str]) -> list[str]:
    """Return sentences that say which values are wrong, which only carry an error, and why.

    `results` names the calculated results, which the user may be asked to add.
    """
    expected = [verdict for verdict in verdicts if verdict.relation == "="]
    missed = sorted((v for v in expected if not v.passed), key=lambda v: not v.first_wrong)
    faulty = [verdict for verdict in missed if not verdict.follows]
    carried = [verdict.name for verdict in missed if verdict.follows]
    lines = []
    if len(expected) > 1:
        lines += [_wrong_step_line(verdict) for verdict in faulty]
    if carried:
        source = "it" if len(faulty) == 1 else "your other values"
        verb = "follows" if len(carried) == 1 else "follow"
        lines.append(f"Your {listed(carried, 'and')} {verb} correctly from {source}.")
    for verdict in missed:
        lines += _hint_lines(verdict)
        if not verdict.follows and not any(hint.is_likely for hint in verdict.hints):
            lines.append(
                _request_for_steps(verdict, {v.name.rpartition(".")[2] for v in expected}, results)
            )
    return list(filter(None, lines))


def _wrong_step_line(verdict: Verdict) -> str:
    if verdict.first_wrong:
        return f"In the order of solution, {verdict.name} is the first to go wrong."
    difference = f" by {verdict.target / verdict.due - 1:+.1%}" if verdict.due else ""
    source = "the right value" if verdict.due == verdict.actual else "what your earlier values give"
    return f"{verdict.name} is wrong too: it differs{difference} from {source}."


def _hint_lines(verdict: Verdict) -> list[str]:
    """Return one line for each different hint message, with its codes."""
    codes_by_message: dict[str, list[str]] = {}
    for hint in verdict.hints:
        codes_by_message.setdefault(hint.message, []).append(hint.code)
    return [
        f"{verdict.name}: {'or ' if rank else ''}{message} ({', '.join(codes)})."
        for rank, (message, codes) in enumerate(codes_by_message.items())
    ]


def _request_for_steps(verdict: Verdict, given: set[str], results: Collection[str]) -> str:
    """Say that no likely mistake was found, and ask for the intermediate values."""
    finding = (
        "this match may be a coincidence"
        if verdict.hints
        else "none of the classic mistakes gives your number"
    )
    earlier = _STEPS[: _STEPS.index(verdict.name)] if verdict.name in _STEPS else _STEPS
    is_loss_found = "pump_head" in results or verdict.name in ("pressure_drop", "p1", "p2")
    missing = [
        n
        for n in earlier
        if n in results and n not in given and (n != "head_loss" or is_loss_found)
    ]
    advice = f" To find the wrong step, add your {listed(missing, 'and')}." if missing else ""
    return f"{verdict.name}: {finding}.{advice}"
