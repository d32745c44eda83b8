"""Work out what a table's heading may mean, from its words and its unit alone."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from pipecalc.errors import InputError
from pipecalc.inputs.values import unit_of
from pipecalc.schema.names import SYNONYMS
from pipecalc.schema.option import Option
from pipecalc.schema.options import GOALS, OPTIONS, PROBLEM_OPTIONS
from pipecalc.units.numbers import tidy
from pipecalc.units.quantity import common_spelling

_WITH_UNIT = re.compile(r"(.*?)[\[({]((?:[^\[\](){}]|\([^()]*\))*)[\])}]")
_PLAIN_MARKS = str.maketrans("（）［］【】〔〕｛｝", "()[][][]{}", "\ufeff\u200b")
_MARK = re.compile(r"(?i)[(\[]?(?<![a-z])(abs|absolute|gauge|gage)(?![a-z])\.?[)\]]?")
_NO_UNIT = ("", "-", "–", "—", "1", "none", "dimensionless")
_MULTIPLIER = (
    r"(?i)(?<![a-z0-9])[x×*] ?10|10 ?\^|(per|/) ?10|\b(hundred|thousand|million)s\b"
    r"| e[-+]?[0-9]{1,2}\b|\b000s\b"
    r"|(?<![0-9.,])(10-[0-9]|1e[-+]?[0-9]|0[.,]0*1|1[,. ]000)(?![0-9]| ?rpm)|'000"
)
# The letters that a multiplier itself may have, as in "in thousands", "x10" and "1e-3".
_LETTERS_OF_MULTIPLIER = "(?i)^(in |per |x)|[a-z]+(ed|nd|on)s|000s|e"
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|[0-9]+|[%°]")
_BY_LETTERS = {
    name.replace("_", ""): name
    for name in PROBLEM_OPTIONS
    if name not in ("compare", "set", "find", *GOALS, "closed", "type")
}
# Words that add nothing to a name.
_FILLER = {
    "pipe", "piping", "line", "tube", "duct", "segment", "section", "of", "the", "total", "mean",
    "average", "avg", "bulk", "value", "name", "type", "actual", "measured", "operating",
}  # fmt: skip
# The options that a heading may mean. Where there are several, its unit decides.
_MEANINGS: dict[str, list[str]] = {letters: [name] for letters, name in _BY_LETTERS.items()}
for _option in OPTIONS.values():
    for _letters in _option.headings:
        _MEANINGS.setdefault(_letters, []).append(_option.name)
_INSIDE, _DIAMETER = (
    "(int|inn?er|ins|inside|internal|interior|true)",
    "(d|dia|diam|diameter|bore|ø)",
)
_INSIDE_DIAMETER = f"{_INSIDE}{_DIAMETER}|{_DIAMETER}{_INSIDE}"
_REMARKS = {"note", "comment", "remark", "tag", "source", "description", "ref"}
# Pairs of words, in either order, that point to an option more surely than either word alone.
_PHRASES = {
    rf"(?=.*\b({first})\b)(?=.*\b({second})\b)": name
    for first, second, name in (
        ("equipment|valve|filter|strainer|coil|exchanger|meter", "loss|drop|dp", "fixed_loss"),
        ("inlet|suction|upstream|supply|start", "pressure|p", "p1"),
        ("outlet|discharge|delivery|downstream|residual|end", "pressure|p", "p2"),
        ("height|level|elevation|altitude", "difference|diff|change|delta|δ", "rise"),
        ("max|maximum|limit|allowable|allowed", "v|vel|velocity", "max_velocity"),
        ("motor|generator", "eff|efficiency", "motor_efficiency"),
        ("inlet|upstream|start|from", "level|elevation", "z1"),
        ("outlet|downstream|end|to", "level|elevation", "z2"),
    )
}


class Reading(NamedTuple):
    """What a heading was understood to mean."""

    letters: str  # the name in lower case, without its unit or separators
    options: tuple[str, ...]  # the options that the heading may mean; empty if there are none
    label: str  # its unit, as pipecalc spells it
    is_exact: bool = False  # whether the heading is the option's own name


def split_heading(heading: str) -> tuple[str, str]:
    """Split a heading into its name and the unit in its brackets."""
    text = " ".join(heading.translate(_PLAIN_MARKS).split()).strip('"')[:200]
    match = _WITH_UNIT.fullmatch(text)
    name, label = (match[1], match[2].strip()) if match else (text, "")
    return name.strip(), "" if label.lower() in _NO_UNIT else label


def letters_of(heading: str) -> str:
    """Return a heading's name in lower case, without its unit, spaces, hyphens or underscores."""
    return re.sub(r"[\s_-]", "", split_heading(heading)[0].lower())


