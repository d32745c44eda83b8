"""Read `fitting`: NAME[,KEY=VALUE...][:COUNT]."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from itertools import repeat
from typing import Any, NamedTuple

from pipecalc.catalog.fittings.fitting import Fitting, FittingMethod
from pipecalc.catalog.fittings.table import FITTINGS, fitting_named
from pipecalc.catalog.names import normal
from pipecalc.errors import InputError, listed, require
from pipecalc.inputs.area_changes import AreaChange, ListedFitting
from pipecalc.inputs.choices import Choices, look_up_each
from pipecalc.inputs.values import errors_about
from pipecalc.numerics.elementwise import is_array
from pipecalc.physics.losses import Loss
from pipecalc.schema.options import OPTIONS
from pipecalc.schema.part_keys import OVERRIDING
from pipecalc.units.numbers import split_number, tidy
from pipecalc.units.quantity import Unit, read_number_and_unit
from pipecalc.units.uncertainty import has_uncertainty, read_uncertain
from pipecalc.vocabulary import SI_UNIT

_MAX_COUNT = 1_000_000
_SCALES = {"angle": math.pi / 180}  # converts a typed parameter to SI
_TYPICAL_VALUES = {"angle": 30.0, "bore": 0.05, "head": 2.0}
_MAX_KINDS = 200
# The parameters that are quantities with a unit, and the kinds that each may be.
_KINDS = {"bore": ("diameter",), "flow": ("flow",), "loss": ("pressure", "head"), "head": ("head",)}
_VALUE = r"(?:[^,;:=]|,(?=[0-9]))*"  # in which a comma before a digit is part of a number
_UNCERTAIN_PARAMETERS = re.compile(rf"([\w/]+) ?= ?({_VALUE}(?:±|\+/?-){_VALUE})")


class Context(NamedTuple):
    """The information that a pipe's fittings need in addition to their own text."""

    method: FittingMethod
    settings: Mapping[str, float]  # parameters such as valve.cv
    area_changes: Iterator[AreaChange | None] = iter(())  # one for each that changes the area


def read_fittings(text: str, context: Context) -> list[Loss]:
    """Read the text of one or more fittings into their losses."""
    return [_fitting_loss(piece, context) for piece in _split_fittings(text)]


def losses_of(value: str | Choices, context: Context) -> list[Loss]:
    """Return the losses for a `fitting` value, which may differ from row to row of a table.

    In a table, fittings of the same kind become one loss, with an amount for each row.
    """
    if isinstance(value, str) or not is_array(value.codes):
        text = value if isinstance(value, str) else value.texts[value.codes]
        with errors_about(OPTIONS["fitting"], text):
            return read_fittings(text, context) if text else []
    import numpy as np

    from pipecalc.numerics.columns import distinct_and_codes

    # There may be many distinct cells, but they are made of few distinct fittings.
    pieces, codes = distinct_and_codes(";".join(value.texts).split(";"))
    amounts: defaultdict[Loss, Any] = defaultdict(partial(np.zeros, len(pieces)))
    all_valid = True
    for place, piece in enumerate(pieces):
        try:
            for kind, amount in _amounts_in(context.method, piece):
                amounts[kind][place] += amount
        except InputError:
            all_valid = False
        require(len(amounts) <= _MAX_KINDS, "too many kinds of fitting to solve together")
    if not all_valid:  # raise the error for the rows that hold an invalid fitting, if any do
        look_up_each(partial(_amounts_in, context.method), value)
    separators = np.fromiter(map(str.count, value.texts, repeat(";")), int)
    starts = np.cumsum(separators + 1) - (separators + 1)
    by_row = {k: np.add.reduceat(own[codes], starts)[value.codes] for k, own in amounts.items()}
    return [kind._replace(amount=amount) for kind, amount in by_row.items() if amount.any()]


@lru_cache(maxsize=4096)
def _amounts_in(method: FittingMethod, text: str) -> list[tuple[Loss, float]]:
    with errors_about(OPTIONS["fitting"], text):
        return (
            [_kind_and_amount(piece, method) for piece in _split_fittings(text)]
            if text.strip()
            else []
        )


@lru_cache(maxsize=4096)
def _kind_and_amount(piece: str, method: FittingMethod) -> tuple[Loss, float]:
    """Split a fitting into a loss with K = 1, which rows can share, and its multiplier."""
    spec, colon, times = piece.partition(":")
    if colon:
        kind, amount = _kind_and_amount(spec, method)
        return kind, _read_count(times) * amount
    loss = _fitting_loss(piece, Context(method, {}))
    return loss._replace(label="", k=1.0), loss.k


def _read_count(times: str) -> int:
    whole = re.fullmatch("[0-9]{1,7}", times) and int(times) <= _MAX_COUNT
    require(bool(whole), "the count after the colon must be a whole number")
    return int(times)


