"""Read the `expect` and `require` options, and check results against them."""

import math
import operator
import re
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

from pipecalc.core.results import Numbers
from pipecalc.core.solution import Moment
from pipecalc.errors import InputError, not_none, require
from pipecalc.inputs.references import (
    Reference,
    expand_wildcards,
    kinds_for,
    look_up,
    refuse_uncertain_datum,
    result_name,
)
from pipecalc.inputs.values import Values, errors_about
from pipecalc.numerics.elementwise import sin, where
from pipecalc.physics.regimes import Model
from pipecalc.schema.options import OPTIONS
from pipecalc.units.numbers import split_number, tidy
from pipecalc.units.quantity import read_number_and_unit
from pipecalc.units.special import SAYBOLT

DEFAULT_TOLERANCE = 0.02
_ROUNDING = 1e-12  # a result this close to its limit, relatively, counts as equal to it
_PARTS = re.compile(r"(.+?) ?(<=|>=|=<|=>|==?|<|>) ?(.+)")
_SLOPES = ("slope", "angle")
_EITHER_DIRECTION = (".flow", "_flow", "_deviation", *_SLOPES)  # how the results' names end
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Hint(NamedTuple):
    """A possible cause of a wrong value."""

    code: str
    message: str
    is_likely: bool = True  # False if the match may be a coincidence


class Verdict(NamedTuple):
    """The outcome of one `expect` or `require`."""

    name: str
    relation: str  # = for an expectation, else the limit's comparison
    text: str
    unit: str
    target: float
    actual: float
    passed: bool
    tolerance: float = 0.0
    hints: tuple[Hint, ...] = ()
    first_wrong: bool = False
    follows: bool = True  # whether it is right, given the user's own earlier values
    due: float = math.nan  # the value that the user's own earlier values give
    last_digit: float = 0.0  # one unit in the last place of the user's number
    is_power_of_ten: bool = False  # whether the user's number is one such as 0.1 or 100
    origin: float = 0.0  # the SI value at which the user's scale reads zero, as 273.15 K for °C
    hides_losses: bool = False  # whether the result would be within tolerance without the losses
    fall: float = 0.0  # how far a draining tank's level has fallen when the margin is least
    size: str = ""  # the standard pipe, if the margin is least in that

    @property
    def has_own_tolerance(self) -> bool:
        """Whether the user wrote a tolerance after the value, as in `1.6m~5%`."""
        return bool(re.search(r"~|±|\+/-", tidy(self.text)))

    @property
    def typed(self) -> str:
        """The expected value as the user typed it, without its name or tolerance."""
        return re.split(r"~|±|\+/-", tidy(self.text).partition("=")[2].lstrip("= "))[0].strip()

    @property
    def margin(self) -> float:
        """The distance from the result to its limit, which is negative if the limit is broken."""
        return self.target - self.actual if "<" in self.relation else self.actual - self.target


class Criterion(NamedTuple):
    """One expected value or limit, as read from `expect` or `require`."""

    option: str
    text: str
    relation: str
    result: Reference
    number: float  # in the result's unit
    share: float = 0.0  # a relative tolerance
    allowance: tuple[float, Reference] | None = None  # an absolute tolerance

    def target(self, results: Numbers, model: Model) -> Any:
        """Return the user's number in SI units."""
        target = self.result.to_si(self.number, results, model)
        if self.relation == "=" and self.result.name in _SLOPES:
            return where(self._is_fall(results), -abs(target), target)
        return target

    def actual(self, results: Numbers) -> Any:
        """Return the result, or its size if a limit says nothing of its direction."""
        name, value = self.result.name, look_up(self.result.name, results)
        if "<" in self.relation and self.number > 0:  # an upper limit applies in either direction
            return abs(value) if name.endswith(_EITHER_DIRECTION) else value
        if ">" in self.relation and self.number >= 0 and name in _SLOPES:
            return where(self._is_fall(results), -value, value)
        return value

    def _is_fall(self, results: Numbers) -> Any:
        """Whether the slope alone drives the flow, in which case it may have either sign."""
        if "head_gradient" not in results or ("length" in results and "depth" not in results):
            return False
        value = look_up(self.result.name, results)
        rise = sin(value) if self.result.name == "angle" else value
        return abs(rise + results["head_gradient"]) <= 1e-6 * -rise

    def members(self, results: Mapping[str, Any]) -> list["Criterion"]:
        """Expand a name such as `*.pressure` into one criterion for each part; keep any other."""
        with errors_about(OPTIONS[self.option], self.text):
            return [
                self._replace(result=result) for result in expand_wildcards([self.result], results)
            ]

    def holds(self, results: Mapping[str, Any], model: Model) -> Any:
        """Return whether a limit is met, for one problem or for each element of an array."""
        return reduce(operator.and_, (x._is_met(results, model) for x in self.members(results)))

    def _is_met(self, results: Mapping[str, Any], model: Model) -> Any:
        actual, target = self.actual(results), self.target(results, model)
        lenient = _ROUNDING if self.relation in ("<=", ">") else -_ROUNDING
        return _COMPARISONS[self.relation](actual, target + lenient * abs(target))

    def holds_throughout(self, results: Numbers, moments: Sequence[Moment], model: Model) -> Any:
        """Return whether a limit is met, also in any standard size and as any tank drains."""
        if not moments:
            return self.holds(results, model)
        return all(x.worst_verdict(results, moments, model).passed for x in self.members(results))

    def verdict(self, results: Numbers, model: Model) -> Verdict:
        """Check one problem's results against this criterion."""
        result = self.result
        with errors_about(OPTIONS[self.option], self.text):
            actual, target = self.actual(results), self.target(results, model)
            scale = result.scale(results, model)
            # A relative tolerance applies to the number as it was typed: 20 °C, not 293 K.
            origin = result.unit_at(model).offset / scale
            tolerance = self.share * abs(actual - origin)
            if self.allowance is not None:
                number, typed = self.allowance
                tolerance = number * typed.unit.factor / typed.scale(results, model)
        if self.relation == "=":
            passed = abs(target - actual) <= tolerance + _ROUNDING * abs(actual)
        else:
            passed = self._is_met(results, model)
        is_share = result.name == "depth" and result.unit.kind == "fraction"
        verdict = Verdict(
            name=result.name,
            relation=self.relation,
            text=self.text,
            unit=result.unit.label if scale == 1 and not is_share else "",
            target=target,
            actual=actual,
            passed=passed,
            tolerance=tolerance,
            follows=passed,
            due=actual,
            origin=origin,
        )
        last_digit = _last_digit(verdict.typed, self.number) * result.unit.factor / scale
        is_power_of_ten = f"{abs(self.number):e}".startswith("1.000000e")
        return verdict._replace(last_digit=last_digit, is_power_of_ten=is_power_of_ten)

    def worst_verdict(self, results: Numbers, moments: Sequence[Moment], model: Model) -> Verdict:
        """Return the verdict. For a limit, it is that at the moment with the least margin."""
        verdicts = [self.verdict(results, model)]
        if self.relation != "=":
            for fall, solution, size in moments:
                if self.result.name in (at_level := solution.all_results):
                    verdicts.append(self.verdict(at_level, model)._replace(fall=fall, size=size))
        return min(verdicts, key=lambda verdict: verdict.margin)


