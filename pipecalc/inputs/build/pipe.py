"""Build the pipe of a problem: its section, its roughness and its minor losses."""

from typing import TYPE_CHECKING, cast

from pipecalc.catalog.materials import Material, material_named
from pipecalc.core.problem import Remarks
from pipecalc.errors import InputError, mention, require
from pipecalc.inputs.area_changes import AreaChanges, ListedFitting, end_areas, matched_area_changes
from pipecalc.inputs.build.fluid import as_head, density_for
from pipecalc.inputs.build.section import build_section, schedule_called
from pipecalc.inputs.choices import Choices, look_up_each
from pipecalc.inputs.values import FOUND, Values, errors_about, require_of_option
from pipecalc.numerics.elementwise import Real, anywhere, is_array
from pipecalc.physics.fluid import Fluid
from pipecalc.physics.friction import MAX_RELATIVE_ROUGHNESS
from pipecalc.physics.losses import Loss, LossKind
from pipecalc.physics.pipe import Pipe
from pipecalc.physics.regimes import Model
from pipecalc.physics.sections import Section
from pipecalc.physics.walls import Wall, WallKind
from pipecalc.schema.alternatives import WALLS
from pipecalc.schema.option import Given
from pipecalc.schema.options import OPTIONS
from pipecalc.schema.part_keys import FITTING_PARAMETERS

if TYPE_CHECKING:
    from pipecalc.catalog.fittings.fitting import FittingMethod


def build_pipe(
    values: Values,
    fluid: Fluid,
    model: Model,
    remarks: Remarks,
    section: Section | None = None,
    area_changes: AreaChanges | None = None,
) -> Pipe:
    """Build a pipe from its section, length, roughness and minor losses.

    A part of a system passes its `area_changes`. For a single line, they come from the line's ends.
    """
    section = section or build_section(values, remarks)
    if "depth" in values:
        from pipecalc.inputs.build.part_full import with_free_surface

        section = with_free_surface(section, values, fluid, remarks)
    wall = _wall(values, section, model, remarks)
    if area_changes is None:
        area_changes = _area_changes_at_ends(values, section, remarks)
    losses = _losses(values, fluid, model, area_changes)
    for name in values.among("k", "equivalent_length", "fixed_loss"):
        if len(losses) > 1 and any(given.text == FOUND for given in values.all(name)):
            remarks.assume(
                "The {} that is found is in addition to the minor losses that were given",
                "K" if name == "k" else name.replace("_", " "),
            )
    if any(loss.source == "Rating" for loss in losses):
        remarks.assume(
            "Equipment is rated for this fluid, and its loss varies with the flow squared"
        )
        if fluid.stated_density is not None:
            remarks.assume(
                "The equipment's rated flow is an actual volume flow at the line's mean pressure, "
                "and not at either end"
            )
    for loss in losses:
        if loss.kind == "formula" and not (section.has_perimeter or loss.follows_flow):
            raise InputError(
                "missing `perimeter`: a fitting's K depends on the hydraulic diameter."
            )
        if loss.bore and section.is_sized:
            fits = (loss.bore <= section.equivalent_bore) | (loss.amount == 0)
            require_of_option(values, "fitting", fits, "its bore exceeds the pipe's.")
    return Pipe(section, values.number("length", 0.0), wall, losses)


def with_implied_wall(values: Values) -> Values:
    """Add the material that the schedule names, if no other option gives the roughness."""
    if "schedule" not in values or values.uses(WALLS):
        return values
    materials = look_up_each(lambda name: schedule_called(name).material, values.choice("schedule"))
    if not all(materials.items):
        return values
    codes = 0 if materials.codes is None else materials.codes
    return values.adding(Given("material", Choices(tuple(materials.items), codes)))


def _parameters_in(values: Values) -> dict[str, float]:
    """Return the fitting parameters that `set`, `sweep` or `find` supply."""
    return {given.name: given.value for given in values.all(FITTING_PARAMETERS)}


def area_changes_in(values: Values) -> list[ListedFitting]:
    """Return the expansions and contractions among a pipe's fittings."""
    requests = []
    for given in values.all("fitting"):
        from pipecalc.inputs.fittings import area_change_requests

        require(isinstance(given.value, str), "each row is solved by itself")
        requests += area_change_requests(given.value, _parameters_in(values))
    return requests


