"""A report before it has a format. Text in it is plain; only Math holds TeX."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    tone: str = ""  # note, warning, good or bad


class Table(NamedTuple):
    title: str
    headings: Sequence[str]  # a line break parts a name from its unit; all empty for no header
    alignment: str  # l or r for each column; n for a note, set left and quietly
    rows: Sequence[Sequence[str]]
    tones: Mapping[int, str] = {}  # of rows that stand out: strong, good or bad


class Banner(NamedTuple):
    """The answer."""

    lines: Sequence[tuple[str, str]]


class Math(NamedTuple):
    """Lines of TeX; those that go on from the one before start with =."""

    lines: Sequence[str]


Block = Heading | Paragraph | Table | Banner | Math
Document = list[Block]