def _last_digit(text: str, number: float) -> float:
    """Return the size of one unit in the last significant digit of a typed number.

    A number counts as having at least two digits. A whole number's trailing zeros do not count.

    >>> _last_digit("0.400 m", 0.4), _last_digit("0.4 m", 0.4), _last_digit("127000", 127e3)
    (0.001, 0.01, 1000.0)
    >>> _last_digit("10,00 m", 10.0), _last_digit("127,000", 127e3), _last_digit("1.000e3", 1e3)
    (0.01, 1000.0, 1.0)
    """
    written = not_none(re.match(r"[-+0., ]*([0-9., ]*)", text))[1]
    digits = re.sub("[., ]", "", written)
    has_exponent = re.match(r"[-+0-9., ]*(?:[eE][-+]?[0-9]|[x×*·] ?10)", text)
    is_whole = bool(digits) and int(digits) == abs(number) and not has_exponent
    is_grouped = is_whole and re.search("[., ][0-9]{3} ?$", written)
    has_fraction = number != round(number) or (re.search("[.,][0-9]", written) and not is_grouped)
    count = max(len(digits if has_fraction or abs(number) < 1 else digits.rstrip("0")), 2)
    return 10.0 ** (math.floor(math.log10(abs(number))) + 1 - count) if number else 0.0


def read_criteria(values: Values) -> list[Criterion]:
    """Parse every `expect` and `require` among the options."""
    criteria = []
    for option in ("expect", "require"):
        for given in values.all(option):
            with errors_about(OPTIONS[option], given.value):
                criteria.append(_parse_criterion(option, given.value))
                refuse_uncertain_datum(criteria[-1].result, values)
    return criteria


def _parse_criterion(option: str, text: str) -> Criterion:
    match = _PARTS.fullmatch(tidy(text).replace("≤", "<=").replace("≥", ">="))
    if option == "require":
        if match is None or match[2] not in _COMPARISONS:
            raise InputError(
                "it needs <, <=, > or >=; put the limit in quotes so that "
                "the shell does not act on them"
            )
    elif match is None or match[2] not in ("=", "=="):
        raise InputError("write NAME=VALUE; to check a limit, use `require`")
    name = result_name(match[1])
    value, *tolerance = re.split(r" ?(?:~|±|\+/-) ?", match[3], maxsplit=1)
    number, unit = read_number_and_unit(value, kinds_for(name))
    relation = "=" if option == "expect" else match[2]
    criterion = Criterion(
        option=option, text=text, relation=relation, result=Reference(name, unit), number=number
    )
    require(abs(unit.to_si(number)) < 1e100, "the number is too large to work with")
    if unit.kind == "head_gradient" and not unit.label:
        require(abs(number) < 1, "a gradient needs its unit, such as m/km or %")
    if unit.kind in ("fraction", "slope") and not unit.label:
        # A pump may run faster than its rated speed, so that ratio can be above 1.
        most = 3 if name.endswith("speed") else 1
        why = f"a bare number is a ratio. For a percentage, write {number:g}%"
        require(abs(number) <= most or (option == "expect" and "efficiency" not in name), why)
    if option == "require":
        require(not tolerance, "a limit takes no tolerance")
        return criterion
    if not tolerance:
        return criterion._replace(share=DEFAULT_TOLERANCE)
    amount, label = split_number(tolerance[0])
    require(0 <= amount < 1e50, "the tolerance cannot be negative")
    if label == "%":
        return criterion._replace(share=amount / 100)
    require(bool(label) or not unit.label or not amount, "the tolerance needs % or a unit")
    require(
        bool(label) or not number or amount < abs(unit.to_si(number)),
        f"the tolerance is larger than the value. Did you mean ~{amount:g}%?",
    )
    amount, unit = read_number_and_unit(tolerance[0], kinds_for(name))
    require(unit.label.lower() not in SAYBOLT, "give the tolerance in % or in cSt")
    return criterion._replace(allowance=(amount, Reference(name, unit)))