def option_in(heading: str) -> str | None:
    """Return the option whose own name the heading is, or None. Synonyms do not count."""
    return _BY_LETTERS.get(letters_of(heading).removeprefix("#"))


def words_of(name: str) -> list[str]:
    """Split a name into lower-case words, also where the case changes, as in flowRate."""
    return [word.lower() for word in _WORD.findall(unicodedata.normalize("NFKC", name))]


def _letters_and_options(name: str) -> tuple[str, list[str]]:
    """Return the significant letters of a heading's name, and the options that they may mean."""
    words = words_of(name)
    plain = [word for word in words if word not in _FILLER] or words
    if words == ["u", "value"]:  # a heat transfer coefficient, not the velocity u
        return "uvalue", []
    if {"pipe", "tube"} & {*words} and plain in (["density"], ["specific", "gravity"]):
        return "walldensity", []
    if re.fullmatch(_INSIDE_DIAMETER, "".join(plain)):
        return "insidediameter", ["diameter"]
    after_fluid = plain[1:] if plain[:1] in (["fluid"], ["liquid"]) else []
    for kept in (words, plain, after_fluid):
        letters = "".join(kept)
        # "Line ID" identifies the line; it is not an inside diameter.
        if letters in _MEANINGS and not (
            letters == "id" and {"line", "segment", "section"} & {*words}
        ):
            return letters, _MEANINGS[letters]
    for cut in range(1, len(plain)):  # a name with its symbol: Flow rate Q
        first, second = (_MEANINGS.get("".join(part), []) for part in (plain[:cut], plain[cut:]))
        if both := [option for option in first if option in second]:
            return "".join(plain[:cut]), both
    return "".join(plain), []


@lru_cache(maxsize=4096)
def read_heading(heading: str) -> Reading:
    """Work out which options a heading may mean, and its unit.

    >>> [read_heading(text)[1:3] for text in ("flowRate_m3h", "k_mm", "DIAMETER [MM]")]
    [(('flow',), 'm3/h'), (('roughness',), 'mm'), (('diameter',), 'mm')]
    """
    reading = _read_plain_heading(heading)
    if "friction_factor" in reading.options and (
        kind := re.search("(?i)fanning|darcy", reading.label)
    ):
        name = "fanning_factor" if kind[0].lower() == "fanning" else "friction_factor"
        return Reading(reading.letters, (name,), "")
    if _MARK.search(heading) and (not reading.options or _MARK.fullmatch(reading.label)):
        plain = _read_plain_heading(without_mark(heading))  # as in "Inlet pressure (abs) [kPa]"
        if plain.options and counts_from_a_zero(OPTIONS[plain.options[0]]):
            return plain._replace(is_exact=reading.is_exact)
    return reading


def counts_from_a_zero(option: Option) -> bool:
    """Whether an option is a pressure that may be marked as gauge or absolute."""
    return option.kinds in (("gauge_pressure",), ("absolute_pressure",))


def with_mark_of(heading: str, unit: str) -> str:
    """Add to a pressure's unit the mark for gauge or absolute that its heading has, if any."""
    if not unit or unit_of(OPTIONS["p1"], unit).is_marked:
        return unit
    if mark := _MARK.search(heading):
        return f"{unit} abs" if mark[1].lower().startswith("abs") else f"{unit} g"
    own = spelt_unit(read_heading(heading).label, "p1")
    if own and (marked := unit_of(OPTIONS["p1"], own)).is_marked:
        return f"{unit} abs" if marked.offset else f"{unit} g"
    return unit


def without_mark(heading: str) -> str:
    """Remove from a heading any word that says gauge or absolute."""
    return _MARK.sub(" ", heading)


