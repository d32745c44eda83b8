"""What the commands that read a table share: a table in, and the same with more columns out."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain
from typing import Protocol, TypeVar

from pipecalc.cli.destination import write_rows
from pipecalc.cli.presenter import Presenter, say_unused
from pipecalc.cli.streams import complain
from pipecalc.errors import InputError, errors_at, listed, quoted, require
from pipecalc.inputs.rules import check_names
from pipecalc.inputs.values import Values
from pipecalc.provenance import note_file
from pipecalc.report.formats.in_place import extend
from pipecalc.report.replacing import is_open_as, replacing
from pipecalc.schema.commands import SOLVING, Command
from pipecalc.schema.names import did_you_mean
from pipecalc.schema.options import PROBLEM_OPTIONS
from pipecalc.tables.delimited import Row, RowBlock, rows_in
from pipecalc.tables.header import NO_OWN_COLUMNS, OwnColumns
from pipecalc.tables.preview import positions_of
from pipecalc.tables.source import TableSource, open_table
from pipecalc.tables.text import text_encoding


class RunOnTable(Protocol):
    source: TableSource
    headings: Row

    @property
    def rows(self) -> int: ...
    @property
    def remarks(self) -> list[str]: ...
    def __iter__(self) -> Iterator[RowBlock]: ...


R = TypeVar("R", bound=RunOnTable)


def solving_command(runner: Command, typed: str, flags: Values) -> Command:
    name = typed.replace("_", "-")
    if name not in SOLVING:
        advice = did_you_mean(name, SOLVING, f"It runs {listed(SOLVING)}.")
        raise InputError(f"{runner.name} cannot run {quoted(name)}. {advice}")
    check_names(SOLVING[name], flags.among(*PROBLEM_OPTIONS))
    return SOLVING[name]._replace(infers_question=False)


def run_on_table(
    path: str,
    presenter: Presenter,
    start: Callable[[TableSource, bool], R],
    own: OwnColumns = NO_OWN_COLUMNS,
) -> R:
    """Run through a table, writing its rows as they come if the output is a table too.

    `start` is told whether the output replaces the input.
    """
    flags, target = presenter.values, presenter.to.rows_path
    if path == "-" and os.path.isfile(target) and is_open_as(target, 0):
        path = target
    in_place = all(map(os.path.isfile, (path, target))) and os.path.samefile(path, target)
    require(
        not (os.path.isfile(path) and is_open_as(path, 1)),
        "the output would run into the input as it is read. To add the answers to it, use -o.",
    )
    encoding = text_encoding(flags)
    # The input is closed before it is replaced, as Windows requires.
    with (
        nullcontext() if target == "-" else replacing(target) as file,
        errors_at("standard input" if path == "-" else path),
        open_table(path, flags, to_replace=in_place, own=own) as source,
    ):
        if in_place and presenter.to.format == "html":  # the sheet quotes the table as it was read
            with open(path, "rb") as original:
                note_file(path, original.read())
        table = start(source, in_place)
        with _progress(
            table, shown=sys.stderr.isatty() and (target != "-" or not sys.stdout.isatty())
        ) as blocks:
            if file is not None and in_place:
                extend(path, source, table.headings, map(rows_in, blocks), encoding, file)
            elif file is None and presenter.to.format != "csv":
                deque(blocks, 0)
            else:
                # A title would trip a program that reads the output.
                write_rows(chain([[table.headings]], blocks), target, file)
    _say_what_is_unused(flags, source)
    for remark in table.remarks:
        complain(f"Note: {remark}")
    return table


def _say_what_is_unused(flags: Values, source: TableSource) -> None:
    if source.sheet:
        say_unused(flags.among("encoding"), "a workbook declares its own encoding")
    else:
        say_unused(flags.among("sheet"), "this file is not a workbook")
    for given in flags.all("keep"):
        if not positions_of(given.value, source.headings):
            say_unused(["keep"], f"there is no column {quoted(given.value)}")


@contextmanager
def _progress(table: RunOnTable, *, shown: bool) -> Iterator[Iterable[RowBlock]]:
    if not shown:
        yield table
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn

    columns = "{task.description}", BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("0 rows", total=None if table.source.share_read() is None else 1)

        def tracked() -> Iterator[RowBlock]:
            for block in table:
                bar.update(
                    task, completed=table.source.share_read(), description=f"{table.rows:,} rows"
                )
                yield block

        yield tracked()