def _area_changes_at_ends(values: Values, section: Section, remarks: Remarks) -> AreaChanges:
    """Match expansions and contractions to the ends of a line that are given as diameters."""
    inlet, outlet = end_areas(values)
    if (inlet is None and outlet is None) or not (requests := area_changes_in(values)):
        return ()
    if not section.is_sized:
        remarks.assume("The K of a change of bore acts on the velocity in the pipe")
        return ()
    areas = [inlet, section.area, outlet]
    require(
        not any(map(is_array, areas)),
        "a change of bore at an end takes one diameter at a time. For arrays, give its `k`.",
    )
    changes = matched_area_changes(areas, [requests], [mention("fitting")], remarks)[0]
    if "schedule" in values and not values.among("nps", "outside_diameter"):
        for request, change in zip(requests, changes, strict=True):
            require(
                change is None or (request.ratio is not None and not change.is_on_wide_pipe),
                f"the K of the {request.name} changes with the bore, so `schedule` cannot choose a "
                "size. Find the bore without it, and then run headloss on the next standard size.",
            )
    return changes


def _wall(values: Values, section: Section, model: Model, remarks: Remarks) -> Wall:
    names = values.among(*(way[0] for way in WALLS))
    if not names:
        if model.method.roughness is not None:
            return Wall("unknown")
        if not model.method.is_laminar:
            remarks.assume("The pipe is smooth, as {} assumes", model.method.title)
        return Wall("relative_roughness", 0.0)
    name = names[0]
    if name == "material":
        wall = _wall_of_material(values.choice(name), remarks)
    else:
        wall = Wall(cast(WallKind, name), values.number(name))
    if wall.kind == "roughness" and not anywhere(wall.value > 0) and not section.is_sized:
        wall = Wall("relative_roughness", wall.value)
    too_rough = "the bumps of opposite walls would meet: roughness must be under half the diameter"
    if wall.kind == "relative_roughness":
        require_of_option(values, name, wall.value < MAX_RELATIVE_ROUGHNESS, too_rough)
    elif wall.kind == "roughness" and section.is_sized:
        require_of_option(
            values, name, wall.value < MAX_RELATIVE_ROUGHNESS * section.diameter, too_rough
        )
    if wall.follows_method and model.method.name == "fully-rough":
        require_of_option(
            values, name, wall.value > 0, "`method` fully-rough needs a roughness above zero."
        )
    return wall


def _wall_of_material(name: str | Choices, remarks: Remarks) -> Wall:
    def named(text: str) -> Material:
        with errors_about(OPTIONS["material"], text):
            return material_named(text)

    materials = look_up_each(named, name)
    if materials.codes is not None:
        return Wall("roughness", materials.numbers(lambda material: material.roughness))
    material = materials.items[0]
    if material.low < material.high:
        template = "Roughness of {}: {:roughness}, from a range of {:roughness} to {:roughness}"
        remarks.assume(template, material.name, material.roughness, material.low, material.high)
    elif material.roughness:
        remarks.assume("Roughness of new {}: {:roughness}", material.name, material.roughness)
    return Wall("roughness", material.roughness)


def _losses(
    values: Values, fluid: Fluid, model: Model, area_changes: AreaChanges
) -> tuple[Loss, ...]:
    losses = [
        Loss("K found" if given.text == FOUND else "given K", "k", given.value)
        for given in values.all("k")
    ]
    if "discharge_coefficient" in values:  # this loss adds to the jet's velocity head
        c = values.number("discharge_coefficient")
        require_of_option(
            values, "discharge_coefficient", c <= 1, "it must be at most 1 for an outlet"
        )
        losses.append(Loss("outlet, 1/Cd² − 1", "k", 1 / (c * c) - 1))
    settings, changes = _parameters_in(values), iter(area_changes)
    for given in values.all("fitting"):
        from pipecalc.inputs.fittings import Context, losses_of

        method = cast("FittingMethod", values.text("fitting_method", "table"))
        own = losses_of(given.value, Context(method, settings, changes))
        losses += [_for_fluid(loss, given, fluid, model) for loss in own]
        with errors_about(OPTIONS["fitting"], given.value):
            if fluid.kinematic_viscosity is None:
                is_constant = sum(loss.amount for loss in losses if loss.needs_reynolds) == 0
                require(is_constant, "its K depends on Re, so it needs `viscosity`.")
    for given in values.all("equivalent_length"):
        kind: LossKind = "length" if given.kind == "length" else "diameters"
        losses.append(Loss("equivalent length", kind, given.value))
    for given in values.all("fixed_loss"):
        losses.append(Loss("fixed loss", "head", as_head(given, fluid, model.gravity)))
    return tuple(losses)


def _for_fluid(loss: Loss, given: Given, fluid: Fluid, model: Model) -> Loss:
    """Convert the rated loss of equipment to an energy per mass of the fluid in use."""
    if not loss.rated_as:
        return loss
    factor = model.gravity if loss.rated_as == "head" else 1 / density_for(given, fluid)
    return loss._replace(k=loss.k * factor, rated_as="")


def rise_of(values: Values) -> Real:
    """Return the outlet's elevation above the inlet, from `rise` or from `slope` and `length`."""
    rise: Real = values.number("rise", 0.0)
    return values.number("slope") * values.number("length", 0.0) if "slope" in values else rise
