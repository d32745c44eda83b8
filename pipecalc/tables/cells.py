"""Read a column's cells all at once: numbers into SI, and names into codes."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import orjson

from pipecalc.errors import InputError, require
from pipecalc.inputs.values import checked_input, word_for
from pipecalc.numerics.columns import Array, distinct_and_codes
from pipecalc.tables.column import Column
from pipecalc.tables.delimited import ColumnText, TextColumn
from pipecalc.tables.rows import quantity_in, read_cell, text_of
from pipecalc.units.quantity import Unit

_DIGITS = {".": r"[0-9]+\.?[0-9]*", ",": "[0-9]+,?[0-9]*", "?": "[0-9]+"}
_PLAIN = {mark: re.compile(rf"[0-9{mark.strip('?')}eE+\- \n]*") for mark in _DIGITS}
_NUMBER_AND_REST = {
    mark: re.compile(rf"^ *([-+]?{digits}(?:[eE][-+]?[0-9]{{1,2}})?)? *(.*)$", re.MULTILINE)
    for mark, digits in _DIGITS.items()
}
_MOST_ENDINGS = 50  # distinct unit texts that are read in bulk; the rest are read cell by cell
_UNDERFLOW = re.compile(r"[eE]-[0-9]{3}")
ALONE = "\0"  # the form of a cell whose row is solved by itself
# Rows can be solved together only if their cells have the same form. A cell's form is its kind of
# unit if it holds a number, its text if it holds a name, and "" if it is empty.
Form = Unit | str


class Cells(NamedTuple):
    """The cells of one column after reading, as arrays with one element for each row."""

    forms: list[Form]
    codes: Any  # each row's index in `forms`; or just 0 if all rows have the same form
    numbers: Array  # in SI; or for names, each row's place in `texts`
    texts: tuple[str, ...] = ()  # names that may differ among rows that are solved together
    faults: Mapping[int, str] = {}  # error messages, by row


def read_names(column: Column, cells: TextColumn, form_of: Callable[[str], str]) -> Cells:
    """Read a column of names, such as materials. `form_of` gives the form of each name."""
    distinct, codes = distinct_and_codes(cells)
    is_bare = column.template == "{}"
    texts = tuple(map(str.strip if is_bare else partial(text_of, column), distinct))
    each_form = list(map(form_of, texts))
    if "=" in "".join(distinct):
        each_form = [ALONE if c[:1] == "=" else f for c, f in zip(distinct, each_form, strict=True)]
    forms, of_text = distinct_and_codes(each_form)
    return Cells(forms, of_text[codes] if len(forms) > 1 else 0, codes, texts)


def read_numbers(column: Column, cells: TextColumn, mark: str) -> Cells:
    """Read a column of quantities into SI, noting each bad cell. `mark` is the decimal mark."""
    joined = cells.text if isinstance(cells, ColumnText) else "\n".join(cells)
    is_one_a_line = joined.count("\n") == len(cells) - 1
    found = _read_bare_numbers(column, joined, mark) if is_one_a_line else None
    found = found or _read_numbers_with_units(
        column, cells, joined if is_one_a_line else "\n" * (len(cells) - 1), mark
    )
    faults = dict(found.faults)
    for code, form in enumerate(found.forms):
        rows = np.flatnonzero(np.broadcast_to(found.codes == code, len(cells)))
        while isinstance(form, Unit):
            try:
                checked_input(column.option, found.numbers[rows], form)
                break
            except InputError as error:
                faults |= _errors_by_row(column, cells, rows[error.bad_elements].tolist(), mark)
                rows = rows[~error.bad_elements]
    return found._replace(faults=faults)


def _floats(texts: Iterable[str], mark: str) -> Array:
    return np.fromiter(
        map(float, (t.replace(",", ".") for t in texts) if mark == "," else texts), float
    )


def _read_bare_numbers(column: Column, joined: str, mark: str) -> Cells | None:
    """Read a column quickly if it holds only plain numbers. Otherwise return None."""
    if column.unit is None or not _PLAIN[mark].fullmatch(joined) or _may_underflow(joined):
        return None
    try:
        numbers = orjson.loads("[" + joined.replace(",", ".").replace("\n", ",") + "]")
    except ValueError:  # an empty cell, or a form such as .5
        return None
    return Cells([column.unit], 0, column.unit.to_si(np.array(numbers, float))) if numbers else None


def _may_underflow(text: str) -> bool:
    return "-" in text and bool(_UNDERFLOW.search(text))


def _read_numbers_with_units(column: Column, cells: TextColumn, joined: str, mark: str) -> Cells:
    """Read cells that end in the same unit together, and any other cells one at a time."""
    digits, rests = zip(*_NUMBER_AND_REST[mark].findall(joined), strict=True)
    numbers = _floats([text or "nan" for text in digits], mark)
    endings, ending_of = distinct_and_codes(rests)
    forms: dict[Form, int] = {"": 0}
    codes, is_unread = np.zeros(len(cells), int), np.isnan(numbers)

    def store(rows: Any, number: Any, unit: Unit) -> None:
        numbers[rows] = unit.to_si(number)
        # After conversion to SI, a unit matters only if it marks a pressure as gauge or absolute,
        # or is a plain number or fraction (such as a number of diameters).
        form = (
            unit if unit.is_marked or unit.kind in ("number", "fraction") else Unit("", unit.kind)
        )
        codes[rows] = forms.setdefault(form, len(forms))

    for code, ending in enumerate(endings[:_MOST_ENDINGS]):
        rows = (ending_of == code) & ~is_unread
        try:
            one, unit = quantity_in(column, f"1 {ending}", mark)
            require(one == 1 and not re.match("[-+.,/:0-9]|[eE][-+0-9]", ending), "no plain unit")
            store(rows, numbers[rows], unit)
        except InputError:
            is_unread |= rows
    is_unread |= ending_of >= _MOST_ENDINGS
    left = np.flatnonzero(is_unread)
    texts, text_codes = distinct_and_codes([cells[row] for row in left.tolist()])
    invalid_rows = []
    for text, rows in zip(texts, groups_of(text_codes), strict=True):
        try:
            if not text.strip() or word_for(column.option, text):
                codes[left[rows]] = forms.setdefault(text.strip(), len(forms))
            else:
                store(left[rows], *quantity_in(column, text, mark))
        except InputError:
            codes[left[rows]] = forms.setdefault(ALONE, len(forms))
            invalid_rows += left[rows].tolist()
    return Cells(
        list(forms), codes, numbers, faults=_errors_by_row(column, cells, invalid_rows, mark)
    )


def groups_of(codes: Array) -> list[Array]:
    """Return the indices at which each code occurs, in ascending order of code."""
    if len(codes) and codes.min() == codes.max():
        return [np.arange(len(codes))]
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(codes[order])) + 1) if len(codes) else []


def _errors_by_row(column: Column, cells: TextColumn, rows: list[int], mark: str) -> dict[int, str]:
    """Read the cells in `rows` singly, and return the error message for each that fails."""
    messages = {}
    for cell in {cells[row] for row in rows}:
        try:
            read_cell(column, cell, mark)
        except InputError as error:
            messages[cell] = str(error)
    return {row: messages[cells[row]] for row in rows if cells[row] in messages}
