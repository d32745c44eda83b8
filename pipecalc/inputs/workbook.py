"""The rows of an .xlsx workbook, as text. It needs the extra [xlsx]."""

import warnings
from collections.abc import Iterator
from typing import Any

from pipecalc.errors import InputError, missing_extra, require
from pipecalc.inputs.columns import option_in

_LOSSY = "writing over it would lose its {}. Name another file with -o."


def workbook_rows(file: Any, to_replace: bool) -> Iterator[list[str]]:
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise missing_extra("Reading .xlsx", "xlsx") from None
    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        # A formula that was never calculated reads as empty, so the formulas are read as well.
        values, formulas = (load_workbook(file, read_only=True, data_only=d) for d in (True, False))
        require(len(values.sheetnames) == 1 or not to_replace, _LOSSY.format("other sheets"))
        name = _table_sheet(values)
        sheets: list[Any] = [values[name], formulas[name]]
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs declare too few rows
        for cells, sources in zip(*(sheet.iter_rows() for sheet in sheets), strict=True):
            computed = any(source.data_type == "f" for source in sources)
            require(not (computed and to_replace), _LOSSY.format("formulas"))
            yield [_text(cell, source) for cell, source in zip(cells, sources, strict=True)]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets zip, XML and key errors through as they come
        raise InputError(f"it is not a readable .xlsx workbook ({error})") from None


def _table_sheet(book: Any) -> str:
    def has_options(sheet: Any) -> bool:
        rows = sheet.iter_rows(max_row=50, values_only=True)
        return any(option_in(cell) for row in rows for cell in row if isinstance(cell, str))

    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    names = [str(sheet.title) for sheet in visible if has_options(sheet)]
    require(len(names) < 2, f"sheets {' and '.join(names)} each hold a table. Save one by itself.")
    return names[0] if names else str(book.worksheets[0].title)


def _text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        return str(source.value) if source.data_type == "f" and cell.data_type == "n" else ""
    if type(value) in (int, float) and "%" in cell.number_format.replace('"%"', "").replace(
        "\\%", ""
    ):
        return f"{value * 100:.15g}%"
    return str(value)
