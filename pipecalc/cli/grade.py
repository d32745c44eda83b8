"""The grade command: read the answers of a class, and give each student a mark and feedback."""

from pipecalc.cli.presenter import Presenter
from pipecalc.cli.tables import run_on_table, solving_command
from pipecalc.inputs.values import Values
from pipecalc.report.class_report import ClassReport
from pipecalc.schema.commands import Command
from pipecalc.studies.grade import GradeRun
from pipecalc.studies.grade_columns import ANSWER_HEADINGS


def run(runner: Command, arguments: list[str], flags: Values) -> int:
    command = solving_command(runner, arguments[0], flags)
    presenter = Presenter(flags, arguments[1:], default_format="csv", streams_rows=True)
    named = [given.value.rpartition("=")[0] or given.value for given in flags.all("answer")]
    graded = run_on_table(
        arguments[1],
        presenter,
        lambda source, _: GradeRun(command, source, flags),
        ANSWER_HEADINGS._replace(named=[name for name in named if not name.startswith("#")]),
    )
    return presenter.present(ClassReport(graded, flags))
