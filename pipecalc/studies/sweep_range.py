"""Read the range, or the list of values, of a sweep."""

import re
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pipecalc.errors import InputError, quoted, require
from pipecalc.inputs.overrides import material_implied_by
from pipecalc.inputs.rules import check_names
from pipecalc.inputs.values import (
    Values,
    checked_input,
    errors_about,
    number_and_unit,
    read_value,
    word_for,
)
from pipecalc.numerics.columns import Array
from pipecalc.numerics.elementwise import is_array
from pipecalc.schema.alternatives import SECTIONS, overridden_by
from pipecalc.schema.commands import Command
from pipecalc.schema.names import did_you_mean, result_kind
from pipecalc.schema.option import Given, Option
from pipecalc.schema.options import NUMERIC_OPTIONS, OPTIONS, PROBLEM_OPTIONS, names_in
from pipecalc.schema.part_keys import FITTING_PARAMETERS
from pipecalc.units.numbers import split_number, tidy
from pipecalc.units.quantity import (
    Unit,
    is_fraction_of_an_inch,
    require_one_currency,
    without_us_thousands,
)
from pipecalc.units.uncertainty import has_uncertainty

if TYPE_CHECKING:
    from pipecalc.models.model_file import Parts

MAX_POINTS = 1_000_000
_LISTABLE = [name for name in PROBLEM_OPTIONS if name not in names_in("Unknown")]
# A bare number up to this size may be a ratio, even though a unit follows it, as in 0.01..5%.
_RATIO_BEFORE_UNIT = {"fraction": 1.0, "slope": 0.049, "head_gradient": 0.0}
_GROUPED = r"(?<![0-9.])[1-9][0-9]?,[0-9]{3}(?![0-9])"  # such as 1,250
_RANGE = re.compile(r"(.+?)\.\.(?!\.)((?:-?1:)?[^:]+): ?([0-9]{1,30})(:log)?")


class Sweep(NamedTuple):
    """The input that a sweep varies, and the values that it takes."""

    name: str
    option: Option
    unit: Unit
    numbers: Array  # in the unit; or for a list of names, their places in it
    logarithmic: bool = False
    names: tuple[Given, ...] = ()  # where the values are not all quantities of one kind
    is_list: bool = False
    has_machine: bool = False  # if so, a head loss and a pressure drop are separate inputs
    from_file: frozenset[str] = frozenset()  # the inputs that only a file gives

    @property
    def points(self) -> int:
        return len(self.numbers)

    def displaced(self, values: Values) -> set[str]:
        """Name the inputs that the swept input replaces.

        Two of flow, velocity and Reynolds number may both be kept, because together they can
        determine an unknown.
        """
        is_sized = values.without({"schedule"}).uses(SECTIONS)
        if "." in self.name:
            return set()
        if "find" in values or (self.name in ("flow", "velocity", "reynolds") and not is_sized):
            return {self.name}
        displaced = overridden_by({self.name}, values.names())
        if self.has_machine and self.name in ("head_loss", "pressure_drop"):
            return displaced - ({"head_loss", "pressure_drop"} - {self.name})
        return displaced

    def at(self, index: Any, values: Values, *, has_segments: bool) -> Values:
        """Return the inputs at one point of the sweep, or at an array of points."""
        if self.names:
            given = self.names[index]
        else:
            value = self.unit.to_si(self.numbers[index])
            given = checked_input(
                self.option, value if is_array(index) else float(value), self.unit
            )
        if self.name == "schedule" and material_implied_by(given.value):
            values = values.without(self.from_file & {"material"})
        if "." not in self.name:
            return values.adding(given)
        if has_segments:
            return values.adding(given._replace(name=self.name), "set")
        return values.adding(given, FITTING_PARAMETERS)

    @property
    def takes_arrays(self) -> bool:
        """Whether many points can be solved as one array."""
        return not (self.names or "." in self.name or self.option.name in names_in("Solver"))


