"""Parse a unit expression such as `slug/ft s` into its possible SI factors and dimensions.

A spelling may have several meanings. The caller picks the one with the dimension that it needs.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from pipecalc.errors import InputError, quoted
from pipecalc.schema.names import did_you_mean
from pipecalc.units import spellings
from pipecalc.units.factors import FACTORS
from pipecalc.units.registry import Dimension

MAX_EXPONENT = 10
_MAX_WORDS = 8


class Size(NamedTuple):
    """The SI factor and the dimension of a unit."""

    factor: float
    dimension: Dimension
    system: int = 0  # +1 US, −1 metric

    def times(self, other: "Size", power: int) -> "Size":
        """Multiply this unit by `other` raised to `power`."""
        (a, b, c), (x, y, z) = self.dimension, other.dimension
        dimension = a + power * x, b + power * y, c + power * z
        return Size(self.factor * other.factor**power, dimension, self.system or other.system)


class Term(NamedTuple):
    """One word of a unit expression, with its exponents."""

    word: str
    exponent: int  # as written after the word
    outer: int = 1  # from a slash or from brackets


_ONE = Size(1.0, (0, 0, 0))
_TOKEN = (
    r""" ?(?:([^\W\d]\w*_\w+|[^\W\d]+|["'])|"""
    r"""(?:\^|\*\*)? ?(?:\(([+-]?[0-9]+)\)|([+-]?[0-9]+))|([-*·⋅∙•×./()]))"""
)
_PHRASES = (
    (r"[ _]?(?:of )?(?:h2o|water(?: column| gauge)?|w\.?[cg]\.?|aq)$", " watercolumn"),
    (r"[ _]?(?:of )?(?:hg|mercury)$", " mercurycolumn"),
    (r" (?:of )?(?:head|fluid|liquid)$", ""),
    (r"(?<=m)\.? ?(?:ws|c\.?[ae]\.?)$", " watercolumn"),  # in German, Spanish and French
    (r" per ", "/"),
    (r"\b(?:square |sq\.? ?)([a-z]+)", r"\1^2"),
    (r"\b(?:cubic |cu\.? |cu(?=ft|in|m\b))([a-z]+)", r"\1^3"),
    (r" squared\b", "^2"),
    (r"\b(us|uk|imp)(?:erial)?\.?[ _](gal|gpm)(?:lons?)?", r"\1\2"),
    (r"\bac(?:re)?[- ]f(?:ee|oo)?t", "acreft"),
)


@cache
def _sizes_by_word() -> dict[str, list[Size]]:
    sizes: dict[str, list[Size]] = {}
    for system, table in ((-1, spellings.METRIC), (1, spellings.US), (0, spellings.NEUTRAL)):
        for name, words in table.items():
            for word in words.split():
                sizes.setdefault(word, []).append(Size(*FACTORS[name], system))
    return sizes


@cache
def known_words() -> dict[str, None]:
    """Return every unit word in pipecalc's own tables, as an ordered set."""
    return dict.fromkeys((*_sizes_by_word(), *spellings.JOINED))


def readings(text: str, *, thorough: bool, with_pint_meanings: bool = False) -> Iterator[Size]:
    """Yield every size that a unit expression may mean, the most literal first.

    Only a `thorough` search ignores case, asks pint, and raises InputError for an unknown word.
    With `with_pint_meanings`, pint's meaning is also tried for each word that matches pipecalc's
    tables only in another case.
    """
    if (thorough or " " in text) and not with_pint_meanings:
        for pattern, replacement in _PHRASES:
            text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    # `kg/m s` is kg/(m s). Only with a star may it also be read from left to right.
    for slash_takes_all in (True, False) if "*" in text else (True,):
        terms = _parse_terms(text, slash_takes_all)
        terms = [_gram_or_grain(term, terms) for term in terms]
        choices = [_meanings(term, thorough, with_pint_meanings) for term in terms]
        for sizes in islice(product(*choices), 500):
            total = _ONE
            for size, term in zip(sizes, terms, strict=True):
                total = total.times(size, term.outer)
            yield total


def _gram_or_grain(term: Term, terms: Sequence[Term]) -> Term:
    """Read "gr" as a gram beside a metric unit, and as a grain beside a US unit."""
    if term.word.lower() not in ("gr", "grs"):
        return term
    others = [other for other in terms if other.word.lower() not in ("gr", "grs")]
    us_majority = sum(_meanings(other, True)[0].system for other in others)
    if not us_majority:
        raise InputError(f"{term.word} is ambiguous: it is a gram or a grain; write g or grain")
    return term._replace(word="g" if us_majority < 0 else "grain")


def _meanings(term: Term, thorough: bool, with_pint_meanings: bool = False) -> list[Size]:
    """Return every size that one word may mean, raised to the word's own exponent."""
    word, known = term.word, _sizes_by_word()
    if reason := spellings.AMBIGUOUS.get(word.lower()):
        raise InputError(f"{word} is ambiguous: {reason}")
    words = [word]
    if thorough:
        other_cases = [
            w for w in (*known, *spellings.JOINED) if w.lower() == word.lower() and w != word
        ]
        if word.lower() not in spellings.CASE_MATTERS:
            words += other_cases
    sizes = []
    for spelling in words:
        sizes += _sizes_of_spelling(spelling, term.exponent)
    if with_pint_meanings:
        if word in known or word in spellings.JOINED:
            return sizes
        from pipecalc.units.registry import look_up

        found = look_up(word)
        return sizes + ([_ONE.times(Size(*found), term.exponent)] if found else [])
    if sizes or not thorough:
        return sizes
    return [_ONE.times(_from_pint(word, other_cases), term.exponent)]


def _sizes_of_spelling(spelling: str, exponent: int) -> list[Size]:
    """Look up an exact spelling, both as one unit and as several units written as one word."""
    known = _sizes_by_word()
    sizes = [_ONE.times(size, exponent) for size in known.get(spelling, ())]
    if spelling in spellings.JOINED:
        for *heads, last in product(*(known[word] for word in spellings.JOINED[spelling])):
            size = _ONE
            for head in heads:
                size = size.times(head, 1)
            sizes.append(size.times(last, exponent))
    return sizes


def _from_pint(word: str, other_cases: Sequence[str]) -> Size:
    from pipecalc.units.registry import look_up

    if found := look_up(word):
        return Size(*found)
    if other_cases:
        options = " or ".join(w for w in other_cases if w not in ("Mpa", "Ml", "ml"))
        raise InputError(
            f"the case of {word} matters, as m is milli and M is mega; write {options}"
        )
    names = [name for name in _sizes_by_word() if not name.endswith("column")]
    raise InputError(f"{quoted(word)} is not a known unit. {did_you_mean(word, names)}".strip(" ."))


def _parse_terms(text: str, slash_takes_all: bool) -> list[Term]:
    """Split a unit expression into its words and their exponents.

    With `slash_takes_all`, everything after a slash is in the denominator: kg/m*s is kg/(m s).
    """
    if text.isascii() and text.isalpha():  # one word, which needs no pattern to be compiled
        return [Term(text, 1)]
    unreadable = f"{quoted(text)} cannot be read as a unit"
    terms: list[Term] = []
    sign = 1
    brackets: list[tuple[int, int]] = []  # the sign outside, and the first term inside
    powered: range | None = None  # the terms that an exponent would apply to
    previous = ""
    for match in _tokens(text, unreadable):
        word, power, mark = match[1], match[2] or match[3], match[4]
        inside = brackets[-1][0] if brackets else 1
        if power is not None:
            if powered is not None:
                _check_exponent(int(power), MAX_EXPONENT)
            # A bare 1, as in 5'1, is not an exponent.
            if powered is None or not int(power) or re.match(r" [0-9]|1$", match[0]):
                raise InputError(unreadable)
            _apply_exponent(terms, powered, int(power), on_brackets=previous == ")")
            powered = None
        elif word:
            powered = range(len(terms), len(terms) + 1)
            terms.append(Term(word, 1, inside * sign))
        elif mark == "(":
            brackets.append((inside * sign, len(terms)))
            sign, powered = 1, None
        elif mark == ")" and brackets:
            outside, first = brackets.pop()
            sign = outside * (brackets[-1][0] if brackets else 1)
            powered = range(first, len(terms))
        elif mark == ")" or not terms or previous in ("/", "*", "-", "("):
            raise InputError(unreadable)
        else:
            sign = _sign_after_operator(mark, sign, slash_takes_all)
            powered = None
        previous = mark or ""
    if brackets or not 0 < len(terms) <= _MAX_WORDS or previous not in ("", ")", "."):
        raise InputError(unreadable)
    _check_exponent(sum(abs(term.exponent * term.outer) for term in terms), 2 * MAX_EXPONENT)
    return terms


def _tokens(text: str, error_message: str) -> Iterator[re.Match[str]]:
    position = 0
    while position < len(text):
        match = re.compile(_TOKEN).match(text, position)
        if not match:
            raise InputError(error_message)
        position = match.end()
        yield match


def _check_exponent(exponent: int, limit: int) -> None:
    if abs(exponent) > limit:
        raise InputError(f"a unit's exponent cannot exceed {MAX_EXPONENT}")


def _apply_exponent(terms: list[Term], indices: range, power: int, *, on_brackets: bool) -> None:
    for i in indices:
        word, own, outer = terms[i]
        terms[i] = Term(word, own, outer * power) if on_brackets else Term(word, power, outer)


def _sign_after_operator(operator: str, sign: int, slash_takes_all: bool) -> int:
    """Return −1 if the next word is in the denominator, and +1 if it is in the numerator."""
    if operator == "/":
        return -1
    return sign if slash_takes_all else 1
