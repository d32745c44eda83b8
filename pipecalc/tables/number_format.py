"""Write a workbook's number with the unit, sign and other text that its number format shows."""

import operator
import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from pipecalc.errors import InputError
from pipecalc.inputs.values import unit_of
from pipecalc.schema.options import OPTIONS
from pipecalc.tables.headings import spelt_unit

# Put after a number whose meaning cannot be told, so that the cell is refused if it is an input.
UNCLEAR = "(its format shows another value)"
# Parts of a number format that are shown as they stand, or that only set a colour or a width.
_LITERAL = re.compile(r""""[^"]*"|\\.|°[CF]?|'|[^\0-\x7f]""")
LAYOUT = re.compile(r"\[[^\]]*\]|[_*].")
_SECTION = re.compile(r'(?:^|;)((?:"[^"]*"|\\.|[^;])*)')
_AROUND_DIGITS = r"""((?:"[^"]*"|\\.|[^"\\])*?)(?:[0#?][.,%]*(?=[ "'\\]|[^\0-\x7f]|$)|$)(.*)"""
_CONDITION = r"\[(<=|>=|<>|[<>=]) ?(-?[0-9]*\.?[0-9]+)\]"
_TESTS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne,
}  # fmt: skip
# Words after a unit that do not change its meaning.
_HARMLESS_WORDS = (
    r"(?i),? \(?(max|min|approx|typ|avg|total|long|i\.?d|dia|bore|ø|aod|a?msl|asl)\.?\)?$"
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


def shown_beside_text(pattern: str) -> str:
    """Return what a format shows beside a cell that holds text, as the ft of @" ft"."""
    sections = (x for x in _SECTION.findall(pattern) if "@" in _LITERAL.sub("", x))
    return _literal_text(LAYOUT.sub("", next(sections, "")))


@lru_cache(maxsize=256)
def _sections_of(pattern: str) -> list[tuple[tuple[str, ...], str]]:
    """Split a format into its sections, each with its condition, and without colours or widths."""
    pattern = re.sub(r'(?i)("[^"]*"|\\.)|general|@', lambda match: match[1] or "0", pattern)
    pattern = re.sub(r"\[\$([^\]-]+)[^\]]*\]", r'"\1"', pattern)  # a unit set as the currency
    return [
        (
            found.groups() if (found := re.search(_CONDITION, section)) else (),
            re.sub(rf'("[^"]*"|\\.)|{LAYOUT.pattern}', r"\1", section),
        )
        for section in _SECTION.findall(pattern)
    ]


def _section_for(
    value: float, sections: list[tuple[tuple[str, ...], str]]
) -> tuple[tuple[str, ...], str]:
    """Choose the first section whose condition, if it has one, the value meets."""
    for condition, section in sections:
        if not condition or _TESTS[condition[0]](value, float(condition[1])):
            return condition, section
    return (), ""


@lru_cache(maxsize=256)
def _meaning_of(section: str) -> _Meaning:
    if not re.search("[0#?]", _LITERAL.sub("", section)):  # it hides the number
        return _Meaning(unread=_literal_text(section).strip("-–"))
    section = re.sub(r"""(?<=[0#?])(\\?['’]|"['’]")(?=[0#?])""", "", section)  # as in 1'500
    parts = re.fullmatch(_AROUND_DIGITS, section, re.DOTALL)
    before, after = parts.groups() if parts else (section, "")
    text, codes = _literal_text(after), _LITERAL.sub("", section)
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
    lead, (unit, *unread) = lead.strip(), _unit_and_rest(text)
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


def _unit_and_rest(text: str) -> tuple[str, str]:
    """Split a format's text into its unit, with all that may belong to it, and any other words.

    The cell is then read or refused just as if that unit had been typed.

    >>> [_unit_and_rest(text) for text in ("[m³/h] max", "m run", "mm OD", "ft of water", "off")]
    [('m³/h', ''), ('m', 'run'), ('mm OD', ''), ('ft of water', ''), ('', 'off')]
    """
    text = re.sub(_HARMLESS_WORDS, "", text)
    text = text[1:-1] if text.startswith(("[", "(")) and text.endswith(("]", ")")) else text
    words = re.findall(r"[^ ,()\[\]]+", text)
    units = [word for word in words if any(spelt_unit(word, name) for name in _ONE_OF_EACH_KIND)]
    rest = " ".join(word for word in words if word not in units[:1])
    if re.search(f"{_QUALIFIER}|[0-9/%‰]|^S$|\\bper\\b", rest) or len(units) > 1 or "(a)" in text:
        return text, ""
    if units and rest and _is_one_unit(text):
        return text, ""
    return "".join(units), rest


def _is_one_unit(text: str) -> bool:
    for name in _ONE_OF_EACH_KIND:
        with suppress(InputError):
            return bool(unit_of(OPTIONS[name], text))
    return False