def has_multiplier(heading: str) -> bool:
    """Whether a heading says that its cells are scaled, as "Q x 10^3 (m3/s)" does."""
    name, label = split_heading(heading)
    return bool(re.search(_MULTIPLIER, tidy(name[:100]))) or is_multiplier(label)


def is_multiplier(text: str) -> bool:
    """Whether a text is a multiplier and nothing else, as "(x 10^5)" and "thousands" are."""
    text = tidy(text[:100]).strip("()[] ")
    rest = re.sub(_LETTERS_OF_MULTIPLIER, "", text)
    return bool(re.search(_MULTIPLIER, text)) and not re.search("(?i)[a-z]", rest)


def _read_plain_heading(heading: str) -> Reading:
    name, label = split_heading(heading)
    letters, options = _letters_and_options(name)
    exact = option_in(heading)
    if (
        label
        and set(options) & set(_letters_and_options(label)[1])
        and not _reading_for_unit(options, label)
    ):
        label = ""  # the brackets hold its symbol
    if exact and (exact != "k" or not label):
        return Reading(letters, (exact,), spelt_unit(label, exact) or label, is_exact=True)
    if options:
        return _reading_for_unit(options, label, letters) or Reading(letters, tuple(options), label)
    if label:
        return Reading(letters, (), label)
    # The unit may follow the name with no brackets: diameter_mm, tempC, Flow in L/s.
    starts = {match.start() for match in _WORD.finditer(name)} | {len(name.rstrip(")"))}
    for start in sorted(starts - {0, len(name)}, reverse=True):
        before, options = _letters_and_options(re.sub(r"(?i)[ _]in[ _]$", "", name[:start]))
        if options and (found := _reading_for_unit(options, name[start:].strip("()"), before)):
            return found
    return Reading(letters, (), label)


def _reading_for_unit(options: list[str], label: str, letters: str = "") -> Reading | None:
    """Read a heading as the first of `options` that accepts the unit `label`, if any does."""
    if not label:
        return None
    for option in options:
        if unit := spelt_unit(label, option):
            return Reading(letters, (option,), unit)
    return None


def spelt_unit(label: str, name: str) -> str:
    """Return a heading's unit as option `name` spells it, or "" if the option cannot take it.

    The case is corrected and a missing slash is restored, so "M3H" becomes "m3/h".
    """
    option = OPTIONS[name]
    if name == "nps":
        return {"mm": "DN", "dn": "DN", "in": "in", "inch": "in", "inches": "in", '"': "in"}.get(
            label.lower(), ""
        )
    if not option.kinds or not label or len(label) > 30:
        return ""
    label = _with_gallons_joined(label)
    text = re.sub("(?i)^pct$", "%", re.sub("(?i)_?per_?|_", "/", label.replace("_s_", "s/")))
    slashed = [f"{text[:at]}/{text[at:]}" for at in range(len(text) - 1, 0, -1) if "/" not in text]
    for candidate in (label, text, text.replace("/", " "), *slashed):
        with suppress(InputError):
            if spelt := common_spelling(candidate, option.kinds):
                return spelt if unit_of(option, spelt) else ""
    return ""


def _with_gallons_joined(text: str) -> str:
    """Write a gallon and its country as one word.

    >>> _with_gallons_joined("Imp. GPM"), _with_gallons_joined("Flow US gal/min")
    ('impGPM', 'Flow gal/min')
    """
    text = re.sub(r"(?i)(?<![a-z])u\.?s\.?[ _]+(?=gp[mh]|gal)", "", text)
    return re.sub(r"(?i)(?<![a-z])(?:imp(?:erial)?|u\.?k)\.?[ _]+(?=gpm|gal\b)", "imp", text)


def may_be_imperial(heading: str, label: str) -> bool:
    """Whether a heading names the imperial system, although its unit is one of US gallons."""
    is_named = re.search(r"(?i)(?<![a-z])(imp|imperial|u\.?k)(?![a-z])", heading)
    return bool(is_named and re.match("(?i)gal|gp[mhd]", label))


