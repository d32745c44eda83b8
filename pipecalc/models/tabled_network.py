"""Join the rows of a network's tables with the [[node]] and [[link]] entries of its file."""

import re
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from pipecalc.errors import InputError, listed, quoted, require
from pipecalc.inputs.overrides import overridden_defaults
from pipecalc.models.elements import ELEMENTS
from pipecalc.models.part_tables import NO, YES, read_part_table
from pipecalc.models.reader import AT_ITS_ELEVATION, with_material_kept
from pipecalc.models.toml import Table, name_in, normalise_keys
from pipecalc.schema.commands import SEGMENT_OPTIONS

_SUPPLY = (
    "(?i)reservoir|tank|source|supply|fixed|tower|boundary|outfall|lake|river|pond|sump|basin"
    "|well(?![a-z])"
)
_PLAIN_JUNCTION = (
    r"(?i)((junction|junc|joint|node|demand|consumer|j|header|pipe|internal)s?[ _-]?)+"
)
_JUNCTION = "(?i)junc|joint|node|demand|consumer|^j$"
_CHECK_VALVE = (
    r"\b(cv|cvpipe|nrv)\b|check|non.?return|one.?way|reflux|flap|back.?flow|foot.?v|\bfoot\b"
)
_CLOSED = r"(?<!fail.)\bclosed\b(?!.?(conduit|loop))|(?<!slam.)\bshut\b(?!.?(off|down))|\bn/?c\b"
# Words for the valves that act on a setting of a kind which pipecalc does not model.
_UNMODELLED = (
    "sustaining|back.?pressure|relief|breaker|safety|surge|altitude|float|maintain|holding|retain"
    "|differential|dpcv|overflow"
)
# For each type of link that is not a pipe: a pattern for its name, the column that can describe
# it, and the keys of a [[link]] that can.
_TYPES = {
    r"\bprv\b|reduc\w* valve|^reducing($|.check)|pressure.?reduc": ("outlet_pressure", {"valve"}),
    r"\bfcv\b|flow.?control|balancing": ("valve_flow", {"valve", "k", "fitting", "resistance"}),
    "pump|booster|fan(?!.?coil)|turbine": ("", {"pump", "turbine"}),
    rf"\b(psv|tcv|pbv|gpv)\b|throttle|{_UNMODELLED}": (
        "",
        {*ELEMENTS, "k", "fitting"},
    ),
    "valve": (None, {*ELEMENTS, "k", "fitting"}),  # of any kind
}
# The valves that act on a setting, so that the K in their row does not describe them.
_SELF_ACTING = (
    r"\b(fcv|psv|pbv|gpv)\b|(flow|pressure|level).?control|regulat|limit|constant|picv"
    f"|independent|{_UNMODELLED}"
)
_SETTINGS = {"valve_flow", "outlet_pressure"}


class JoinedParts(NamedTuple):
    """The nodes or the links of a network, with the file and row of each that has one."""

    tables: list[Any]
    origins: list[str]
    notes: list[str]


def joined_parts(kind: str, raw: Any, entries: list[Any], folder: Path) -> JoinedParts:
    """Read a table of parts. An entry adds keys to the row of its name, or else is a new part."""
    rows, origins, notes, unknown, headings = read_part_table(kind, raw, folder)
    names = Counter(map(_name_of, rows))
    added: dict[str, Table] = {}
    new = []
    for entry in entries:
        name = name_in(_with_name_as_text(entry), "")
        require(name not in added, f"two {kind}s are named {quoted(name)}. Names must differ.")
        if names[name] == 1 and name:
            added[name] = normalise_keys(entry) | {"name": name}
        else:
            new.append(entry)
            if kind == "link" and not name and (twin := _name_of(normalise_keys(entry))) in names:
                notes.append(
                    f"a [[link]] with no name is taken to run beside the row {quoted(twin)}. To "
                    "add to that row instead, give it the row's name."
                )
    for key in sorted(_SETTINGS) if kind == "link" else ():
        if any(key in row and not row[key].value for row in rows):
            notes.append(
                f"where {key} is 0, the link has no such valve, unless its type names one. To "
                "shut a link, give it the status closed."
            )
    readings: defaultdict[str, dict[str, None]] = defaultdict(dict)  # the types taken in each way
    has_elevations = any("elevation" in row for row in rows)
    tables, kept_origins = [], []
    for row, origin, cells in zip(rows, origins, unknown, strict=True):
        own, type_name = added.get(_name_of(row), {}), row.get("type", "")
        has_status = "status" in row or "status" in own
        try:
            table = _node(row, own, has_elevations, notes) if kind == "node" else _link(row, own)
            if "level" in row and "level" not in own and "level" in headings:
                _refuse_unclear_level(headings["level"], row, own)
            if table is not None and cells:
                _refuse_unknown_inputs(kind, table, own, cells)
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None
        if kind == "link" and (table or not has_status) and (way := _taken_as(type_name, table)):
            readings[way][quoted(type_name)] = None
        if table is not None:
            tables.append(table)
            kept_origins.append(origin)
    notes += [
        f"links of type {listed([*types][:6], 'and')} are taken as {way}."
        for way, types in readings.items()
    ]
    if closed := len(rows) - len(tables):
        notes.append(f"the links whose status is closed are left out: {closed:,} of them.")
    return JoinedParts(tables + new, kept_origins + [""] * len(new), list(dict.fromkeys(notes)))


