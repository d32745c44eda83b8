"""Find a catalogue entry from its name, however the user spelled it."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from typing import TypeVar

from pipecalc.errors import InputError, listed

T = TypeVar("T")
_MAX_SUGGESTIONS = 9


def normal(name: str) -> str:
    """Convert a name to lower case, with hyphens between its words.

    >>> normal(" Cast_Iron "), normal("gate valve")
    ('cast-iron', 'gate-valve')
    """
    return re.sub(r"[\s_-]+", "-", name.strip().lower())


def words_in(name: str, synonyms: Mapping[str, str] = {}) -> frozenset[str]:
    """Return the set of words and numbers in a name, with synonyms replaced."""
    words = re.findall(r"[^\W\d_]+|[0-9]+(?:\.[0-9]+)?", name.lower()[:200])
    return frozenset(" ".join(synonyms.get(word, word) for word in words).replace("-", " ").split())


def meanings(typed: str, names: Iterable[str], synonyms: Mapping[str, str] = {}) -> list[str]:
    """Return the names that contain every word of `typed`, after correcting misspelt words.

    Whole words are compared, so a different part with a similar-looking name is never suggested.

    >>> meanings("chek valve", ["gate-valve", "swing-check-valve", "lift-check-valve"])
    ['swing-check-valve', 'lift-check-valve']
    """
    from difflib import get_close_matches

    entries = {name: words_in(name) for name in names}
    vocabulary = {word for words in entries.values() for word in words if word.isalpha()}

    def corrected(word: str) -> str:
        swapped = [known for known in vocabulary if sorted(known) == sorted(word)]
        return [*get_close_matches(word, vocabulary, n=1, cutoff=0.8), *swapped, word][0]

    words = set(map(corrected, words_in(typed, synonyms)))
    return [name for name, own in entries.items() if words and words <= own]


def suggest_names(names: list[str]) -> str:
    """Return a "Did you mean ...?" question that lists the first few names."""
    if len(names) > _MAX_SUGGESTIONS:
        return f"Did you mean one of {', '.join(names[:_MAX_SUGGESTIONS])} and so on?"
    return f"Did you mean {listed(names)}?"


def entry_name(name: str, names: Collection[str], synonyms: Mapping[str, str]) -> str | None:
    """Return the catalogue name that `name` refers to, or None.

    `synonyms` maps a word to the catalogue's words for it, or a whole name to a catalogue name.
    """
    key = normal(name)
    key = synonyms[key] if synonyms.get(key) in names else key
    if key in names:
        return key
    words = words_in(key, synonyms)
    return next((n for n in names if _own_words(n) == words or n.replace("-", "") == key), None)


@cache
def _own_words(name: str) -> frozenset[str]:
    return words_in(name)


def look_up_entry(
    name: str,
    table: Mapping[str, T],
    topic: str,
    alternative: str,
    synonyms: Mapping[str, str] = {},
    *,
    has_adjectives: bool = False,
) -> T:
    """Look up a name in a table, or raise InputError with suggestions.

    `topic` is the table's name in `pipecalc list`. `alternative` says what the user can give
    instead of a name. With `has_adjectives`, "rough concrete" is near to "concrete". That does
    not suit parts, since a knife gate valve is not a gate valve.
    """
    if found := entry_name(name, table, synonyms):
        return table[found]
    near = meanings(name, table, synonyms)
    problem = "it could mean several" if len(near) > 1 else f"no such {topic[:-1]}"
    if has_adjectives:
        near = near or [entry for entry in table if _own_words(entry) < words_in(name, synonyms)]
    advice = f"{suggest_names(near)} Or give" if near else "Give"
    raise InputError(f"{problem}. {advice} {alternative}. See: pipecalc list {topic}")
