"""Combine the cells of one row with the flags that all rows share, to give the row's inputs."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import partial

from pipecalc.catalog.fluids import built_in_name
from pipecalc.errors import quoted, require
from pipecalc.inputs.values import (
    Values,
    errors_about,
    number_and_unit,
    read_quantity,
    read_value,
    unit_of,
    word_for,
)
from pipecalc.physics.walls import EMPIRICAL
from pipecalc.schema.alternatives import DENSITIES, SECTIONS, VISCOSITIES
from pipecalc.schema.option import Given
from pipecalc.schema.options import names_in
from pipecalc.tables.column import Column
from pipecalc.tables.headings import counts_from_a_zero, with_mark_of
from pipecalc.tables.number_format import UNCLEAR
from pipecalc.tables.preview import is_bare
from pipecalc.tables.typed_cell import mark_of
from pipecalc.units.numbers import split_number, tidy
from pipecalc.units.quantity import Unit
from pipecalc.units.uncertainty import SIGN

_SIZES = [group[0] for group in SECTIONS]
# A line list often gives the same thing twice. If a row has every option of any group on the right,
# the options on the left are not used, and are only copied to the output.
_OVERRIDDEN_BY: tuple[tuple[tuple[str, ...], list[tuple[str, ...]]], ...] = (
    (("material",), [("roughness",), ("relative_roughness",), *((name,) for name in EMPIRICAL)]),
    (("relative_roughness", "friction_factor", "fanning_factor"), [("roughness",)]),
    (("radius",), [("diameter",)]),
    (("nps", "schedule", "outside_diameter", "wall_thickness"), [("diameter",), ("radius",)]),
    (("outside_diameter", "wall_thickness"), [("nps", "schedule")]),
    (("nps", "schedule"), [("outside_diameter", "wall_thickness")]),
    (("area",), [(size,) for size in _SIZES if size != "area"]),
    (("specific_gravity", "specific_weight"), [("density",)]),
    (("kinematic_viscosity",), [("viscosity",)]),
    (("z1", "z2", "slope"), [("rise",)]),
    (("velocity", "reynolds"), [("flow", size) for size in _SIZES]),
    (("reynolds",), [("velocity", size) for size in _SIZES]),
)


def read_cell(column: Column, cell: str, decimal_mark: str) -> Given:
    """Read one cell as a value of its column's option."""
    option, decimal_mark = column.option, mark_of(cell, decimal_mark)
    require(
        not cell.startswith("="),
        f"{option.name} is the formula {quoted(cell)}, which was never calculated. Open it in "
        "a spreadsheet program, recalculate it and save it.",
    )
    require(
        not cell.endswith(UNCLEAR),
        f"{option.name} has a number format that shows another value than the cell holds. Clear "
        "the format.",
    )
    if not option.kinds or word_for(option, cell) or (column.unit is None and option.words):
        return read_value(option, text_of(column, cell), decimal_mark)
    with errors_about(option, cell.strip()):
        read = partial(quantity_in, column, decimal_mark=decimal_mark)
        given = read_quantity(option, cell.strip(), read, decimal_mark)
        if given.uncertainty and column.unit and column.unit.label:
            _refuse_unit_of_uncertainty_alone(column, cell, given, decimal_mark)
        return given


def _refuse_unit_of_uncertainty_alone(column: Column, cell: str, given: Given, mark: str) -> None:
    """In 850±10cm under a heading in m, the 850 may be in either unit."""
    value = SIGN.split(tidy(cell))[0].strip()
    if is_bare(value):
        number, unit = quantity_in(column, value, mark)
        require(
            math.isclose(unit.to_si(number), given.value),
            f"{value} may be in {unit.label} or in {given.unit}. Write its unit too.",
        )


def text_of(column: Column, cell: str) -> str:
    """Return a cell as it would be typed for its option. An empty cell or zero count gives ""."""
    text = cell.strip()
    if column.template == "{}" or not text or text[:2].upper() == "DN":
        return text
    number = re.sub(r"[.,]0*$", "", text)
    is_none = column.option.name == "fitting" and number in ("0", "-")
    return "" if is_none else column.template.replace("{}", number)


def quantity_in(column: Column, cell: str, decimal_mark: str) -> tuple[float, Unit]:
    """Read a cell's number and unit. A bare number takes the unit of the column."""
    decimal_mark = mark_of(cell, decimal_mark)
    if column.option.name == "outside_diameter":
        cell = cell.removesuffix(" OD")
    if column.unit is not None:
        number, label = split_number(tidy(cell), decimal_mark)
        if not label or (label in ("°", "deg") and column.unit.kind == "temperature"):
            return number, column.unit
    number, unit = number_and_unit(column.option, cell, decimal_mark)
    if counts_from_a_zero(column.option):
        unit = (
            unit_of(column.option, with_mark_of(column.heading, unit.label)) if unit.label else unit
        )
    return number, unit


def inputs_in_row(row: Sequence[str], columns: Iterable[Column], decimal_mark: str) -> list[Given]:
    """Read each non-empty cell of a row as an input."""
    cells = ((column, row[column.position]) for column in columns if column.position < len(row))
    return [read_cell(c, cell, decimal_mark) for c, cell in cells if text_of(c, cell)]


def redundant_inputs(cells: set[str], flags: set[str]) -> dict[str, str]:
    """Map each input that only repeats or describes another to the input that overrides it.

    `cells` and `flags` are the names of the options that the row and the command line give.
    """
    overridden: dict[str, str] = {}
    for names, groups in _OVERRIDDEN_BY:
        present = (cells | flags) - overridden.keys()
        group = next((group for group in groups if present >= set(group)), ())
        if not group:
            continue
        for name in names:
            # A clash between two flags is the user's mistake, so it is left to be reported.
            if name in cells or (name in flags and cells & set(group)):
                overridden[name] = group[0]
    return overridden


def row_values(cells: Sequence[Given], shared: Values, overridden: dict[str, str]) -> Values:
    """Merge a row's inputs with the shared flags, leaving out those that are redundant.

    Each input that is left out is added to `overridden`, with the name of the input used instead.
    """
    in_cells = {cell.name for cell in cells}
    dropped = redundant_inputs(in_cells, shared.names())
    given = {name: shared.all(name) for name in shared.names() - dropped.keys()}
    for cell in cells:
        adds_up = cell.name in names_in("Minor losses")
        require(
            adds_up or cell.name not in given,
            f"{cell.name} is given by both a flag and a cell. Remove one of them.",
        )
        if cell.name not in dropped:
            given[cell.name] = [*given.get(cell.name, ()), cell]
    values = Values(given)
    is_unknown = "fluid" not in values or (
        "fluid" in in_cells and not built_in_name(values.text("fluid"))
    )
    if is_unknown and values.uses(DENSITIES) and values.uses(VISCOSITIES):
        described = values.among("fluid", "temperature", "fluid_pressure")
        dropped |= dict.fromkeys(
            in_cells.intersection(described) if "fluid" not in values else described, "viscosity"
        )
    overridden |= dropped
    return values.without(set(dropped))


def override_notes(overridden: dict[str, str]) -> list[str]:
    """Write a note for each input that `row_values` left out."""
    return [
        f"{name} is not used in rows where {other} is given." for name, other in overridden.items()
    ]