def _name_of(row: Table) -> str:
    """Return a row's name. A link that has none is named after its ends."""
    has_ends = "from" in row and "to" in row
    return str(row.get("name") or (f"{row['from']}-{row['to']}" if has_ends else ""))


def _taken_as(type_name: str, link: Table | None) -> str:
    """Say how a link was read, or return "" if its type leaves no doubt."""
    if link is None:
        return "closed"
    if re.fullmatch("(?i)(pipes?)?", type_name) or link.keys() & {"pump", "turbine"}:
        return ""
    if "valve" in link:
        holds_flow = "flow" in normalise_keys(link["valve"])
        return "flow-control valves" if holds_flow else "pressure-reducing valves"
    if link.get("check_valve"):
        return "having a check valve, which passes flow in one direction only"
    if "valve" in type_name.lower():
        return "open valves with a fixed K, which pass flow in both directions"
    return "plain pipes"


def _with_name_as_text(entry: Any) -> Any:
    table = normalise_keys(entry)
    return table | {"name": str(table["name"])} if type(table.get("name")) is int else table


def _refuse_unknown_inputs(kind: str, table: Table, own: Table, cells: dict[str, str]) -> None:
    """Refuse a cell such as NaN if the part would take zero or a default in its place."""
    if kind == "node":
        outlet = table.get("k_factor")
        is_described = not table.keys().isdisjoint(("level", "pressure", "demand")) or bool(
            getattr(outlet, "value", outlet)  # a cell's zero only fills it
        )
        needed = set() if is_described else {"demand", "k_factor"}
        # A pressure of zero, like no level at all, puts the surface at the node's elevation.
        is_open = "level" not in table and getattr(table.get("pressure"), "value", None) == 0
        needed |= {"level"} if is_open or table.get("level") == AT_ITS_ELEVATION else set()
    else:
        pipe = {key: table[key] for key in table.keys() & SEGMENT_OPTIONS}
        overridden = overridden_defaults(pipe, pipe.get("schedule"), cells)
        needed = {*SEGMENT_OPTIONS, "resistance"} - {*overridden, *own} if pipe else set()
    for key in (key for key in cells if key in needed):
        raise InputError(
            f"its {key} is {quoted(cells[key])}, which may mean that the value is not known. "
            f"Give the value, or leave the cell empty if the {kind} has none of its own."
        )


def _refuse_unclear_level(heading: str, row: Table, own: Table) -> None:
    """Refuse a level that may be a depth, or a head that may already include the pressure."""

    def has(key: str) -> bool:
        return key in own or (key in row and bool(row[key].value))

    if "level" not in heading.lower():
        require(
            not has("pressure"),
            f"it has both {quoted(heading)} and a pressure, but a head already includes the "
            "pressure. List one of the two columns in keep. For the surface in a closed tank, "
            f"add `column` {quoted(heading + '=level')}.",
        )
    elif "surface" not in heading.lower():
        require(
            not has("elevation"),
            f"beside an elevation, {quoted(heading)} may be the depth of the water. If it is the "
            f"height of the surface above the datum, add `column` {quoted(heading + '=level')}. "
            "If it is a depth, give the surface's level in a [[node]] of the same name.",
        )


