"""Turn a quantity, typed or from pint, into SI."""

import re
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from pipecalc.errors import InputError, MissingUnit, quoted, require
from pipecalc.units import spellings
from pipecalc.units.compound import check_hours, split_k_factor, split_price
from pipecalc.units.expression import known_words, readings
from pipecalc.units.factors import DIMENSIONS, SCALES
from pipecalc.units.numbers import split_number, tidy
from pipecalc.units.special import SAYBOLT, from_saybolt, standard_volume, to_saybolt
from pipecalc.vocabulary import ATMOSPHERE

# Few runs need these patterns, so they are not compiled in advance.
_STANDARD_GAS = (
    r"(?i:[ns] ?(?:m|ft)\^?3|nl|sl(?:pm|m)?|nlpm|sccm|m*scf[mhds]?|[ns]cm[hd]|"
    r"(?:std|normal|standard) .*)"
    r"(?![A-Za-z]).*"
)
_GAUGE_OR_ABSOLUTE = r"(?i)(.+?) ?[(\[,_]? ?(?:(g|gauge|gage)|(a|abs|absolute)|(d|diff))\.?[)\]]?"
_FEET_AND_INCHES = r"""(?i:'|ft\.?|feet|foot) ?-? ?([0-9][-0-9 .,/]*(?i:"|in\.?|inch(?:es)?))"""
# Nobody writes these with a decimal comma and three decimals.
_THOUSANDS_IN_US_UNITS = r"(?i)[1-9][0-9]{0,2},[0-9]{2}0 ?(?:ft|feet|gpm|gal|s?cfm|lb/hr?)"
_WATER_GAUGE = r"w\.?g\.?|water gauge"
_PRESSURES = ("pressure", "gauge_pressure", "absolute_pressure", "stress")
_NOUNS = {
    "diameter": "length",
    "roughness": "length",
    "head": "length",
    "flow": "volume flow",
    "normal_flow": "volume flow",
    "viscosity": "dynamic viscosity",
    "gauge_pressure": "pressure",
    "absolute_pressure": "pressure",
    "stress": "pressure",
    "specific_energy": "energy per mass",
    "fraction": "number",
    "pressure_gradient": "gradient",
    "head_gradient": "gradient",
}


_TWO_SIDES = r"([0-9.,]+ ?(?:[cm]?m|ft|in)) ?[x×*] ?([0-9.,]+ ?(?:[cm]?m|ft|in))"
_ONE_IN_MANY = r"1(?: ?: ?| in )([1-9][0-9]{0,5})|1 ?/ ?([1-9][0-9]{2,5})"  # 1:250, or 1/250
_IN_A_TIME = r"([^/]+?)(?: ?/ ?| per | in )\(?([1-9][0-9]*(?:\.[0-9]+)?) ?([a-z]+)\)?"  # L/20 s


class Unit(NamedTuple):
    """A unit of measurement, defined by SI value = number × factor + offset."""

    label: str
    kind: str
    factor: float = 1.0
    offset: float = 0.0
    system: int = 0  # +1 US, −1 metric
    is_marked: bool = False  # a pressure that says gauge or absolute

    def to_si(self, number: Any) -> Any:
        if self.label.lower() in SAYBOLT:
            return from_saybolt(number)
        # Dividing by 1000 rounds once; multiplying by 0.001 rounds twice.
        per = round(1 / self.factor)
        exact = per > 1 and abs(per * self.factor - 1) < 1e-15
        return (number / per if exact else number * self.factor) + self.offset

    def at_site(self, atmosphere: Any) -> "Unit":
        """Return this unit with the site's atmosphere as its offset.

        This matters only for an absolute unit (psia) used for a gauge pressure, or a gauge unit
        (psig) used for an absolute pressure.
        """
        if not (self.is_marked and self.offset):
            return self
        return self._replace(offset=atmosphere if self.offset > 0 else -atmosphere)

    def from_si(self, value: Any) -> Any:
        if self.label.lower() in SAYBOLT:
            return to_saybolt(value)
        return (value - self.offset) / self.factor


def without_us_thousands(text: str) -> str:
    """Drop the comma from a quantity such as 1,250 gpm, where it cannot be a decimal mark."""
    is_grouped = "," in text and re.fullmatch(_THOUSANDS_IN_US_UNITS, text)
    return text.replace(",", "") if is_grouped else text


