"""Read one option's value, as any front end gives it, into SI."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar, overload

from pipecalc.catalog.names import normal
from pipecalc.errors import InputError, MissingUnit, listed, mention, quoted, require
from pipecalc.inputs.choices import Choices
from pipecalc.numerics.elementwise import Real, is_array
from pipecalc.schema.alternatives import Ways
from pipecalc.schema.names import WORD_SYNONYMS, did_you_mean
from pipecalc.schema.option import Given, Option
from pipecalc.schema.options import OPTIONS
from pipecalc.units.numbers import split_number, tidy
from pipecalc.units.quantity import Unit, read_number_and_unit, read_unit
from pipecalc.units.uncertainty import ReadQuantity, has_uncertainty, read_uncertain
from pipecalc.vocabulary import Phrase

# Within these limits, no product of inputs overflows.
_SMALLEST, _LARGEST = 1e-30, 1e30
_DIAMETERS_PATTERN = r"(.*[0-9.]) ?(?:D|[Dd]iameters?)"
DIAMETERS = Unit("D", "number")
_REQUIRED = object()
T = TypeVar("T")


class Values:
    """The inputs of one problem, by name.

    Taking a value records that it was read. Asking whether a value is present does not. Copies
    share the record, so `unread` can name each input that nothing used.
    """

    def __init__(self, given: Mapping[str, list[Given]], read: set[str] | None = None) -> None:
        self._given = dict(given)
        self._read = set() if read is None else read

    def __contains__(self, name: str) -> bool:
        return name in self._given

    def __iter__(self) -> Iterator[Given]:
        return (item for name in OPTIONS if name in self._given for item in self._given[name])

    @property
    def sought(self) -> str:
        """The name that `find` asks for, spelt as an option's name is, or an empty string."""
        return normal(self.text("find")).replace("-", "_")

    def among(self, *names: str) -> list[str]:
        """Return those of the names that were given, in the order of the arguments."""
        return [name for name in names if name in self._given]

    def uses(self, ways: Ways) -> bool:
        """Whether any of some alternative options is given."""
        return any(name in self._given for way in ways for name in way)

    def names(self) -> set[str]:
        return set(self._given)

    def peek(self, name: str) -> Given:
        """Return an input without recording it as read, for a check or a message."""
        return self._given[name][0]

    def __getitem__(self, name: str) -> Given:
        given = self._given[name][0]
        self._read.add(given.name)
        return given

    def all(self, name: str) -> list[Given]:
        """Return every value of an option that may be repeated."""
        items = self._given.get(name, [])
        self._read.update([name, *(given.name for given in items)])
        return items

    @overload
    def number(self, name: str) -> Real: ...

    @overload
    def number(self, name: str, default: T) -> Real | T: ...

    def number(self, name: str, default: Any = _REQUIRED) -> Any:
        """Return an option's value in SI, which may be an array."""
        return self[name].value if name in self._given or default is _REQUIRED else default

    def text(self, name: str, default: str = "") -> str:
        """Return an option's value if it is a name or a word, and otherwise an empty string."""
        value = self[name].value if name in self._given else default
        return value if isinstance(value, str) else ""

    def choice(self, name: str) -> str | Choices:
        """Return a name that may differ from row to row of a table."""
        value: str | Choices = self[name].value
        return value

    def switch(self, name: str) -> bool:
        """Whether a switch, such as `compare`, is on."""
        return name in self._given and self[name].value is True

    def unread(self) -> list[str]:
        """Return the names of the inputs that nothing has read."""
        return [name for name in OPTIONS if name in self._given and name not in self._read]

    def recording_afresh(self) -> "Values":
        """Return a copy with a new, empty record of which inputs were read."""
        return Values(self._given)

    def with_items(self, items: Iterable[tuple[str, list[Given]]]) -> "Values":
        """Return other inputs that share this record of which inputs were read."""
        return Values(dict(items), self._read)

    def items(self) -> tuple[tuple[str, list[Given]], ...]:
        return tuple(self._given.items())

    def without(self, names: Collection[str]) -> "Values":
        return self.with_items(item for item in self._given.items() if item[0] not in names)

    def only(self, names: Iterable[str]) -> "Values":
        return self.without(self.names().difference(names))

    def replacing(self, old: Given, new: Given) -> "Values":
        own = [new if given is old else given for given in self._given.get(old.name, ())]
        return Values(self._given | {old.name: own}, self._read) if own else self

    def adding(self, given: Given, under: str = "") -> "Values":
        """Return a copy with one more input, stored under its own name or else under `under`."""
        name = under or given.name
        return Values(self._given | {name: [*self._given.get(name, ()), given]}, self._read)

    def __or__(self, other: "Values") -> "Values":
        return Values(self._given | other._given, self._read)


