"""Collect the results of many problems, a block at a time, with as little copying as possible."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import count
from operator import length_hint
from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]
_HUGE_PAGE = 2 << 20  # bytes


class Columns:
    """One array for each result of many problems, filled in a block of rows at a time.

    To save copying, a column stays a read-only view while it only repeats one number or one input.
    """

    def __init__(self, size: int, inputs: Sequence[Array]) -> None:
        self.size, self.inputs = size, inputs
        self.arrays: dict[str, Array] = {}

    def store(self, span: slice, results: Mapping[str, Any]) -> None:
        """Store a block's results in the rows `span`. A result that the block lacks is NaN."""
        for name in (*self.arrays.keys() - results.keys(), *results):
            value = results.get(name, np.nan)
            if name not in self.arrays and not span.start:
                self.arrays[name] = self._new_column(span, value)
            if name not in self.arrays or not _is_view_of(self.arrays[name], span, value):
                self.writable(name)[span] = value

    def writable(self, name: str) -> Array:
        """Return a column that can be written to, creating or copying it if necessary."""
        if name not in self.arrays:
            self.arrays[name] = np.full(self.size, np.nan)
        elif not self.arrays[name].flags.writeable:
            self.arrays[name] = self.arrays[name].copy()
        return self.arrays[name]

    def _new_column(self, span: slice, value: Any) -> Array:
        """Start a column: a view if the first block is one number or an input, else empty."""
        if isinstance(value, float):
            return np.broadcast_to(value, self.size)
        matching_inputs = [source for source in self.inputs if _is_view_of(source, span, value)]
        return matching_inputs[0] if matching_inputs else _aligned_empty(self.size)


def _is_view_of(column: Array, span: slice, value: Any) -> bool:
    """Whether a column is a read-only view that already shows `value` in the rows `span`."""
    if column.flags.writeable:
        return False
    if isinstance(value, float):
        return column.strides == (0,) and column[:1].tolist() == [value]
    return (
        isinstance(value, np.ndarray)
        and value.base is not None
        and (value.__array_interface__ == column[span].__array_interface__)
    )


def _aligned_empty(size: int) -> Array:
    """Allocate an array, aligned to a huge page if it is long, to cause far fewer page faults."""
    if size < _HUGE_PAGE // 4:
        return np.empty(size)
    padded = np.empty(size + _HUGE_PAGE // 4)
    start = -padded.ctypes.data % _HUGE_PAGE // padded.itemsize
    return padded[start : start + size]


def distinct_and_codes(items: Iterable[Any]) -> tuple[list[Any], Array]:
    """Return the distinct items, and for each item its index among them."""
    places: defaultdict[Any, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, items), int, length_hint(items, -1))
    return list(places), codes


def number_cells(values: Any) -> list[str]:
    """Format an array's values as table cells at full precision. NaN becomes an empty cell."""
    import orjson

    if not len(values):
        return []
    text = orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY).decode()
    cells = text[1:-1].replace("null", "").split(",")
    # orjson writes the same digits as repr, but formats exponents differently.
    for index in np.flatnonzero((abs(values) < 1e-4) | (abs(values) >= 1e16)).tolist():
        cells[index] = repr(float(values[index]))
    return cells


def picker(value: Any, shape: tuple[int, ...], found: list[Array]) -> Callable[[Any], Any] | None:
    """Return a function that copies nested tuples, taking chosen elements of each array in them.

    The function takes an index, a slice or an array of indices. If `value` holds no array, the
    result is None. Each array is also flattened and appended to `found`.
    """
    if isinstance(value, np.ndarray):
        flat = np.broadcast_to(value, shape).reshape(-1)
        flat.flags.writeable = False
        found.append(flat)
        return lambda at: flat[at].item() if isinstance(at, int) else flat[at]
    is_nested = isinstance(value, tuple | list)
    pickers = [picker(item, shape, found) for item in value] if is_nested else []
    if not any(pickers):
        return None
    pairs = list(zip(value, pickers, strict=True))
    make = list if isinstance(value, list) else partial(tuple.__new__, type(value))
    return lambda at: make([pick(at) if pick else item for item, pick in pairs])