def _node(row: Table, own: Table, has_elevations: bool, notes: list[str]) -> Table:
    """Return a node's keys. Its type, if the table gives one, must agree with them."""
    kind = row.pop("type", "")
    is_supply = bool(re.search(_SUPPLY, kind))
    if kind and not is_supply and not re.search(_JUNCTION, kind):
        is_link = re.search(r"(?i)pump|\bprv\b|\bfcv\b|\bpsv\b", kind)
        require(
            not is_link or bool(own), f"it is a {kind}, which must be a link between two nodes."
        )
        notes.append(f"nodes of type {quoted(kind)} are taken as junctions.")
    if kind and not is_supply:
        draws_flow = any(row[key].value for key in row.keys() & {"demand", "k_factor"})
        for key in row.keys() & {"level", "pressure"}:
            why = (
                f"its type is {quoted(kind)}, but it has a {key}. If the {key} is fixed, give it "
                f"in a [[node]] of the same name. If that column holds results, list it in keep."
            )
            # A junction's zero only fills the cell, but an outfall's zero is its real pressure.
            is_junction = re.fullmatch(_PLAIN_JUNCTION, kind[:60])
            is_filler = not row.pop(key).value and (draws_flow or bool(is_junction))
            require(is_filler or key in own, why)
    if "level" in row and "elevation" in row and "level" not in own:
        require(
            row["level"].value >= row["elevation"].value,
            "its level is below its elevation. A level counts from the same datum as an elevation, "
            "and is not a depth. Give it in a [[node]] of the same name.",
        )
    table = row | own
    is_fixed = not table.keys().isdisjoint(("level", "pressure"))
    if is_supply and not is_fixed:
        require(
            "elevation" in table and kind.lower() == "reservoir",
            f"it is a {kind}, but has no level or pressure. Give one in a [[node]] of the same "
            f"name.",
        )
        notes.append("a reservoir with no level has its surface at its elevation.")
        return table | {"level": AT_ITS_ELEVATION}
    require(is_fixed or "elevation" in table or not has_elevations, "its elevation is blank.")
    return table


def _link(row: Table, own: Table) -> Table | None:
    """Return a link's keys, or None if it is closed."""
    own = own.copy()
    kind = row.pop("type", "")
    status = row.pop("status", "closed" if re.search(_CLOSED, kind.lower()) else "open")
    is_overridden, status = "status" in own, str(own.pop("status", status)).lower()
    if status in ("closed", "shut"):
        require(
            is_overridden or not own,
            'it is closed, so its [[link]] would have no effect. Add status = "open" or '
            '"closed" to that entry.',
        )
        return None
    # Programs differ on whether 0 or 1 is open, so only a column with no 0 is clear.
    is_open = status in ("open", "cv", "1")
    require(is_open, f"its status is {quoted(status)}. Write open, closed or CV.")
    check = row.pop("check_valve", "no").lower()
    require(check in YES + NO, f"its check valve is {quoted(check)}. Write yes or no.")
    if re.search(_CHECK_VALVE, kind.lower()):
        require(
            bool(re.search("(?i)prv|reduc", kind))
            or not getattr(row.get("outlet_pressure"), "value", 0),
            f"it is a {kind}, so its outlet_pressure cannot be held. Empty that cell.",
        )
        check, kind = "yes", re.sub("valve", "", kind.lower())  # it may name a pump too
    if status == "cv" or check in YES:
        row["check_valve"] = True
    if setting := _valve_setting(kind, row, own):
        row["valve"] = setting
    if own:
        displaced = overridden_defaults(own, own.get("schedule"), row)
        kept = {key: value for key, value in row.items() if key not in displaced}
        row = with_material_kept(row, kept | own)
    return row


def _valve_setting(kind: str, row: Table, own: Table) -> Table:
    """Take a valve's setting out of a row, and check that its type of link is described."""
    cells = {key: row.pop(key) for key in row.keys() & _SETTINGS}
    pattern = next((pattern for pattern in _TYPES if re.search(pattern, kind.lower())), None)
    column, keys = _TYPES[pattern] if pattern else (None, set())
    # A zero only fills the cell, unless the link is said to be a valve of that kind.
    cells = {key: cell for key, cell in cells.items() if cell.value or key == column}
    is_plain_loss = not re.search(_SELF_ACTING, kind.lower()) and (
        column is None or cells.keys() <= {column}
    )
    if keys & own.keys() or (keys & row.keys() and is_plain_loss):
        unfit = sorted(key for key in cells if column not in (None, key))
        require(
            not unfit or "valve" in own,
            f"it is a {kind}, so its {' and '.join(unfit)} cannot be held. Empty that cell.",
        )
        cells = {key: cell for key, cell in cells.items() if key not in unfit}
    elif pattern:
        require(
            cells.keys() == {column} if column is not None else bool(cells),
            f"it is a {kind}, which the table does not describe. Describe it in a [[link]] of the "
            f"same name, with {listed(sorted(keys))}.",
        )
    return {key.removeprefix("valve_"): cell for key, cell in cells.items()}