def read_values(raw: Mapping[str, Any]) -> Values:
    """Read options by name. None, False and an empty list all mean "not given"."""
    given = {}
    for name, entry in raw.items():
        option = OPTIONS[name]
        if entry is None or (entry is False and option.is_switch):
            continue
        entries = (
            entry if isinstance(entry, list | tuple) and _holds_repeats(option, entry) else [entry]
        )
        items = [read_value(option, item) for item in entries]
        if len(items) > 1 and not option.repeats:
            texts = list(dict.fromkeys(quoted(item.text) for item in items))
            require(
                len(texts) == 1,
                f"{mention(option.name)} is given as {listed(texts, 'and')}. Keep one.",
            )
            del items[1:]
        if items:
            given[name] = items
    return Values(given)


def read_single(option: Option, raw: Any) -> Given:
    """Read an option's value, and refuse an array."""
    given = read_value(option, raw)
    require(not is_array(given.value), f"{option.name} takes one value")
    return given


def _holds_repeats(option: Option, entry: list[Any] | tuple[Any, ...]) -> bool:
    """Whether a list holds the option's repeats, rather than an array's elements."""
    if isinstance(entry, Given):
        return False
    return option.repeats or all(isinstance(item, str) for item in entry)


@contextmanager
def errors_about(option: Option, text: object) -> Iterator[None]:
    """Add the option's name, the typed text and an example to any InputError raised inside."""
    try:
        yield
    except InputError as error:
        reason = str(error)
        if not reason.endswith((".", "?")) and "See: " not in reason:
            example = f"'{option.example}'" if re.search("[<>]", option.example) else option.example
            reason += f". For example: {mention(option.name)} {example}"
            if option.repeats and option.kinds and re.search("[,:+ ][0-9]", str(text)):
                reason += ". For several, repeat the option."
            elif option.name == "roughness" and isinstance(error, MissingUnit):
                reason += ". For ε/D, use `relative_roughness`."
        typed = f" {quoted(text)}" if isinstance(text, str | int | float) else ""
        error.args = (f"{mention(option.name)}{typed}: {reason}",)
        raise


def read_value(option: Option, raw: Any, decimal_mark: str = "") -> Given:
    """Read one value of an option from text, a number, an array or a Pint quantity."""
    if isinstance(raw, Given):
        return raw
    with errors_about(option, raw):
        if option.is_switch:
            require(raw is True, "it is a switch: true or false.")
            return Given(option.name, True)
        if isinstance(raw, Mapping) and option.name in ("target", "set"):
            return Given(option.name, dict(raw))
        if isinstance(raw, str):
            return _read_text(option, raw, decimal_mark)
        if not option.kinds:
            require(isinstance(raw, int | float) and not isinstance(raw, bool), "it takes text")
            return _read_text(option, str(raw), decimal_mark)
        unit = Unit("", option.kinds[0])
        if hasattr(raw, "m_as"):
            from pipecalc.units.pint_values import from_pint

            raw, unit = from_pint(raw, option.kinds)
        else:
            require(option.metavar != "END", "a bare number may be a velocity or a diameter")
        return checked_input(option, _as_numbers(raw), unit)


def word_for(option: Option, text: str) -> str | None:
    """Return the option's keyword that the text names, directly or by a synonym, or None."""
    word = WORD_SYNONYMS.get(normal(text), normal(text))
    return word if word in option.words else None


def _read_text(option: Option, text: str, decimal_mark: str) -> Given:
    if (word := word_for(option, text)) is not None:
        return Given(option.name, word, text=text)
    if option.words and (not option.kinds or text.strip()[:1].isalpha()):
        also = " or a quantity" if option.kinds else ""
        advice = did_you_mean(normal(text), option.words)
        raise InputError(f"it takes {listed(option.words)}{also}. {advice}".strip())
    if not option.kinds:
        require(bool(text.strip()), "it is empty")
        # A fitting's uncertainties are in its parameters. Only note here whether it has any.
        is_uncertain = option.name == "fitting" and has_uncertainty(text)
        return Given(option.name, text.strip(), text=text, uncertainty=float(is_uncertain))
    return read_quantity(
        option, text, lambda part: number_and_unit(option, part, decimal_mark), decimal_mark
    )


def read_quantity(option: Option, text: str, read: ReadQuantity, decimal_mark: str) -> Given:
    """Read a quantity with its optional uncertainty. A K may also have a count, as in 1.5:4."""
    if option.name == "k" and (counted := re.fullmatch(r"([^:]+?) ?: ?([0-9]{1,6})", text.strip())):
        one, count = read_quantity(option, counted[1], read, decimal_mark), int(counted[2])
        return one._replace(value=count * one.value, text=text, uncertainty=count * one.uncertainty)
    if not has_uncertainty(text):
        number, unit = read(text)
        return checked_input(option, unit.to_si(number), unit, text)
    number, unit, uncertainty = read_uncertain(text, read, decimal_mark)
    return checked_input(option, unit.to_si(number), unit, text)._replace(uncertainty=uncertainty)