def read_number_and_unit(
    text: str, kinds: tuple[str, ...], decimal_mark: str = ""
) -> tuple[float, Unit]:
    """Split a quantity into its number and its unit, whose kind is the first of `kinds` to fit.

    >>> number, unit = read_number_and_unit("36 m3/h", ("flow", "mass_flow"))
    >>> unit.to_si(number), unit.kind
    (0.01, 'flow')
    """
    tidied = tidy(text)
    if kinds == ("price",) and (signed := re.fullmatch(r"([^-+0-9. ]+) ?([0-9.,]+) ?(.*)", tidied)):
        tidied = f"{signed[2]} {signed[1]} {signed[3]}".strip()  # $0.15/kWh
    if not decimal_mark:
        tidied = without_us_thousands(tidied)
    if "head_gradient" in kinds and (run := re.fullmatch(_ONE_IN_MANY, tidied)):
        return 1 / int(run[1] or run[2]), Unit("", "head_gradient")
    if kinds == ("area",) and (sides := re.fullmatch(_TWO_SIDES, tidied)):
        (a, unit), (b, other) = (
            read_number_and_unit(side, ("length",), decimal_mark) for side in sides.groups()
        )
        return a * other.to_si(b) / unit.factor, read_unit(f"{unit.label}2", kinds)
    number, rest = split_number(tidied, decimal_mark)
    if (
        rest[:1] in ("'", "f", "F")
        and not rest.isalpha()
        and (both := re.fullmatch(_FEET_AND_INCHES, rest))
    ):
        inches, label = split_number(both[1])
        inch = read_unit(label, kinds)
        if inches >= 12:
            raise InputError("write feet and inches as 5 ft 6 in")
        sign = -1 if tidied.startswith("-") else 1
        return sign * (12 * abs(number) + inches), inch._replace(label="in")
    if kinds == ("slope",) and (run := re.fullmatch(r"(?::|in) ?([0-9].*)", rest)):
        length, label = split_number(run[1], decimal_mark)
        if label or length <= 0:
            raise InputError("write a slope as 2%, 1:200 or 0.75 in/ft")
        return number / length, Unit("", "slope")
    if not rest and number == 0 and kinds[0] != "temperature":
        return 0.0, Unit("", kinds[0])
    return number, read_unit(rest, kinds)


@lru_cache(maxsize=1024)
def read_unit(text: str, kinds: tuple[str, ...]) -> Unit:
    """Read a unit as the first of `kinds` that it fits, or raise InputError."""
    label = tidy(text)
    first = kinds[0]
    if first in _OWN_READERS:
        return _OWN_READERS[first](label)
    if gradient := _gradient(label, kinds):
        return gradient
    if first in ("slope", "head_gradient"):
        raise InputError(f"{quoted(label)} is not a length per length, such as m/km or ft/100ft")
    if not label and first not in ("number", "fraction"):
        raise MissingUnit("it needs a unit")
    if "fraction" in kinds and label in ("%", "percent"):
        return _standalone_unit(label, "fraction")
    if "rotation" in kinds and (first == "rotation" or label not in ("", "%", "percent")):
        return _standalone_unit(label, "rotation")
    if first in ("number", "fraction", "temperature", "angle"):
        return _standalone_unit(label, first)
    if "kinematic_viscosity" in kinds and label.lower() in SAYBOLT:
        return Unit(label, "kinematic_viscosity", from_saybolt(1e6) / 1e6, system=1)
    is_flow = "flow" in kinds or "normal_flow" in kinds
    if is_flow and label[0] in "nNsSmM" and re.fullmatch(_STANDARD_GAS, label):
        return _standard_gas(label, kinds)
    if is_flow and label[0] in "GM":
        for pattern, advice in spellings.FLOW_TRAPS.items():
            require(not re.match(pattern, label), f"{label} is ambiguous: {advice}")
    if "power" in kinds and re.fullmatch(r"(?i)[kM]?V ?[.·*]?Ar?", label):
        raise InputError(f"{label} is apparent power. Multiply by the power factor, and give kW")
    if is_flow and not label.isalpha() and (timed := re.fullmatch(_IN_A_TIME, label)):
        unit = read_unit(f"{timed[1]}/{timed[3]}", kinds)
        return unit._replace(label=label, factor=unit.factor / float(timed[2]))
    if is_flow and label.startswith(
        ("am3", "am^3", "Am3", "Am^3")
    ):  # actual cubic metres, not attometres
        return _general_unit(label[1:], kinds)
    unit = _general_unit(label, kinds)
    if unit.kind == "absolute_pressure" and re.search(rf"(?i)(?:{_WATER_GAUGE})$", label):
        return unit._replace(offset=ATMOSPHERE, is_marked=True)
    return unit


def _hours(label: str) -> Unit:
    check_hours(label)
    return Unit("h", "hours")


def _price(label: str) -> Unit:
    currency, energy = split_price(label.removeprefix("1"))
    per_kwh = 3.6e6 / read_unit(energy, ("energy",)).factor
    return Unit(f"{currency}/{energy}", "price", per_kwh)


