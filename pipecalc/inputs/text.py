"""Open a text file in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, TextIO

from pipecalc.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """What is not UTF-8 is taken as Windows-1252, wherever in the stream it turns up."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("pipecalc-cp1252", _as_cp1252)


def decoded(stream: BinaryIO, head: bytes) -> TextIO:
    """The text of a stream whose first bytes, not yet consumed, are `head`. Line ends are kept."""
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if encoding is None and b"\0" in head:
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) < len(head) / 4 or min(even, odd) > len(head) / 8:
            raise InputError("it is not a text file")
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    if encoding:
        return io.TextIOWrapper(stream, encoding, newline="")
    return io.TextIOWrapper(stream, "utf-8-sig", "pipecalc-cp1252", newline="")


@contextmanager
def reading() -> Iterator[None]:
    """Turn the ways in which reading fails into bad input."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None
    except UnicodeError:
        raise InputError("its UTF-16 text is damaged. Save it again, as UTF-8.") from None
