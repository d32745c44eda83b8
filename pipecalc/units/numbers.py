"""Read the number at the start of a quantity. This is not left to pint, which misreads many."""

import math
import re

from pipecalc.errors import InputError

MAX_TEXT = 200

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_MARKS = str.maketrans("−–‐‑⁄′’‘″”“º˚", "----/'''\"\"\"°°")
_FRACTION = r"(?:([0-9]+)(?: ?- ?| ))?([0-9]+) ?/ ?([0-9]+)(?![0-9.,])"
_DIGITS = r"[0-9]{1,3}(?: [0-9]{3})+(?![0-9])(?:[.,][0-9]+)?|[0-9]+(?:[.,][0-9]+)*\.?|[.,][0-9]+"
_POWER = r"10 ?(?:\^|\*\*) ?[({]?([+-]?[0-9]+)[)}]?"
EXPONENT = rf"[eE]([+-]?[0-9]+)| ?[x×X*·⋅] ?{_POWER}"
_GROUPED = r"[1-9][0-9]{{0,2}}(?:{0}[0-9]{{3}})+"


def tidy(text: str) -> str:
    """Normalise the signs, spaces, fractions and superscripts in pasted text."""
    if len(text) > MAX_TEXT:
        raise InputError(f"it is longer than {MAX_TEXT} characters")
    if not text.isascii():
        import unicodedata

        text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), text)
        text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text).translate(_MARKS)
        text = unicodedata.normalize("NFKC", text).translate(_MARKS)
    return " ".join(text.split()).replace("''", '"')


def split_number(text: str, decimal_mark: str = "") -> tuple[float, str]:
    """Split text that has been through `tidy` into its leading number and the rest.

    `decimal_mark` is what the surrounding file is known to use: "," or ".", or "?" where a
    point may as well group thousands.

    >>> split_number("2 1/2 in"), split_number("0,045mm"), split_number("1.5 x 10^-3 m")
    ((2.5, 'in'), (0.045, 'mm'), (0.0015, 'm'))
    """
    sign = -1.0 if text.startswith("-") else 1.0
    body = text[1:].lstrip() if text.startswith(("+", "-")) else text
    if not decimal_mark and (plain := _split_plain_number(body)):
        return sign * plain[0] + 0.0, plain[1]
    if "/" in body and (match := re.match(_FRACTION, body)):
        whole, top, bottom = (int(part or 0) for part in match.groups())
        if top >= bottom:
            raise InputError(f"{top}/{bottom} is not a proper fraction; write 1 1/2 or 1.5")
        value, end = whole + top / bottom, match.end()
    elif body.startswith(("10^", "10 ^")) and (match := re.match(_POWER, body)):
        value, end = _finite_float("1", match[1]), match.end()
    elif match := re.match(_DIGITS, body):
        power = re.compile(EXPONENT).match(body, match.end())
        digits = _plain_digits(match[0], decimal_mark)
        value = _finite_float(digits, (power[1] or power[2]) if power else "0")
        end = (power or match).end()
    else:
        raise InputError("it does not start with a finite number")
    rest = body[end:].strip()
    if re.match(r"[-+*/^×x.,_(]? ?[-+(*]?[0-9]", rest):
        raise InputError("give one number, with no arithmetic")
    return sign * value + 0.0, rest


def _split_plain_number(text: str) -> tuple[float, str] | None:
    """Split the usual text, such as 2.5 mm, without the time that it takes to compile a pattern."""
    rest = text.lstrip("0123456789.")
    digits, unit = text.removesuffix(rest), rest.strip()
    is_number = digits.replace(".", "", 1).isdigit()
    is_unit = not unit or (unit[0].isalpha() and unit[0] not in "eExX")
    return (float(digits), unit) if is_number and is_unit else None


def _finite_float(digits: str, exponent: str) -> float:
    value = float(f"{digits}e{exponent}")
    if not math.isfinite(value) or (value == 0 and float(digits) != 0):
        raise InputError("the number is too large or too small to work with")
    return value


def _plain_digits(digits: str, decimal_mark: str) -> str:
    """Drop thousands separators, and make the decimal mark a point."""
    if " " in digits:
        return digits.replace(" ", "").replace(",", ".")
    marks = [character for character in digits if character in ".,"]
    if len(marks) == 1:
        mark = marks[0]
        trusted = decimal_mark == mark or (mark == "." and not decimal_mark)
        if not trusted and re.fullmatch(_GROUPED.format(re.escape(mark)), digits):
            raise InputError(
                f"{digits} is ambiguous: it may be {digits.replace(mark, '')} "
                f"or {float(digits.replace(mark, '.')):g}; write one of those"
            )
        return digits.replace(",", ".")
    for group, decimal in (",.", ".,"):
        pattern = _GROUPED.format(re.escape(group)) + rf"(?:{re.escape(decimal)}[0-9]+)?"
        if marks and re.fullmatch(pattern, digits):
            return digits.replace(group, "").replace(",", ".")
    if marks:
        raise InputError(f"the separators in {digits} do not group thousands")
    return digits
