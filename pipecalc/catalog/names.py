"""Finding an entry by a name as people type it."""

import re
from collections.abc import Mapping
from typing import TypeVar

from pipecalc.errors import InputError, did_you_mean

T = TypeVar("T")


def normal(name: str) -> str:
    """
    >>> normal(" Cast_Iron "), normal("gate valve")
    ('cast-iron', 'gate-valve')
    """
    return re.sub(r"[\s_-]+", "-", name.strip().lower())


def entry(name: str, table: Mapping[str, T], topic: str, way_out: str) -> T:
    if normal(name) in table:
        return table[normal(name)]
    advice = did_you_mean(normal(name), table)
    raise InputError(
        f"no such {topic[:-1]}. {advice} Or give {way_out}. See: pipecalc list {topic}".replace(
            "  ", " "
        )
    )