def resembled_options(heading: str) -> Iterator[str]:
    """Yield the options that an unrecognised heading may have meant, the likeliest first."""
    from difflib import get_close_matches

    name, label = split_heading(heading)
    words = [word for word in words_of(name) if word not in "%°"]
    letters = "".join(words)
    synonyms = {
        word: name for word, name in SYNONYMS.items() if name in OPTIONS and word != "speed"
    }
    if letters in synonyms:
        yield synonyms[letters]
        return
    if not label and _REMARKS & {word.removesuffix("s") for word in words}:
        return
    found = options_by_phrase(name)
    for size in (3, 2, 1):
        for start in range(len(words) - size + 1):
            run = "".join(words[start : start + size])
            stem = re.sub("(?<=..)s$|[0-9]+$", "", run)
            if own := _BY_LETTERS.get(run) or _BY_LETTERS.get(stem):
                found.append(own)
            elif run in synonyms and (len(run) > 1 or (start == 0 and len(words) > 1)):
                found.append(synonyms[run])
            elif size > 1 and len(run) > 8:
                found += _MEANINGS.get(run, ())
    yield from found
    for text in () if found else (letters, *words[:1]):
        swapped = [name for name in _BY_LETTERS if len(text) > 2 and sorted(name) == sorted(text)]
        cutoff = 0.7 if label else 0.78
        if near := swapped or get_close_matches(text, _BY_LETTERS, n=1, cutoff=cutoff):
            yield _BY_LETTERS[near[0]]
            return


def resembled_option(heading: str) -> str | None:
    """Guess which option an unrecognised heading was meant to name, or return None."""
    return next(resembled_options(heading), None)


def options_by_phrase(name: str) -> list[str]:
    """List the options that a pair of words in a name points to, as "height" and "change" do."""
    text = " ".join(words_of(name))
    return [option for pattern, option in _PHRASES.items() if re.search(pattern, text)]


def bare_unit(cell: str) -> str:
    """Return the unit in a cell of a units row, without brackets. "-" and the like give ""."""
    label = cell.strip()
    label = label[1:-1].strip() if label[:1] in ("[", "(") and label[-1] in "])" else label
    return "" if label.lower() in _NO_UNIT and cell.strip() != "1" else label


def is_units_row(headings: Sequence[str], row: Sequence[str]) -> bool:
    """Whether a row holds units, rather than values, under the headings of numeric options."""
    has_unit = False
    for heading, cell in zip(headings, row, strict=False):
        reading, label = read_heading(heading), bare_unit(cell)
        if not reading.options or not label:
            continue
        name = reading.options[0]
        if label[0].isdigit() or (not OPTIONS[name].kinds and name != "nps"):
            return False
        if any(spelt_unit(label, other) for other in _MEANINGS.get(reading.letters, [name])):
            if name != "nps":
                has_unit = True
            continue
        try:
            if reading.is_exact and name != "nps" and unit_of(OPTIONS[name], label):
                has_unit = True
        except InputError:
            if not label[0].isalpha() or label.lower() in OPTIONS[name].words:
                return False
    return has_unit


def is_another_quantity(label: str, option: Option) -> bool:
    """Whether `label` is a known unit of some quantity that the option cannot take."""
    others = ("length", "volume", "area", "temperature", "pump_power", "flow", "p1", "velocity")
    is_time = label.lower() in ("s", "sec", "min", "h", "hr")
    return not spelt_unit(label, option.name) and (
        is_time or any(spelt_unit(label, other) for other in others)
    )


def unit_within(heading: str, name: str) -> str:
    """Find a unit for option `name` anywhere in a heading, in brackets or as a separate word."""
    text = heading.translate(_PLAIN_MARKS)
    in_brackets = re.findall(r"[\[({]([^\[\](){}]*)[\])}]", text)
    # A unit after a number is that of a size, or has a multiplier. "Imp gpm" is one unit.
    text = re.sub(r"(?<![A-Za-z0-9])[0-9][0-9.,]* +\S+", "", _with_gallons_joined(text))
    words = [word for word in re.split(r"[\s,_]+", text)[1:] if word.lower() != "in"]
    for candidates in (in_brackets, words):
        if units := {unit for text in candidates if (unit := spelt_unit(text.strip(), name))}:
            unit = units.pop()
            return "" if units or may_be_imperial(heading, unit) else unit
    return ""
