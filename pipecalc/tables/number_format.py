"""Write a workbook's number with the unit, sign and other text that its number format shows."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from pipecalc.tables.headings import spelt_unit

# Put after a number whose meaning cannot be told, so that the cell is refused if it is an input.
UNCLEAR = "(its format shows another value)"
# Parts of a number format that are shown as they stand, or that only set a colour or a width.
_LITERAL = re.compile(r'"[^"]*"|\\.|°[CF]?|[^\0-\x7f]')
LAYOUT = re.compile(r"\[[^\]]*\]|[_*].")
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])*')
_LAST_DIGIT = r'(?:[0#?][.,%]*|General)(?=[ "\\]|[^\0-\x7f]|$)'
_CONDITION = r"\[(<=|>=|<>|[<>=]) ?(-?[0-9]*\.?[0-9]+)\]"
_TESTS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne,
}  # fmt: skip
# Words after a unit that do not change its meaning.
_HARMLESS_WORDS = (
    r"(?i),? \(?(max|min|approx|typ|avg|total|long|id|dia|bore|ø|aod|a?msl|asl)\.?\)?$"
)
# Words that do change what a number means. A cell that has one is read as if it were typed.
_QUALIFIER = (
    r"(?i:\b(abs|absolute|vac|vacuum|o\.?d|nb|nps|nom|nominal|outside|outer|ext|rad|radius|down"
    r"|fall|drop|below|imp|uk|std)\b|\(a\)|^a$)"
)
_ONE_OF_EACH_KIND = (
    "length", "area", "volume", "flow", "p1", "head_loss", "velocity", "temperature", "density",
    "viscosity", "pump_power", "angle",
)  # fmt: skip


class _Meaning(NamedTuple):
    """What one section of a number format adds to a number."""

    prefix: str = ""  # DN, or the 1: of a ratio
    unit: str = ""  # with any words that qualify it
    scale: float = 1
    shows_minus: bool = False
    unread: str = ""


def as_shown(value: float, pattern: str) -> tuple[str, str]:
    """Return a number in full with the text that bears on it, and any other text that is shown.

    >>> as_shown(36, '0 "m³/h"'), as_shown(1500, '0.0," km"'), as_shown(20, '"DN "0_)')
    (('36 m³/h', ''), ('1.5 km', ''), ('DN20', ''))
    >>> as_shown(0.02, "0.0%"), as_shown(-200, '"1 in "0'), as_shown(4, '0" pieces"')
    (('2%', ''), ('-1:200', ''), ('4', 'pieces'))
    """
    sections = _sections_of(pattern)
    condition, section = _section_for(value, sections)
    prefix, unit, scale, shows_minus, unread = _meaning_of(section)
    if value < 0 and shows_minus and not condition and not sections[0][0]:
        return f"{value} {UNCLEAR}", ""  # the format reverses the sign
    if not (prefix or unit or shows_minus):
        return str(value), unread
    sign = "-" if value < 0 or (shows_minus and value) else ""
    space = "" if unit in ("", "S") or unit.startswith("%") else " "
    return f"{sign}{prefix}{abs(value) * scale:.15g}{space}{unit}", unread


@lru_cache(maxsize=256)
def _sections_of(pattern: str) -> list[tuple[tuple[str, ...], str]]:
    """Split a format into its sections, each with its condition, and without colours or widths."""
    pattern = re.sub(r"\[\$([^\]-]+)[^\]]*\]", r'"\1"', pattern)  # a unit set as the currency
    return [
        (
            found.groups() if (found := re.search(_CONDITION, section)) else (),
            re.sub(rf'("[^"]*"|\\.)|{LAYOUT.pattern}', r"\1", section),
        )
        for section in _SECTION.findall(pattern)
        if section
    ]


def _section_for(
    value: float, sections: list[tuple[tuple[str, ...], str]]
) -> tuple[tuple[str, ...], str]:
    """Choose the first section that shows digits, and whose condition the value meets, if any."""
    for condition, section in sections:
        applies = not condition or _TESTS[condition[0]](value, float(condition[1]))
        if applies and re.search("[0#?]|General", _LITERAL.sub("", section)):
            return condition, section
    return (), ""


@lru_cache(maxsize=256)
def _meaning_of(section: str) -> _Meaning:
    before, *after = re.split(_LAST_DIGIT, section, maxsplit=1)
    text, codes = _literal_text("".join(after)), _LITERAL.sub("", section)
    lead = _literal_text(re.sub("^(-?)(1?)", r'"\1\2"', before))
    # Each comma after the last digit divides by 1000.
    commas = re.search("[0#?](,+)[^0#?]*$", codes)
    if commas and text.lower() in ("k", "m") and text != "m":  # thousands or millions
        return _Meaning()
    if commas and not text:  # the heading's unit may be that of either number
        return _Meaning(unit=UNCLEAR)
    if "DN" in (lead.rstrip("- "), text):
        return _Meaning("DN")
    lead, ratios = re.subn("(?<![0-9])1 ?(:|in|/)$", "", lead)
    lead, minuses = re.subn("(^| )[-−–] ?$", "", lead)
    lead, unit = lead.strip(), _unit_in(text)
    unread = [] if unit else [text]
    if re.search(f"{_QUALIFIER}|[A-Za-z].*/|%", lead):
        unit = f"{unit} {lead}".strip()
    else:
        unread.insert(0, lead)
    scale = 1000.0 ** -len(commas[1]) if commas and unit else 1
    if "%" in codes:
        unit, scale = f"% {unit}".strip(), 100
    return _Meaning("1:" * ratios, unit, scale, bool(minuses), " ".join(unread).strip("+()$€£¥ "))


def _literal_text(part_of_format: str) -> str:
    parts = _LITERAL.findall(part_of_format)
    text = "".join(part[1:-1] if part[0] == '"' else part.removeprefix("\\") for part in parts)
    return text.strip()


def _unit_in(text: str) -> str:
    """Return a format's text if it is or may be a unit, without the words that change nothing.

    The cell is then read or refused just as if that text had been typed.

    >>> _unit_in("[m³/h] max"), _unit_in("in ID"), _unit_in("mm OD"), _unit_in("pieces")
    ('m³/h', 'in', 'mm OD', '')
    """
    text = re.sub(_HARMLESS_WORDS, "", text)
    text = text[1:-1] if text.startswith(("[", "(")) and text.endswith(("]", ")")) else text
    candidates = (text, *re.findall(r"[^ ,()\[\]]+", text))
    has_unit = any(spelt_unit(word, name) for word in candidates for name in _ONE_OF_EACH_KIND)
    return text if has_unit or re.search(f"{_QUALIFIER}|[0-9/%‰]|^S$", text) else ""
