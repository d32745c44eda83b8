"""What the headings of a network's table of nodes, or of links, may mean."""

import re
from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache

from pipecalc.errors import InputError
from pipecalc.inputs.values import unit_of
from pipecalc.schema.option import Option
from pipecalc.schema.part_keys import ELEMENT_KEYS, LINK_KEYS, NODE_KEYS, VALVE_KEYS
from pipecalc.tables.headings import split_heading, words_of
from pipecalc.units.quantity import common_spelling

_ID = "(id|name|no|num|number|label|tag|index)"
_NODE = "(node|junction|junc|joint)"
_LINK = "(pipe|link|line|edge|branch|segment|section|arc)"
_END = f"{_NODE}?{_ID}?"
# For each key, a pattern for a heading's letters, with no spaces and no unit. A link's other
# columns are its pipe's options, which are read as in any table.
_PATTERNS = {
    "node": {
        "name": f"{_NODE}s?{_ID}?|{_ID}",
        "type": f"{_NODE}?(type|kind)",
        "elevation": f"{_NODE}?(ground)?(elevation|elev|el|z|height|altitude)|groundlevel|gl",
        "level": (
            "(water|reservoir|tank|surface)?level"
            "|(fixed|total|reservoir|source|hydraulic)?(head|hgl|hydraulicgrade)"
        ),
        "pressure": "(fixed|supply|gauge)?pressure",
        "demand": (
            "(base|nodal|node|water)?demand|basedemand|consumption|withdrawal|drawoff|outflow"
        ),
        "k_factor": "k|kfactor|sprinklerk|emittercoefficient",
        "x": "x(coord|coordinate|pos|position)?|easting",
        "y": "y(coord|coordinate|pos|position)?|northing",
    },
    "link": {
        "name": f"{_LINK}s?{_ID}?|{_ID}",
        "type": "(link|element)?(type|kind)",
        "from": (
            f"{_LINK}?((from|start|starting|begin|beginning|source|upstream|tail){_END}"
            f"|{_NODE}(1|from|start|a|i))|n1"
        ),
        "to": (
            f"{_LINK}?((to|end|ending|stop|target|destination|downstream){_END}"
            f"|{_NODE}(2|to|end|b|j))|n2"
        ),
        "status": f"{_LINK}?(initial)?status",
        "check_valve": "checkvalve|cv",
        "resistance": "resistance",
        "initial_flow": "(initial|assumed)flow",
        "valve_flow": "valveflow|flowsetting|setflow",
        "outlet_pressure": "valve(outlet)?pressure|pressuresetting|setpressure|prvsetting",
    },
}
QUANTITIES: dict[str, dict[str, Option]] = {
    "node": NODE_KEYS,
    "link": {
        "resistance": ELEMENT_KEYS["resistance"],
        "initial_flow": LINK_KEYS["initial_flow"],
        "valve_flow": VALVE_KEYS["flow"],
        "outlet_pressure": VALVE_KEYS["outlet_pressure"],
    },
}
# A column of numbers whose heading has one of these words may change the answer, so it cannot be
# passed over in silence.
_DOUBTFUL = {
    "node": (
        r"demand|elev|head|level|press|flow|load|height|suppl|emitter|pattern|discharge|consum"
        r"|draw|inject|hgl|grade|depth|altit|k ?factor|coord\w* ?3|\b[qhpdkz]\b"
    ),
    "link": (
        r"pump|valve|setting|resist|closed|open|service|status|state|active|enabled|elev|height|demand"
        r"|loss coeff|nrv|non return|one way|^r( |$)"
    ),
}


def own_keys(kind: str) -> list[str]:
    return list(_PATTERNS[kind])


@lru_cache(maxsize=1024)
def key_and_unit(kind: str, heading: str) -> tuple[str, str]:
    """Return the key that a heading stands for, and its unit. Either may be empty.

    >>> key_and_unit("node", "Base Demand (LPS)"), key_and_unit("node", "elevation_m")
    (('demand', 'lps'), ('elevation', 'm'))
    """
    name, label = split_heading(heading)
    if key := _key_for(kind, name):
        if key in QUANTITIES[kind]:
            return key, unit_label(QUANTITIES[kind][key], label) or label
        return ("", "") if label else (key, "")  # ID (mm) is an inside diameter
    for gap in re.finditer("[ _,]+", "" if label else name):
        key = _key_for(kind, name[: gap.start()])
        if key in QUANTITIES[kind] and (
            unit := unit_label(QUANTITIES[kind][key], name[gap.end() :])
        ):
            return key, unit
    return "", ""


def _key_for(kind: str, name: str) -> str:
    letters = "".join(words_of(name))
    return next(
        (key for key, pattern in _PATTERNS[kind].items() if re.fullmatch(pattern, letters)), ""
    )


def unit_label(option: Option, label: str) -> str:
    """Return a heading's unit as an option spells it, or "" if the option cannot take it."""
    text = re.sub("(?i)_?per_?|_", "/", re.sub("(?i)^in[ _]", "", label))
    slashed = (
        [] if "/" in text else [f"{text[:at]}/{text[at:]}" for at in range(len(text) - 1, 0, -1)]
    )
    for candidate in (text, *slashed) if 0 < len(label) <= 30 else ():
        with suppress(InputError):
            spelt = (
                candidate if option.name == "k_factor" else common_spelling(candidate, option.kinds)
            )
            if spelt and unit_of(option, spelt):
                return spelt
    return ""


def is_doubtful(kind: str, heading: str, keys_read: Collection[str]) -> bool:
    """Whether a heading that is not understood may be an input, by its words or by its unit.

    >>> is_doubtful("node", "Cota (m)", ["name"]), is_doubtful("node", "Cover (m)", ["elevation"])
    (True, False)
    """
    name, label = split_heading(heading)
    if re.search(_DOUBTFUL[kind], " ".join(words_of(name))):
        return True
    if kind == "link":
        return False
    labels = [label] if label else [name[gap.end() :] for gap in re.finditer("[ _,]+", name)]
    keys = {"demand", "pressure", "k_factor"} | ({"elevation"} - {*keys_read})
    return any(unit_label(NODE_KEYS[key], text) for key in keys for text in labels)


def is_row_counter(heading: str) -> bool:
    """Whether a heading may only number the rows, as "No." does."""
    return words_of(heading) in (["no"], ["num"], ["number"], ["index"])