def _k_factor(label: str) -> Unit:
    flow_label, pressure_label = split_k_factor(label)
    flow, pressure = read_unit(flow_label, ("flow",)), read_unit(pressure_label, ("pressure",))
    return Unit(label, "k_factor", flow.factor / pressure.factor**0.5, system=flow.system)


_OWN_READERS = {"hours": _hours, "price": _price, "k_factor": _k_factor}


def _general_unit(label: str, kinds: tuple[str, ...]) -> Unit:
    """Read a unit that is no special case, trying the quickest and most literal readings first."""
    pressure = next((kind for kind in kinds if kind in _PRESSURES), None)
    if unit := _unit_by_dimension(label, kinds, thorough=False):
        return unit
    if pressure and (marked := _marked_pressure(label, pressure)):
        return marked
    with suppress(InputError):  # raised again below, unless pint has a meaning that fits
        if unit := _unit_by_dimension(label, kinds, thorough=True):
            return unit
    with suppress(InputError):
        if unit := _unit_by_dimension(label, kinds, thorough=True, with_pint_meanings=True):
            return unit
    raise InputError(_wrong_dimension(label, kinds))


def _standard_gas(label: str, kinds: tuple[str, ...]) -> Unit:
    require("normal_flow" in kinds, "a standard gas volume is the result normal_flow, not flow")
    found = standard_volume(label)
    if found is None:
        raise InputError(
            f"{label} is ambiguous: industries differ on its standard state, or on what M means; "
            "write Nm3/h, Sm3/h, scfm or MMscfd, or give the actual flow or the mass flow"
        )
    state, ordinary, multiple = found
    unit = read_unit(ordinary, ("flow",))
    return Unit(label, "normal_flow", multiple * unit.factor * state.to_normal, system=unit.system)


def _gradient(label: str, kinds: tuple[str, ...]) -> Unit | None:
    """Read a head or pressure per length, such as kPa/100m, ft per 100 ft or %, or return None."""
    ratio = next((kind for kind in kinds if kind in ("slope", "head_gradient")), None)
    if ratio is None and "pressure_gradient" not in kinds:
        return None
    # A number without a unit is a ratio only if the ratio is the first of the kinds.
    if ratio and (label in ("%", "‰") or (not label and kinds[0] == ratio)):
        return Unit(label, ratio, {"%": 0.01, "‰": 0.001, "": 1.0}[label])
    if label.isalpha():
        return None
    match = re.fullmatch(r"(.+?) ?(?:/| per ) ?\(?([1-9][0-9]*(?:\.[0-9]+)?)? ?([^/()]+)\)?", label)
    if match is None:
        return None
    require(
        not re.fullmatch(r"[0-9]{1,3}\.[0-9]{3}", match[2] or "") or match[3] in ("km", "mi"),
        f"{match[2]} is ambiguous. Write it with no mark between the thousands, or in km.",
    )
    try:
        top, run = read_unit(match[1], ("head", "pressure")), read_unit(match[3], ("length",))
    except InputError:
        return None
    kind = ratio if top.kind == "head" else "pressure_gradient"
    if kind is None or kind not in kinds:
        return None
    return Unit(label, kind, top.factor / (float(match[2] or 1) * run.factor), system=run.system)


def _unit_by_dimension(
    label: str, kinds: tuple[str, ...], *, thorough: bool, with_pint_meanings: bool = False
) -> Unit | None:
    """Return the first reading of a unit that has the dimension of one of `kinds`, or None."""
    try:
        for size in readings(label, thorough=thorough, with_pint_meanings=with_pint_meanings):
            for kind in kinds:
                if size.dimension == DIMENSIONS.get(kind) and 1e-60 < size.factor < 1e60:
                    return Unit(label, kind, size.factor, system=size.system)
    except InputError:
        if thorough:
            raise
    except ArithmeticError:
        raise InputError("the unit is too large or too small to work with") from None
    return None


def _marked_pressure(label: str, kind: str) -> Unit | None:
    """Read a pressure unit that is marked as gauge or absolute, such as psig, bar(a) or kPa abs.

    A pressure difference gets no offset. The result is None if the unit has no such mark.
    """
    match = re.fullmatch(_GAUGE_OR_ABSOLUTE, label)
    # The last letter of KPA, MPA or inHg does not mean absolute or gauge.
    if not match or re.search(rf"(?i)(?:^.?pa|hg|{_WATER_GAUGE}|m\.? ?c\.?a\.?|_.*)$", label):
        return None
    try:
        unit = _unit_by_dimension(match[1], (kind,), thorough=False) or _unit_by_dimension(
            match[1], (kind,), thorough=True
        )
    except InputError:
        from pipecalc.units.registry import look_up

        if look_up(label) is None:
            raise
        return None  # the last letter belongs to a unit of pint's
    if unit is None:
        return None
    offset = 0.0
    if match[2] and kind == "absolute_pressure":
        offset = ATMOSPHERE
    elif match[3] and kind == "gauge_pressure":
        offset = -ATMOSPHERE
    return unit._replace(label=label, offset=offset, is_marked=True)