def parameter_of(name: str, texts: Iterable[str]) -> tuple[str, float]:
    """Return the setting name and a typical value for a fitting's parameter, such as valve.cv."""
    part, _, key = name.rpartition(".")
    fitting = fitting_named(part)
    keys = fitting.keys
    require(key in keys, f"{fitting.name} has {listed(keys, 'and') if keys else 'no parameter'}.")
    parsed = (_parse_fitting(piece) for text in texts for piece in _split_fittings(text))
    alike = [parameters for other, parameters, _, _ in parsed if other is fitting]
    require(bool(alike), f"there is no {fitting.name}. Add it with `fitting`.")
    lacking = [parameters for parameters in alike if _lacks(fitting, parameters, key)]
    require(
        bool(lacking) or len(alike) == 1,
        f"leave {key} out of the {fitting.name} whose {key} you want to find.",
    )
    usual = _parse_fitting(f"{fitting.name},{fitting.example}")[1].get(
        key, _TYPICAL_VALUES.get(key, 1.0)
    )
    mark = "" if lacking else OVERRIDING
    return f"{fitting.name}.{key}{mark}", usual * _SCALES.get(key, 1.0)


def keeps_own_value(setting: str, texts: Iterable[str]) -> bool:
    """Whether a setting such as gate-valve.open passes over a fitting that states that value."""
    part, _, key = setting.rpartition(".")
    parsed = (_parse_fitting(piece) for text in texts for piece in _split_fittings(text))
    return not setting.endswith(OVERRIDING) and any(
        fitting.name == part and not _lacks(fitting, own, key) for fitting, own, _, _ in parsed
    )


def replaces_parameter(new: str, value: object, old: str) -> bool:
    """Whether a new `fitting`, or a setting such as valve.cv, replaces an earlier setting."""
    if new == "fitting" and "." in old:
        with suppress(InputError):  # the new fittings may leave that parameter open
            return parameter_of(old.removesuffix(OVERRIDING), [str(value)])[0].endswith(OVERRIDING)
        return True
    (fitting, _, key), (other, _, earlier) = (
        name.removesuffix(OVERRIDING).rpartition(".") for name in (new, old)
    )
    are_alternatives = fitting == "valve" or key == earlier or {key, earlier} == {"loss", "head"}
    return bool(other) and fitting == other and are_alternatives


def _lacks(fitting: Fitting, parameters: Mapping[str, float], key: str) -> bool:
    """Whether the parameter is left open. A valve's parameters are alternatives to each other."""
    if key in ("loss", "head"):
        return parameters.keys().isdisjoint(("loss", "head"))
    return not parameters if fitting.name == "valve" else key not in parameters


def _split_fittings(text: str) -> list[str]:
    """Split one value into its fittings, since a table's cell may hold several."""
    require(len(text) <= 2000, "it is longer than 2000 characters")
    text = " ".join(text.split())
    require(
        not re.search("[0-9](?: , ?|, )[0-9](?![kK])", text),
        "a number follows a comma and a space. Write each count after a colon, as in exit:2",
    )
    text = re.sub(r" ?([=:,±]|\+/?-) ?", r"\1", text)
    pieces: list[str] = []
    for piece in re.split(
        r"[;|]| \+ |\+(?=[A-Za-z])|,(?=(?:[A-Za-z]|[23]k)[^=,;]*(?:[,;]|$))", text
    ):
        words = piece.split()
        all_are_fittings = all(normal(re.split("[,:]", word)[0]) in FITTINGS for word in words)
        pieces += words if all_are_fittings else [piece.strip()]
    require(bool(pieces), "it names no fitting")
    return pieces


def _parse_fitting(text: str) -> tuple[Fitting, dict[str, float], list[str], int]:
    """Return the catalogue entry, the parameters, the parameters as typed, and the count."""
    spec, colon, times = text.partition(":")
    name, *settings = re.split(r",(?![0-9])", spec)
    fitting = fitting_named(name)
    count = _read_count(times) if colon else 1
    parameters: dict[str, float] = {}
    for setting in settings:
        key, _, typed = setting.partition("=")
        key, typed = key.lower(), typed if key.lower() in _KINDS else typed.lower()
        require(bool(typed), f"write {key or 'KEY'}=VALUE")
        if key == "loss" and _quantity(key, typed)[1].kind == "head":
            key = "head"
        require(key not in parameters, f"{key} is given twice")
        parameters[key] = _read_parameter(key, typed)
    if count > 1 and (ratio := re.search(r"(?i)(ratio|r/d)=1(\.0*)?$", spec)):
        is_bend = ratio[1].lower() == "r/d" and fitting.place == "along"  # bends do have r/d=1
        require(is_bend, f"a colon gives the number of fittings. Write {ratio[1]}=1/{count}.")
    return fitting, parameters, settings, count


def _parse_with_settings(
    text: str, settings: Mapping[str, float]
) -> tuple[Fitting, dict[str, float], list[str], int]:
    """Parse a fitting, and apply any parameters that are set from outside its text."""
    fitting, parameters, typed, count = _parse_fitting(text)
    for name, value in settings.items():
        part, _, key = name.removesuffix(OVERRIDING).rpartition(".")
        if part == fitting.name and (name.endswith(OVERRIDING) or _lacks(fitting, parameters, key)):
            kept = {} if fitting.name == "valve" else parameters
            kept = {k: v for k, v in kept.items() if {k, key} != {"loss", "head"}}
            parameters = kept | {key: value / _SCALES.get(key, 1.0)}
            typed = [f"{k}={v:.4g}" for k, v in parameters.items()]
    return fitting, parameters, typed, count