def number_and_unit(option: Option, text: str, decimal_mark: str = "") -> tuple[float, Unit]:
    """Split text into a number and a unit. An equivalent length may be in diameters, as 30D."""
    if option.name == "equivalent_length" and (
        match := re.fullmatch(_DIAMETERS_PATTERN, tidy(text))
    ):
        count, rest = split_number(match[1], decimal_mark)
        if not rest:
            return count, DIAMETERS
    return read_number_and_unit(text, option.kinds, decimal_mark)


def unit_of(option: Option, label: str) -> Unit:
    """Read a unit's label, and check that the option accepts that kind of unit."""
    if option.name == "equivalent_length" and re.fullmatch(_DIAMETERS_PATTERN, f"1{label}"):
        return DIAMETERS
    return read_unit(label, option.kinds)


def _as_numbers(raw: Any) -> Real:
    not_numbers = "it takes text, a number or an array of numbers"
    why = "a list of pint quantities would lose their units. Use one quantity."
    require(not _holds_quantities(raw), why)
    try:
        if isinstance(raw, bool | bytes | dict):
            raise InputError(not_numbers)
        if isinstance(raw, int | float) or type(raw).__name__ in ("Fraction", "Decimal"):
            return float(raw)
        import numpy as np

        array: Any = np.asarray(raw)
    except (ValueError, TypeError, OverflowError):
        raise InputError(not_numbers) from None
    if array.dtype.kind not in "iuf":
        raise InputError(not_numbers)
    if hasattr(raw, "mask") and np.ma.isMaskedArray(raw):
        array = np.where(np.ma.getmaskarray(raw), np.nan, array)
    return array.astype(float, copy=False) if array.ndim else float(array)


def _holds_quantities(raw: Any) -> bool:
    is_list = isinstance(raw, list | tuple)
    return is_list and any(hasattr(item, "m_as") or _holds_quantities(item) for item in raw)


def checked_input(option: Option, value: Any, unit: Unit, text: str = "") -> Given:
    """Check that an SI value is within the option's range, and return it as an input."""
    given = Given(
        option.name, value, kind=unit.kind, text=text, unit=unit.label, offset=unit.offset
    )
    ceiling = 1.0 if option.bound == "fraction" else _LARGEST
    # Most arrays are valid, and their minimum and maximum show that quickly.
    if is_array(value) and value.size and value.min() >= _SMALLEST and value.max() <= ceiling:
        return given
    size = abs(value)
    require(size <= _LARGEST, "it must be a finite number, of a size that a pipe could have")
    require((size >= _SMALLEST) | (size == 0), "it is too small to work with")
    if option.bound == "fraction":
        advice = Phrase("it must be above 0 and at most 1. Did you mean {:g}%?", value)
        require((value <= 1) | (value > 100) | (unit.label == "%"), advice)
        require((value > 0) & (value <= 1), "it must be above 0 and at most 100%")
    elif option.name in ("flow", "velocity"):
        require(value >= 0, "it cannot be negative. For flow the other way, swap the ends.")
    elif unit.kind == "temperature":
        require(value > 0, "it is at or below absolute zero")
    elif option.bound == "positive" or (unit.kind == "diameter" and option.metavar == "END"):
        require(value > 0, "it must be above zero")
    elif option.bound == "nonnegative" or unit.kind == "pressure_gradient":
        require(value >= 0, "it cannot be negative")
    return given


def whole_number(values: Values, name: str, default: int, highest: int) -> int:
    """Return an option's value as a whole number up to `highest`, or else the default."""
    if name not in values:
        return default
    value = values.number(name)
    with errors_about(OPTIONS[name], values.peek(name).text or value):
        fits = not is_array(value) and value == int(value) and value <= highest
        require(fits, f"it must be a whole number from 1 to {highest}")
    return int(value)


def require_of_option(values: Values, name: str, holds: Any, message: str | Phrase) -> None:
    """Raise an error that quotes the option and its typed value, unless `holds` is true."""
    if holds is not True:
        given = values.peek(name)
        typed = None if given.text == FOUND else given.text or given.value
        with errors_about(OPTIONS[given.name], typed):
            require(holds, message)


def mentions(names: list[str] | tuple[str, ...], conjunction: str = "and") -> str:
    """List option names for a message, joined by commas and the conjunction."""
    return listed(map(mention, names), conjunction)


FOUND = "found"  # the text that marks an input whose value comes from a search
