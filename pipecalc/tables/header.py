"""Find a table's header among its first rows, and check the title above it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, pairwise, repeat
from typing import NamedTuple

from pipecalc.catalog.fluids import built_in_name
from pipecalc.errors import InputError, mention, quoted, require
from pipecalc.inputs.values import Values, unit_of
from pipecalc.schema.alternatives import ALTERNATIVES, RATES
from pipecalc.schema.option import Option
from pipecalc.schema.options import OPTIONS
from pipecalc.tables.delimited import Row, Score
from pipecalc.tables.headings import (
    bare_unit,
    is_multiplier,
    is_units_row,
    may_be_imperial,
    option_in,
    options_by_phrase,
    read_heading,
    resembled_option,
    spelt_unit,
    split_heading,
    without_mark,
    words_of,
)
from pipecalc.tables.preview import STARTS_AS_NUMBER, mapped_headings, positions_of

_TITLE_ROWS = 50  # the header must be within this many rows of the top
_NO_HEADING = re.compile(r"^\s*[-+.0-9]|[;|\t]|,.*,|[-:][0-9]+$")
# Words that change the meaning of a heading below them, and the options that each can change.
_QUALIFIED = {
    **dict.fromkeys(("abs", "absolute"), ("p1", "p2")),
    **dict.fromkeys(("outside", "outer", "external", "nominal"), ("diameter", "radius")),
    **dict.fromkeys(("std", "standard"), ("flow", "velocity", "density")),
    **dict.fromkeys(("motor", "overall"), ("efficiency",)),
    "fanning": ("friction_factor",),
}
_SCALE = r"(?i)[\s(]*((per |/ ?)(?!pump|unit$|line|pipe|branch)|[x×*] ?10|10 ?\^)"
# What a title may state with no effect, because it is the default.
_DEFAULTS = r"(?i)((cooling|cold|fresh|clean|potable|tap|raw) )?water|20(\.0)? ?(°|deg)? ?C"


class NoHeader(InputError):
    """No row of a table names anything that pipecalc knows."""


class OwnColumns(NamedTuple):
    """The columns that one kind of table has beside the options, such as a node's demand."""

    key_of: Callable[[str], str]  # the key that a heading stands for, or ""
    options: Mapping[str, Option]  # for each key that is a quantity
    named: Sequence[str] = ()  # the headings that the user has given a meaning

    def option_of(self, heading: str) -> Option | None:
        return self.options.get(self.key_of(heading))

    def has_units(self, headings: Row, row: Row) -> bool:
        """Whether a row holds a unit, and no number, under each of these quantities."""
        pairs = [
            (self.option_of(h), bare_unit(cell)) for h, cell in zip(headings, row, strict=False)
        ]
        try:
            units = [unit_of(option, label) for option, label in pairs if option and label]
        except InputError:
            return False
        return bool(units)


NO_OWN_COLUMNS = OwnColumns(lambda _: "", {})


def header_score(row: Row, named: Sequence[str], own: OwnColumns) -> int:
    """Count the cells of a row that name an option, or that a --column flag names."""
    words = [cell for cell in row[:500] if len(cell) < 100 and not _NO_HEADING.search(cell)]
    mapped = sum(bool(positions_of(name, row[:500])) for name in named if name[:1] != "#")
    return mapped + sum(bool(read_heading(cell).options or own.key_of(cell)) for cell in words)


def _header_row(top: list[Row], score: Score) -> Row | None:
    """Pick the row that looks most like a header, or None if no row resembles one."""
    exact = (row for row in top if sum(option_in(cell) is not None for cell in row[:500]) >= 2)
    best = next(exact, None) or max(top, key=score)
    if score(best):
        return best
    return next((row for row in top if any(resembled_option(cell) for cell in row[:50])), None)


def check_title(title: list[Row], headings: Row, flags: Values) -> None:
    """Refuse an input above the header, such as "Fluid: oil", unless it is given elsewhere too."""
    in_columns = {name for heading in headings for name in read_heading(heading).options[:1]}
    names = [name for row in title for name in _options_set_in(row)]
    for row, below in pairwise(title):
        if {cell.strip().endswith(":") for cell in row[:50] if cell.strip()} == {True, False}:
            continue  # labels with their values beside them
        own = {
            name
            for heading, cell in zip(row[:50], below, strict=False)
            for name in read_heading(heading.strip(" :")).options[:1]
            if STARTS_AS_NUMBER.match(cell)
            and not ("total" in heading.lower() and name in in_columns)
        }
        require(
            len(own - flags.names()) < 2,
            "there is another table above the header, which is not read. Put it in a file of its "
            "own, or give its values as flags.",
        )
        names += own
    harmless = _everyday_names(title, in_columns | flags.names())
    for name in (name for name in names if name not in harmless):
        ways = next(
            (ways for ways in ALTERNATIVES if (name,) in ways and ways is not RATES), [(name,)]
        )
        stated = flags.names() if OPTIONS[name].repeats else flags.names() | in_columns
        require(
            not stated.isdisjoint(chain(*ways)),
            f"a row above the header sets {name}. That row is not read, so give the value with "
            f"{mention(name)}.",
        )
    _check_upper_headings(title[-1] if title else [], headings, flags)


