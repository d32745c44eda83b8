"""Rows as an .xlsx workbook. It needs the extra [xlsx]."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

from pipecalc.errors import missing_extra, require

_MAX_ROWS = 1_048_576
_MAX_CELL = 32_767
# Not 007, a 16-digit serial number or the tag 12E3, which a number would alter.
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?(?:e[-+][0-9]{2})?")


def write_workbook(blocks: Iterable[Sequence[Sequence[str]]], file: BinaryIO) -> None:
    try:
        from openpyxl import Workbook
        from openpyxl.cell import WriteOnlyCell
        from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    except ImportError:
        raise missing_extra("Writing .xlsx", "xlsx") from None
    book = Workbook(write_only=True)
    sheet = book.create_sheet("pipecalc")

    def cell(text: str) -> Any:
        if not text:
            return None
        require(len(text) <= _MAX_CELL, "a cell is too long for a workbook. Write CSV.")
        written = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
        # Set after the value, the type keeps =1+1 as text, and a number's every digit.
        written.data_type = "n" if _NUMBER.fullmatch(text) else "s"
        return written

    count = 0
    try:
        for block in blocks:
            count += len(block)
            require(count <= _MAX_ROWS, f"a workbook holds {_MAX_ROWS:,} rows at most. Write CSV.")
            for row in block:
                sheet.append(list(map(cell, row)))
    except BaseException:
        sheet.close()  # or openpyxl complains, later, of the stream left open
        raise
    book.save(file)
