"""Report the marks of a class, and a tally of its mistakes, as a document or as data."""

from collections import Counter
from typing import NamedTuple

from pipecalc.errors import spell_as_flags
from pipecalc.report.document import Document, Paragraph, Table
from pipecalc.report.json_values import Data
from pipecalc.studies.grade import GradeRun

_MOST_TALLIED = 10


class Tally(NamedTuple):
    """The counts of a class's outcomes, mistakes and first wrong steps."""

    counts: dict[str, int]  # how many students passed, failed and so on
    mistakes: list[tuple[str, int]]  # counts of each student's likeliest mistake, commonest first
    steps: list[tuple[str, int]]  # counts of the first wrong step, commonest first

    @property
    def lines(self) -> list[str]:
        """The tally as sentences, starting with how many students passed and failed."""
        lines = [
            ", ".join(f"{n} {name.replace('_', ' ')}" for name, n in self.counts.items() if n) + "."
        ]
        for title, pairs in (
            ("Commonest mistakes", self.mistakes),
            ("First wrong step", self.steps),
        ):
            if pairs:
                lines.append(
                    f"{title}: {', '.join(f'{name} ({n})' for name, n in pairs[:_MOST_TALLIED])}."
                )
        return lines


def tally_of(run: GradeRun) -> Tally:
    """Count the outcomes, likeliest mistakes and first wrong steps of a marked class."""
    marks = [mark for *_, mark in run.marks]
    failed = [mark for mark in marks if mark.exit_code == 1]
    counts = {
        "passed": sum(mark.passed is True for mark in marks),
        "failed": len(failed),
        "not_attempted": sum(mark.passed is None for mark in marks),
        "not_marked": sum(mark.exit_code > 1 for mark in marks),
    }
    mistakes = Counter(
        mark.hints[0] if mark.hints else "unexplained" for mark in failed if mark.first_wrong
    )
    steps = Counter(mark.first_wrong for mark in failed if mark.first_wrong)
    return Tally(counts, mistakes.most_common(), steps.most_common())


def grades_document(run: GradeRun) -> Document:
    """Return the table of marks, the commonest mistakes and a summary line."""
    tally = tally_of(run)
    # The first column that is only copied, and preferably one with a heading.
    name_column = min(
        run.layout.passed, key=lambda at: (not run.source.headings[at].strip(), at), default=None
    )
    rows = [
        [
            row[name_column]
            if name_column is not None and name_column < len(row)
            else f"row {number}",
            {True: "pass", False: "FAIL", None: ""}[mark.passed],
            mark.feedback,
        ]
        for number, row, mark in run.marks
    ]
    tones = {i: "bad" for i, (*_, mark) in enumerate(run.marks) if mark.exit_code}
    document: Document = [Table("Marks", ("Student", "", "Feedback"), "lll", rows, tones)]
    if tally.mistakes:
        counted = [[code, str(count)] for code, count in tally.mistakes[:_MOST_TALLIED]]
        document.append(Table("Commonest mistakes", ("Mistake", "Students"), "lr", counted))
    document += [Paragraph(f"Note: {spell_as_flags(note)}", "note") for note in run.caveats]
    return [*document, Paragraph(tally.lines[0], "bad" if tones else "good")]


def grades_data(run: GradeRun) -> Data:
    """Return the marks and the tally as data for JSON output."""
    tally = tally_of(run)
    students = [
        {"row": number, "cells": dict(zip(run.source.headings, row, strict=False))} | mark._asdict()
        for number, row, mark in run.marks
    ]
    return {
        "command": "grade",
        "passed": not any(mark.exit_code for *_, mark in run.marks),
        "summary": tally.counts,
        "mistakes": dict(tally.mistakes),
        "first_wrong": dict(tally.steps),
        "students": students,
        "notes": list(map(spell_as_flags, run.remarks)),
    }