def title_notes(title: list[Row]) -> list[str]:
    """Quote the last row above the header, which may have been meant as part of it."""
    rows = [cells for row in title if (cells := [x.strip() for x in row if x.strip()])]
    if not rows:
        return []
    last = ", ".join(map(quoted, rows[-1][:6]))
    return [f"the text above the header is taken as a title, and is not read. It ends with {last}."]


def _everyday_names(title: list[Row], stated: set[str]) -> set[str]:
    """Name the options that a title may mention in another sense, given the `stated` inputs."""
    names = set()
    if stated & {"diameter", "nps", "outside_diameter"}:
        names |= {"area", "max_velocity"}  # a plant's area, or a limit that chose the bore
    if "efficiency" not in stated:
        names.add("hours")
    about_depth = (" ".join(row) for row in title if "depth" in " ".join(row).lower())
    is_part_full = any(re.search("(?i)%|flow|water|normal", text) for text in about_depth)
    if not is_part_full and not stated & {"slope", "manning"}:
        names.add("depth")  # of burial
    return names


def _check_upper_headings(upper: Row, headings: Row, flags: Values) -> None:
    """Refuse a heading that is written over two rows, if the upper row changes its meaning."""
    mapped = {at for name in mapped_headings(flags) for at in positions_of(name, headings)}
    for at, (above, heading) in enumerate(zip(upper, headings, strict=False)):
        words = words_of(above)
        options = read_heading(heading).options
        is_quantity = split_heading(heading)[1] or any(OPTIONS[name].kinds for name in options)
        is_scale = is_quantity and (re.match(_SCALE, above) or is_multiplier(above))
        qualified = {name for word in words for name in _QUALIFIED.get(word, ())}
        if (
            len(words) < 4
            and (
                is_scale
                or may_be_imperial(above, split_heading(heading)[1])
                or qualified & {*options}
            )
            and at not in mapped
            and (
                at > 0
                or sum(map(bool, upper)) > 1
                or {*words} <= {*_QUALIFIED, "conditions", "size"}
            )
        ):
            raise InputError(
                f"{quoted(above)} is above the header, so it is not read, but it may belong to "
                f"{quoted(heading)}. Say what that column is with `column`."
            )


def _options_set_in(row: Row) -> Iterator[str]:
    """Yield each option that a row of a title names and follows with a value."""
    pieces = [part.strip() for cell in row[:50] for part in re.split("(?<=[:=])", cell)]
    pieces = [piece for piece in pieces if piece.strip(":=")]
    for text, value in pairwise(pieces):
        # A longer row may be a row of group headings, or hold a revision's letter.
        is_labelled = len(pieces) == 2 or text[-1] in ":="
        if re.fullmatch(_DEFAULTS, value):
            continue
        heading = text.strip(" :=")
        for name in read_heading(heading).options[:1] or options_by_phrase(heading)[:1]:
            is_number = STARTS_AS_NUMBER.match(value) and (is_labelled or len(text) > 1)
            if is_number if OPTIONS[name].kinds else is_labelled or built_in_name(value[:60]):
                yield name


def split_sample(
    sample: list[Row], score: Score, named: Sequence[str], own: OwnColumns
) -> tuple[list[Row], Row, list[Row], int | None]:
    """Split the first rows into title rows, header, body, and the index of any row of units."""
    require(any(cell.strip() for row in sample for cell in row), "it is empty")
    numbered = [int(name[1:]) - 1 for name in named if re.fullmatch("#[0-9]{1,4}", name)]
    first_row = next(row for row in sample if "".join(row).strip())
    has_numbers = any(
        STARTS_AS_NUMBER.match(cell) for i, cell in enumerate(first_row) if i in numbered
    )
    if has_numbers and score(first_row) < 2:
        return [], [f"#{i + 1}" for i in range(max(map(len, sample)))], sample, None
    header = _header_row(sample[:_TITLE_ROWS], score) or (first_row if numbered else None)
    if header is None:
        raise NoHeader(
            "no row names an option. Say what the columns are, as in `column` 'Débit=flow:L/s', or "
            "with no header `column` '#2=length:m'."
        )
    at = sample.index(header)
    title, body = sample[:at], sample[at + 1 :]
    first = next((i for i, row in enumerate(body) if any(map(str.strip, row))), None)
    if first is not None:  # a heading that is merged downwards repeats in the row of units
        below = [
            ("" if x == h else x)
            for x, h in zip(body[first], chain(header, repeat("")), strict=False)
        ]
        body[first] = below if is_units_row(header, below) else body[first]
    if first is not None and not (
        is_units_row(header, body[first]) or own.has_units(header, body[first])
    ):
        first = None
    if first is not None:
        units = [*map(bare_unit, body.pop(first)), *[""] * len(header)]
        header = [_with_unit(heading, unit) for heading, unit in zip(header, units, strict=False)]
    return title, header, body, first


def _with_unit(heading: str, unit: str) -> str:
    """Add the unit from a row of units to the heading above it."""
    inside = re.fullmatch(r"u ?\(([^()]*)\)", heading.strip())
    is_uncertainty = inside and not spelt_unit(inside[1], "velocity")
    own = "" if is_uncertainty else split_heading(without_mark(heading))[1]
    require(
        not (own and unit) or own == unit,
        f"{heading.strip()} has another unit below it: {unit}. Keep only one of the two units.",
    )
    return f"{heading.strip()} [{unit}]" if unit and not own else heading