def read_sweep(command: Command, text: str, values: Values, parts: "Parts | None") -> Sweep:
    """Read a --sweep flag, which is NAME=FROM..TO:COUNT[:log] or NAME=A,B,C."""
    with errors_about(OPTIONS["sweep"], text):
        typed, _, rest = text.partition("=")
        span = _RANGE.fullmatch(tidy(rest)) if ".." in rest else None
        is_list = ".." not in rest and re.search("[,;]", rest)
        require(
            bool(typed and (span or is_list)),
            "write NAME=FROM..TO:COUNT, or a list such as nps=3,4,6",
        )
        name = _swept_name(typed)
        known = NUMERIC_OPTIONS if span else _LISTABLE
        if "." not in name and name not in known:
            choices = [other for other in known if other in command.options]
            what = "a numeric option" if span else "an option that can be swept"
            raise InputError(f"{quoted(name)} is not {what}. {did_you_mean(name, choices)}".strip())
        is_sought = name == _swept_name(values.text("find"))
        require(not is_sought, "that is the unknown, so it cannot be swept. Sweep another input.")
        option = _swept_option(command, name, values, parts)
        sweep = _read_range(name, option, span) if span else _read_list(name, option, rest)
        return sweep._replace(has_machine=command.name in ("pump-power", "turbine-power"))


def _swept_name(typed: str) -> str:
    part, dot, key = typed.strip(" -").rpartition(".")
    return part + dot + key.lower().replace("-", "_")


def _read_range(name: str, option: Option, span: re.Match[str]) -> Sweep:
    require(bool(option.kinds), f"{option.name} is not a number.")
    count, logarithmic = int(span[3]), bool(span[4])
    require(2 <= count <= MAX_POINTS, f"it takes from 2 to {MAX_POINTS:,} points")
    start, stop, unit = _range_ends(option, span[1].strip(), span[2].strip())
    for number in (start, stop):
        checked_input(option, unit.to_si(number), unit)
    require(not logarithmic or min(start, stop) > 0, "a log sweep needs both ends above zero")
    numbers = (np.geomspace if logarithmic else np.linspace)(start, stop, count)
    # Steps such as 0.1 + 0.2 should read as they would be typed.
    numbers = np.array([float(f"{x:.14g}") for x in numbers.tolist()])
    numbers[abs(numbers) < 1e-14 * min(abs(start), abs(stop))] = 0.0
    return Sweep(name, option, unit, numbers, logarithmic=logarithmic)


def _range_ends(option: Option, first: str, last: str) -> tuple[float, float, Unit]:
    """Read the two ends of a range, of which either may carry the unit."""
    first, last = without_us_thousands(first), without_us_thousands(last)
    own, label = split_number(first)[1], split_number(last)[1]
    is_gradient = "head_gradient" in option.kinds and re.search("[:/%]", first)
    require(
        not ((option.kinds[0] == "slope" or is_gradient) and last in ("1", "-1")),
        "if the range ends at a ratio, give the number of points too: 1:500..1:100:5. If it "
        "ends at 1, write that with its unit",
    )
    # As in a list, one unit serves every value. But in speed=90%..1.1, the 1.1 is a ratio.
    ends_at_ratio = option.kinds[0] == "fraction" and abs(split_number(last)[0]) <= 5
    if own and not label and not ends_at_ratio:
        stop, start, unit = _read_beside(option, last, first, is_before=False)
        return start, stop, unit
    return _read_beside(option, first, last, is_before=True)