def area_change_requests(text: str, settings: Mapping[str, float]) -> list[ListedFitting]:
    """Return the expansions and contractions among the fittings of one value."""
    with errors_about(OPTIONS["fitting"], text):
        parsed = [_parse_with_settings(piece, settings) for piece in _split_fittings(text)]
    return [
        ListedFitting(fitting.name, fitting.place, parameters.get("ratio"), count)
        for fitting, parameters, _, count in parsed
        if "ratio" in fitting.keys
    ]


def _fitting_loss(text: str, context: Context) -> Loss:
    fitting, parameters, typed, count = _parse_with_settings(text, context.settings)
    change = next(context.area_changes, None) if "ratio" in fitting.keys else None
    if change is not None and "ratio" not in parameters:
        parameters["ratio"] = change.ratio
        typed = [f"ratio={change.ratio:.4g}", *typed]
    loss = fitting.loss(parameters, context.method)
    if change is not None and change.is_on_wide_pipe:
        loss = loss._replace(k=loss.k / change.ratio**2)
    label = ",".join([fitting.name, *typed]) + (f" ×{count}" if count != 1 else "")
    return loss._replace(label=label, amount=float(count))


def uncertain_parameters(text: str) -> Iterator[re.Match[str]]:
    """Find each parameter that has an uncertainty, however the fittings are separated."""
    return _UNCERTAIN_PARAMETERS.finditer(";".join(_split_fittings(text)))


def with_parameter_shifted(match: re.Match[str], steps: float) -> str:
    """Move one uncertain parameter in a fitting's text by `steps` standard uncertainties."""
    value, uncertainty = _uncertain_parameter(match[1].lower(), match[2])
    key = match[1].lower()
    unit = SI_UNIT[_quantity(key, match[2])[1].kind] if key in _KINDS else ""
    number = f"{value + steps * uncertainty!r}{unit}"
    return match.string[: match.start(2)] + number + match.string[match.end(2) :]


def _uncertain_parameter(key: str, text: str) -> tuple[float, float]:
    """Read a parameter such as 50%±5% into its value and its standard uncertainty."""

    def read(part: str) -> tuple[float, Unit]:
        is_percent = part.endswith("%") and key in ("open", "closed")
        require(is_percent or not part.endswith("%"), f"{key} takes a plain number")
        number = _read_parameter(key, part)
        if is_percent:
            return 100 * number, Unit("%", "fraction", 0.01)
        return number, Unit("", "number")

    number, unit, uncertainty = (
        _quantity(key, text) if key in _KINDS else read_uncertain(text, read)
    )
    return unit.to_si(number), uncertainty


def _quantity(key: str, text: str) -> tuple[float, Unit, float]:
    """Read a parameter that has a unit into its number, its unit and any uncertainty."""
    read = partial(read_number_and_unit, kinds=_KINDS[key])
    return read_uncertain(text, read) if has_uncertainty(text) else (*read(text), 0.0)


def _read_parameter(key: str, text: str) -> float:
    if has_uncertainty(text):
        return _uncertain_parameter(key, text)[0]
    if key in _KINDS:
        size, size_unit, _ = _quantity(key, text)
        require(1e-12 < size_unit.to_si(size) < 1e12, f"{key} must be above zero")
        return float(size_unit.to_si(size))
    number, unit = split_number(tidy(text))
    require(0 <= number <= 1e12, f"{key} must be from 0 to 1e12")
    require(number == 0 or number > 1e-12, f"{key} is too small to work with")
    if unit == "%" and key not in ("angle", "kv", "cv", "l/d"):
        return number / 100
    if unit and not (key == "angle" and unit in ("deg", "°")):
        raise InputError(f"{key} takes a plain number")
    return number


def follow_the_flow(value: str | Choices) -> bool:
    """Whether these fittings are all equipment or valves of known Kv, which need no bore."""
    texts = [value] if isinstance(value, str) else filter(None, value.texts)
    names = (re.split("[,:]", piece)[0] for text in texts for piece in _split_fittings(text))
    return all(normal(name) in ("equipment", "valve") for name in names)


@lru_cache(maxsize=4096)
def includes_check_valve(text: str) -> bool:
    """Whether these fittings include at least one check valve or foot valve.

    >>> includes_check_valve("exit;foot-valve"), includes_check_valve("foot-valve:0")
    (True, False)
    """
    with errors_about(OPTIONS["fitting"], text):
        parsed = [_parse_fitting(piece) for piece in _split_fittings(text)] if text else []
    names = (fitting.name for fitting, _, _, count in parsed if count)
    return any("check-valve" in name or "foot-valve" in name for name in names)
