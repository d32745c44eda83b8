"""A table's headings and first rows, and the flags that name its columns."""

import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from pipecalc.errors import InputError, quoted, require
from pipecalc.inputs.values import Values
from pipecalc.schema.commands import Command
from pipecalc.schema.names import KEY_SYNONYMS, did_you_mean
from pipecalc.schema.options import OPTIONS, PROBLEM_OPTIONS
from pipecalc.tables.headings import (
    has_multiplier,
    letters_of,
    unit_within,
    words_of,
)

SAMPLE_ROWS = 500
STARTS_AS_NUMBER = re.compile(r"\s*[-+−=]?\s*[.,]?[0-9]")
# A number, or a cell that stands for one: a formula, a spreadsheet's error, (5) or ~80.
MAY_BE_NUMBER = re.compile(rf"{STARTS_AS_NUMBER.pattern}|=|#[A-Z/]{{3}}|[(~<>≈] ?[0-9]")
_CHANGES_UNIT = {"std", "standard", "normal", "per"}  # in a heading such as "Flow (std) [m3/h]"


class Preview(NamedTuple):
    """The headings, first rows and flags of a table, before any row is solved."""

    command: Command
    headings: Sequence[str]
    sample: Sequence[Sequence[str]]  # its first rows
    flags: Values

    def cells(self, position: int) -> list[str]:
        """Return the non-empty cells of a column in the sample rows."""
        texts = (row[position].strip() for row in self.sample if position < len(row))
        return [text for text in texts if text]

    def flag(self, position: int, meaning: str) -> str:
        """Write the --column flag that gives a column this meaning, for use in a message."""
        return f"`column` {shlex.quote(f'{self.name(position)}={meaning}')}"

    def flag_for(self, position: int, name: str) -> str:
        """Write the --column flag that reads a column as option `name`. No unit is guessed."""
        option, cells = OPTIONS[name], self.cells(position)
        needs_unit = option.kinds[:1] not in ((), ("number",)) and (
            not cells or any(map(is_bare, cells))
        )
        if not needs_unit:
            return self.flag(position, name)
        heading = self.headings[position]
        is_plain = not has_multiplier(heading) and not _CHANGES_UNIT & {*words_of(heading)}
        if is_plain and (unit := unit_within(heading, name)):
            return self.flag(position, f"{name}:{unit}")
        example = option.example.lstrip("0123456789.") or "h/year"
        if name == "flow" and not is_plain and not has_multiplier(heading):
            example = "Sm3/h or Nm3/h for a standard volume"
        return f"{self.flag(position, f'{name}:UNIT')} (UNIT is its unit, such as {example})"

    def is_in_use(self, position: int) -> bool:
        """Whether a column has a heading or any cell."""
        return bool(self.headings[position].strip() or self.cells(position))

    def name(self, position: int) -> str:
        """Return how a flag can name a column: by its heading, or else by number, as in #3."""
        heading = " ".join(self.headings[position].split())
        is_plain = heading.isprintable() and 0 < len(heading) < 100 and "`" not in heading
        return heading if is_plain and self.headings.count(heading) < 2 else f"#{position + 1}"


def positions_of(name: str, headings: Sequence[str]) -> list[int]:
    """Find the columns that `name` refers to: a heading, with or without its unit, or #3."""
    if re.fullmatch("#[0-9]{1,4}", name) and 0 < int(name[1:]) <= len(headings):
        return [int(name[1:]) - 1]
    whole = [i for i, h in enumerate(headings) if h.casefold().split() == name.casefold().split()]
    return whole or [i for i, h in enumerate(headings) if letters_of(h) == letters_of(name) != ""]


def positions_named(table: Preview, option: str) -> list[int]:
    """Find the columns that are named by a flag such as --keep."""
    return [
        p for given in table.flags.all(option) for p in positions_of(given.value, table.headings)
    ]


def mapped_headings(flags: Values) -> list[str]:
    """List the headings that the --column flags name."""
    return [split_mapping(given.value)[0] for given in flags.all("column")]


def split_mapping(text: str) -> tuple[str, str, str]:
    """Split HEADING=OPTION[:UNIT] into the heading, the option, and the unit or fitting."""
    parts = []  # a heading may contain "=", so try splitting at each one
    for equals in re.finditer("=", text):
        typed, _, rest = text[equals.end() :].partition(":")
        parts.append((text[: equals.start()], typed, rest))
    require(bool(parts), "write HEADING=OPTION[:UNIT], or HEADING=fitting:NAME")
    for heading, typed, rest in parts:
        key = re.sub("[- ]", "_", typed.strip().lower())
        if (name := KEY_SYNONYMS.get(key, key)) in PROBLEM_OPTIONS:
            return heading.strip(), name, rest.strip()
    typed = parts[-1][1]
    raise InputError(
        f"{quoted(typed)} is not an option. {did_you_mean(typed, PROBLEM_OPTIONS)}".strip()
    )


def is_bare(cell: str) -> bool:
    """Whether a cell holds a number with no unit."""
    return bool(re.fullmatch(r"[-+−0-9.,eE\s]*", cell))