def _read_list(name: str, option: Option, text: str) -> Sweep:
    """Read values between commas, or between semicolons if the values hold commas themselves."""
    items = [without_us_thousands(x.strip()) for x in text.split(";" if ";" in text else ",")]
    require(all(items), "a value in the list is empty")
    require(not option.is_switch, f"{option.name} is a switch, which cannot be swept.")
    require(not has_uncertainty(text), "a swept value is exact, so it takes no uncertainty.")
    why = "a comma separates the values. Write 1000 for a thousand, or separate the values with ;"
    require(not any(re.match("0[0-9]", item) for item in items), why)
    if option.name == "nps" and items[0].upper().startswith("DN"):
        items = [item if item[0].isalpha() else f"DN{item}" for item in items]
    if not option.kinds or any(word_for(option, item) for item in items):
        names = tuple(read_value(option, item) for item in items)
        return Sweep(
            name, option, Unit("", "number"), np.arange(len(items)), names=names, is_list=True
        )
    labels = [split_number(tidy(item))[1] for item in items]
    require(
        all(labels) or sum(map(bool, labels)) <= 1,
        "give every value its own unit, or only one of them. A comma separates the values, so "
        "write 1250 and 1.5, and not 1,250 and 1,5",
    )
    with_unit = max((at for at, label in enumerate(labels) if label), default=len(items) - 1)
    numbers = []
    for at, item in enumerate(items):
        number, _, unit = _read_beside(
            option, tidy(item), items[with_unit], is_before=at < with_unit
        )
        checked_input(option, unit.to_si(number), unit)
        numbers.append(number)
    is_in_order = sorted(numbers) in (numbers, numbers[::-1])
    require(is_in_order or ";" in text or not re.search(_GROUPED, text), why)
    return Sweep(name, option, unit, np.array(numbers), is_list=True)


def _swept_option(command: Command, name: str, values: Values, parts: "Parts | None") -> Option:
    """Find the option that `name` refers to: a flag, a key of a part, or a fitting's parameter."""
    if "." not in name:
        check_names(command, [name])
        return OPTIONS[name]
    if parts is not None:
        from pipecalc.models.parts import key_named

        return key_named(name, parts).option
    from pipecalc.inputs.fittings import parameter_of

    setting, _ = parameter_of(name, [given.value for given in values.all("fitting")])
    return Option(setting, "", "1", (result_kind(name),), "nonnegative")


def _read_beside(
    option: Option, text: str, other: str, *, is_before: bool
) -> tuple[float, float, Unit]:
    """Read two values in the unit of `other`. If `text` is a bare number, it takes that unit."""
    other_number, unit = number_and_unit(option, other)
    number, label = split_number(text)
    if not label and unit.label and not _is_ratio(text, unit, is_before=is_before):
        require(
            unit.label != "in" or split_number(tidy(other))[0] == other_number,
            "beside feet and inches, a bare number may be either. Give every value its unit",
        )
        return number, other_number, unit
    number, own_unit = number_and_unit(option, text)
    if not unit.label and other_number == 0:
        return number, other_number, own_unit
    require(own_unit.kind == unit.kind, "both ends must be the same kind of quantity")
    require_one_currency(own_unit, unit)
    require(
        own_unit.offset == unit.offset or not (own_unit.is_marked or unit.is_marked),
        "give all the pressures as gauge, or all as absolute",
    )
    if own_unit.label != unit.label:
        number = unit.from_si(own_unit.to_si(number))
    return number, other_number, unit


def _is_ratio(text: str, beside: Unit, *, is_before: bool) -> bool:
    """Whether a bare number is a ratio, and not in the unit beside it. Refuse it if in doubt."""
    if beside.kind not in _RATIO_BEFORE_UNIT or is_fraction_of_an_inch(text, beside):
        return False
    if beside.kind != "fraction" and (ratio := re.fullmatch("-?([0-9]+) ?/ ?([0-9]+)", text)):
        why = f"give {text} its unit, or for a ratio write {ratio[1]}:{ratio[2]}"
        require(int(ratio[2]) >= 50, why)
        return True
    largest = _RATIO_BEFORE_UNIT[beside.kind] if is_before else 1.0
    require(
        not 0 < abs(split_number(text)[0]) <= largest,
        f"{text} may be a ratio or be in {beside.label}. Give every value its unit",
    )
    return False
