"""The batch command: a table in, the same table with answers out."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain

from pipecalc.batch.table import TableRun
from pipecalc.cli.streams import as_utf8, complain, emit, replacing
from pipecalc.errors import InputError, did_you_mean, listed, located, quoted
from pipecalc.inputs.commands import SOLVING
from pipecalc.inputs.options import PROBLEM_OPTIONS
from pipecalc.inputs.rules import check_names
from pipecalc.inputs.table import Row, open_table
from pipecalc.inputs.values import Values, insist
from pipecalc.report.delimited import csv_text


def run(_command: str, arguments: list[str], flags: Values) -> int:
    command, path = arguments
    command = command.replace("_", "-")
    if command not in SOLVING:
        advice = did_you_mean(command, SOLVING, f"It runs {listed(SOLVING)}.")
        raise InputError(f"batch cannot run {quoted(command)}. {advice}")
    check_names(command, flags.among(*PROBLEM_OPTIONS))
    target = flags.get("output", "-")
    in_place = all(map(os.path.isfile, (path, target))) and os.path.samefile(path, target)
    with (
        located("standard input" if path == "-" else path),
        open_table(path, _encoding(flags), to_replace=in_place) as source,
    ):
        table = TableRun(
            command, source, flags, decimal_comma=in_place and source.decimal_mark == ","
        )
        # A title would trip a program that reads the output, but must not be lost from the input.
        top = [*(source.title if in_place else ()), table.headings]
        with _progress(
            table, shown=sys.stderr.isatty() and (target != "-" or not sys.stdout.isatty())
        ) as blocks:
            _write(chain([top], blocks), target, source.delimiter if in_place else "")
    if skipped := sum(any(map(str.strip, row)) for row in source.title):
        source.remarks.add(
            f"the text above the header ({skipped} of the rows) was taken as a title."
        )
    if table.assumes_water:
        source.remarks.add("no fluid is given, so it is water at 20 °C.")
    for remark in sorted(source.remarks):
        complain(f"Note: {remark}")
    if table.warned:
        complain(f"Warning: {table.warned} of {table.rows} rows have warnings; see that column.")
    if table.failed:
        complain(
            f"error: {table.failed} of {table.rows} rows failed. The first is {table.first_error}"
        )
    return table.exit_code


def _encoding(flags: Values) -> str | None:
    name: str | None = flags.get("encoding")
    try:
        io.TextIOWrapper(io.BytesIO(), name or "utf-8")
    except (LookupError, ValueError):
        insist(flags, "encoding", False, "no such text encoding")
    return name


@contextmanager
def _progress(table: TableRun, *, shown: bool) -> Iterator[Iterable[list[Row]]]:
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

        def tracked() -> Iterator[list[Row]]:
            for block in table:
                bar.update(
                    task, completed=table.source.share_read(), description=f"{table.rows:,} rows"
                )
                yield block

        yield tracked()


def _write(blocks: Iterable[list[Row]], target: str, delimiter: str) -> None:
    if target == "-":
        as_utf8()
        emit(map(csv_text, blocks))
        return
    suffix = os.path.splitext(target)[1].lower()
    delimiter = delimiter or ("\t" if suffix in (".tsv", ".tab") else ",")
    with replacing(target) as file:
        if suffix == ".xlsx":
            from pipecalc.report.workbook import write_workbook

            write_workbook(blocks, file)
            return
        for block in blocks:
            file.write(csv_text(block, delimiter).encode("utf-8", "replace"))