def _standalone_unit(label: str, kind: str) -> Unit:
    """Read a unit that does not combine with others: a temperature, angle, rotation or number."""
    if not label:
        return Unit("", kind)
    word = label.lower()
    if kind == "temperature":
        word = re.sub(r"^(?:°|deg(?:rees?)?)[ ._]?", "", word)
    tables = {
        "temperature": spellings.TEMPERATURES,
        "angle": spellings.ANGLES,
        "fraction": spellings.FRACTIONS,
        "rotation": spellings.ROTATIONS,
    }
    for name, words in tables.get(kind, {}).items():
        if word in words.split():
            return Unit(label, kind, *SCALES[name], system=name in ("degF", "degR"))
    if kind == "number":
        raise InputError("it takes a plain number, with no unit")
    wanted = {
        "temperature": "C, F or K",
        "angle": "deg or rad",
        "fraction": "% or no unit",
        "rotation": "rpm",
    }
    raise InputError(f"{quoted(label)} does not fit; use {wanted[kind]}")


def noun(kind: str) -> str:
    """Name a kind of quantity for a message, with its article: "a length", "an angle"."""
    word = _NOUNS.get(kind, kind.replace("_", " "))
    return f"{'an' if word[0] in 'aeiou' else 'a'} {word}"


def _wrong_dimension(label: str, kinds: tuple[str, ...]) -> str:
    wanted = " or ".join(dict.fromkeys(map(noun, kinds)))
    found = _unit_by_dimension(label, tuple(DIMENSIONS), thorough=True)
    if found is None:
        return f"{label} is not the unit of {wanted}"
    advice = ""
    if found.kind == "length" and kinds[0] in _PRESSURES:
        advice = "; a column of water is written mH2O"
    return f"{label} is {noun(found.kind)}, not {wanted}{advice}"


def common_spelling(label: str, kinds: tuple[str, ...]) -> str:
    """Correct the case of a unit, or return "" if a word of it is not in pipecalc's own table.

    The case of a column heading cannot be trusted, so a word such as MM or MPA is read as the unit
    that is usual in pipe flow.
    """
    if kinds[0] in ("temperature", "angle", "fraction", "number") or label.lower() in SAYBOLT:
        return label
    if re.fullmatch(_STANDARD_GAS, label) or label in ("%", "‰", "D"):
        return label
    usual_case = {
        "mm": "mm",
        "mbar": "mbar",
        "mpas": "mPas",
        "mpa": "mPa" if "viscosity" in kinds[0] else "MPa",
    }
    is_common = True

    def respell(match: re.Match[str]) -> str:
        nonlocal is_common
        word = match[0]
        if word in known_words() and word.lower() not in usual_case:
            return word
        marks = ("", "g", "a") if kinds[0] in _PRESSURES else ("",)
        for mark in (mark for mark in marks if word.lower().endswith(mark)):
            stem = word[: len(word) - len(mark)]
            if stem.lower() in spellings.CASE_MATTERS - usual_case.keys():
                break
            folded = (known for known in known_words() if known.lower() == stem.lower())
            if found := usual_case.get(stem.lower()) or next(folded, ""):
                return found + mark
        is_common &= bool(
            re.fullmatch("(?i)(?:mm?|cm|in|ft)?(?:h2o|hg|ws|wc|ca|ce)|abs|[ag]|per", word)
        )
        return word

    text = re.sub(r"(?i)[^\W\d_]*h2o|[^\W\d_]+", respell, tidy(label))
    return text if is_common and "_" not in text else ""


def require_one_currency(first: Unit, second: Unit) -> None:
    """Prices are compared as plain numbers, so two of them must be in one currency."""
    if first.kind == second.kind == "price":
        currencies = {split_price(unit.label)[0] for unit in (first, second)} - {""}
        require(len(currencies) < 2, "give every price in one currency")


def is_fraction_of_an_inch(number: str, unit: Unit) -> bool:
    """Whether a number is one such as 3/16, beside a unit such as in/ft."""
    is_binary = re.fullmatch("-?[0-9]+ ?/ ?(2|4|8|16|32|64|128)", number)
    return bool(is_binary) and unit.label.lower().startswith(("in", '"'))
