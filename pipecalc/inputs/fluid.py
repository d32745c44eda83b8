"""The fluid of a problem, from a name, from properties, or by default."""

from pipecalc.catalog.fluids import substance
from pipecalc.core.elementwise import Real, anywhere, is_array
from pipecalc.core.problem import Fluid
from pipecalc.core.solution import Given
from pipecalc.errors import InputError, flag
from pipecalc.inputs.options import DENSITIES, OPTIONS, VISCOSITIES
from pipecalc.inputs.rules import uses
from pipecalc.inputs.values import Values, blaming, flags
from pipecalc.vocabulary import ATMOSPHERE, Phrase

_REFERENCE_DENSITY = 1000.0  # of a specific gravity


def build_fluid(values: Values, gravity: Real, assumed: list[Phrase]) -> Fluid:
    described = uses(values, DENSITIES) or uses(values, VISCOSITIES)
    if "fluid" in values or not described:
        fluid = _named(values, assumed)
    elif unused := values.among("temperature", "fluid_pressure"):
        raise InputError(
            f"{flags(unused)} would have no effect: the fluid is given by its properties. "
            "Leave it out, or add --fluid."
        )
    else:
        fluid = Fluid()

    density = fluid.density
    if "specific_gravity" in values:
        density = values.get("specific_gravity") * _REFERENCE_DENSITY
    elif "specific_weight" in values:
        density = values.get("specific_weight") / gravity
    density = values.get("density", density)

    nu = fluid.kinematic_viscosity
    if names := values.among("viscosity", "kinematic_viscosity"):
        given = values[names[0]]
        nu = given.value
        if given.kind == "viscosity":
            nu = nu / density_for(given, Fluid(density=density))
    elif nu is not None and fluid.density is not None and density is not fluid.density:
        nu = nu * fluid.density / density  # the dynamic viscosity is the property that stays
    if density is None:
        assumed.append(Phrase("With no density, pressures and powers are left out"))
    vapor = values.get("vapor_pressure", fluid.vapor_pressure)
    return fluid._replace(density=density, kinematic_viscosity=nu, vapor_pressure=vapor)


def _named(values: Values, assumed: list[Phrase]) -> Fluid:
    name = values.get("fluid", "water")
    with blaming(OPTIONS["fluid"], name):
        entry = substance(name)
    temperature = values.get("temperature", entry.temperature)
    pressure = values.get("fluid_pressure", ATMOSPHERE)
    fluid = entry.at(temperature, pressure)
    if is_array(temperature) or is_array(pressure):
        return fluid
    is_gas = fluid.sound_speed is not None
    at_pressure = Phrase(" and {:absolute_pressure}", pressure) if is_gas else ""
    if "fluid" not in values:
        assumed.append(Phrase("Water at {:temperature}, as no fluid was given", temperature))
    elif entry.source == "CoolProp":
        phase = "gas" if is_gas else "liquid"
        template = "{} is a {} at {:temperature} and {:absolute_pressure}, by CoolProp"
        assumed.append(Phrase(template, name, phase, temperature, pressure))
    elif "temperature" not in values or (is_gas and "fluid_pressure" not in values):
        assumed.append(
            Phrase("The {} is at {:temperature}{}", entry.name, temperature, at_pressure)
        )
    return fluid


def density_for(given: Given, fluid: Fluid) -> Real:
    """The density that an input needs before it can be used."""
    if fluid.density is None:
        typed = f" {given.text}" if given.text else ""
        raise InputError(
            f"{flag(given.name)}{typed} needs a density. Add --density (such as 998kg/m3) or "
            "--fluid: nothing is borrowed from water."
        )
    return fluid.density


def by_volume(given: Given, fluid: Fluid) -> Real:
    """A rate of flow that may have been typed as a mass flow."""
    rate: Real = given.value
    return rate / density_for(given, fluid) if given.kind == "mass_flow" else rate


def as_head(given: Given, fluid: Fluid, gravity: Real) -> Real:
    """A head that may have been typed as a pressure or an energy per mass."""
    head: Real = given.value
    if given.kind == "specific_energy":
        return head / gravity
    if given.kind == "pressure" and anywhere(head != 0):
        return head / (density_for(given, fluid) * gravity)
    return head
