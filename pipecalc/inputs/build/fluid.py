"""Build the fluid of a problem from its name, from its properties, or as the default water."""

import math

from pipecalc.catalog.fluids import Substance, boiling_point, substance
from pipecalc.core.problem import Remarks
from pipecalc.errors import InputError, mention, not_none, require
from pipecalc.inputs.build.gas import (
    DENSEST_GAS,
    check_gas_density,
    gas_in_line,
    normal_density_of,
    unnamed_gas,
)
from pipecalc.inputs.values import FOUND, Values, errors_about, mentions, require_of_option
from pipecalc.numerics.elementwise import (
    Real,
    anywhere,
    everywhere,
    is_array,
    maximum,
    negate,
    where,
)
from pipecalc.physics.fluid import Fluid
from pipecalc.physics.regimes import Model
from pipecalc.schema.alternatives import DENSITIES, MANOMETERS, VISCOSITIES
from pipecalc.schema.option import Given
from pipecalc.schema.options import OPTIONS
from pipecalc.units.special import standard_state
from pipecalc.vocabulary import ATMOSPHERE, Phrase

_REFERENCE_DENSITY = 1000.0  # of a specific gravity
# Properties within these fractions of a named liquid's are taken as textbook values for it.
_SAME_DENSITY, _SAME_VISCOSITY = 0.05, 0.25
_NOTABLE_VAPOR_PRESSURE = 5e3  # Pa, which is half a metre of NPSH


def build_fluid(
    values: Values, model: Model, remarks: Remarks, mean_pressure: Real | None = None
) -> Fluid:
    """Build the fluid. For a gas, `mean_pressure` is the line's mean pressure once it is known."""
    if "fluid" in values or not values.uses(DENSITIES + VISCOSITIES):
        named = _named_fluid(values, model.atmosphere, mean_pressure, remarks)
    elif unused := values.among("temperature", "fluid_pressure"):
        raise InputError(
            f"{mentions(unused)} would have no effect: the fluid is given by its properties. "
            "Leave it out, or add `fluid`."
        )
    else:
        named = Fluid()
    density, nu = _density_and_viscosity(values, named, model.gravity)
    fluid = named
    if density is None:
        remarks.assume("With no density, pressures and powers are left out")
    elif not named.name and anywhere(density < DENSEST_GAS):
        fluid = unnamed_gas(values, density, model.atmosphere)
    elif named.stated_density is not None and density is not named.density:
        fluid = named._replace(stated_density=density)
    if named.sound_speed is not None and values.uses(DENSITIES):
        check_gas_density(values, named, not_none(density), remarks)
    _check_standard_volume(values, fluid, remarks)
    fluid = fluid._replace(density=density, kinematic_viscosity=nu)
    fluid = fluid._replace(vapor_pressure=_vapor_pressure(values, named, fluid, remarks))
    return _with_manometer_fluid(values, fluid, model, remarks)


def _density_and_viscosity(
    values: Values, named: Fluid, gravity: Real
) -> tuple[Real | None, Real | None]:
    """Return the density and the kinematic viscosity, as given or else from the named fluid."""
    density, nu = values.number("density", named.density), named.kinematic_viscosity
    if "specific_gravity" in values:
        density = values.number("specific_gravity") * _REFERENCE_DENSITY
    elif "specific_weight" in values:
        density = values.number("specific_weight") / gravity

    names = values.among("viscosity", "kinematic_viscosity")
    if len(names) == 2:
        nu = values.number("kinematic_viscosity")
        implied = values.number("viscosity") / nu
        density = not_none(density) if values.uses(DENSITIES) else implied
        template = "with this `viscosity` it implies a density of {:density}. Leave one out."
        agrees = abs(implied / density - 1) < 0.02
        require_of_option(values, "kinematic_viscosity", agrees, Phrase(template, implied))
    elif names:
        given = values[names[0]]
        is_dynamic = given.kind == "viscosity"
        nu = given.value / density_for(given, Fluid(density=density)) if is_dynamic else given.value
    elif nu is not None and named.density is not None and density is not named.density:
        nu = nu * named.density / not_none(density)  # keep the named fluid's dynamic viscosity
    return density, nu


def _vapor_pressure(values: Values, named: Fluid, fluid: Fluid, remarks: Remarks) -> Real | None:
    """Return the vapour pressure, as given or else from the named liquid.

    The named liquid's value is not used if the given properties are those of another liquid.
    """
    own, given = named.vapor_pressure, values.number("vapor_pressure", None)
    if own is None:
        return given
    differs = False
    if values.uses(DENSITIES):
        differs = abs(not_none(fluid.density) / not_none(named.density) - 1) > _SAME_DENSITY
    if given is not None:
        remarks.warn(
            "implausible",
            negate(differs) & (own - given > _NOTABLE_VAPOR_PRESSURE),
            "The vapour pressure that is given is {:absolute_pressure}, but {} at this temperature "
            "has {:absolute_pressure}. Leave out `vapor_pressure` to use that.",
            given,
            named.name,
            own,
        )
        return given
    if (
        values.uses(DENSITIES)
        and values.uses(VISCOSITIES)
        and named.kinematic_viscosity is not None
    ):
        ratio = not_none(fluid.kinematic_viscosity) / named.kinematic_viscosity
        differs = differs | (abs(ratio - 1) > _SAME_VISCOSITY)
    if not anywhere(differs):
        return own
    remarks.assume(
        "These properties are not those of {}, so its vapour pressure is not used", named.name
    )
    return None if everywhere(differs) else where(differs, math.nan, own)


def _check_standard_volume(values: Values, fluid: Fluid, remarks: Remarks) -> None:
    if "flow" in values and values.peek("flow").kind == "normal_flow":
        why = (
            "a standard gas volume can be converted only for a known gas. Name the gas with "
            "`fluid`, or give the actual flow or the mass flow."
        )
        require_of_option(values, "flow", fluid.normal_density is not None, why)
        unit = values.peek("flow").unit
        remarks.assume("{} is measured at {}", unit, standard_state(unit).name)


def _with_manometer_fluid(values: Values, fluid: Fluid, model: Model, remarks: Remarks) -> Fluid:
    names = values.among(*(way[0] for way in MANOMETERS))
    if not names:
        has_reading = any(given.name == "manometer" for given in values)
        require(
            not has_reading,
            "`manometer` needs its fluid: `manometer_fluid` (such as mercury) or "
            "`manometer_density`.",
        )
        return fluid
    given = values[names[0]]
    density = given.value * _REFERENCE_DENSITY if given.kind == "number" else given.value
    if not given.kind:
        with errors_about(OPTIONS[given.name], given.value):
            entry = substance(given.value)
            density = entry.at(entry.temperature, model.atmosphere).density
            require(density is not None, "its density is not known. Give `manometer_density`.")
        remarks.assume("The manometer's {} has a density of {:density}", entry.name, density)
    differs = abs(density / density_for(given, fluid) - 1) > 0.005
    why = (
        "it is as dense as the fluid in the pipe. For piezometer tubes that hold the pipe's own "
        "fluid, give the difference in their levels as a head."
    )
    require_of_option(values, given.name, differs, why)
    return fluid._replace(manometer_density=density)


def _given_end_pressure(values: Values, atmosphere: Real) -> Real | None:
    """Return the absolute pressure at the end that is given, or at the inlet if both are."""
    ends = values.among("p1", "p2")
    return values.number(ends[0]) + atmosphere if ends else None


def _named_fluid(
    values: Values, atmosphere: Real, mean_pressure: Real | None, remarks: Remarks
) -> Fluid:
    """Look up the named fluid, or water, at the temperature and pressure of the problem."""
    name = values.text("fluid", "water")
    with errors_about(OPTIONS["fluid"], name):
        entry = substance(name)
    pressure = values.number("fluid_pressure", atmosphere)
    end = None if "fluid_pressure" in values else _given_end_pressure(values, atmosphere)

    def temperature_at(pressure: Real) -> Real:
        usual = boiling_point(pressure) if entry.is_steam else entry.temperature
        given: Real = values.number("temperature", usual)
        return given

    if entry.is_steam:
        require(
            "temperature" not in values or bool(values.among("fluid_pressure", "p1", "p2")),
            "steam at a temperature may be saturated or superheated. Give `fluid_pressure` or "
            "`p1`.",
        )
        pressure = pressure if end is None else end
    fluid = entry.at(temperature_at(pressure), pressure)
    if end is not None and fluid.sound_speed is not None:
        end_name = values.among("p1", "p2")[0]
        require_of_option(values, end_name, end > 0, "a gas at a perfect vacuum has no density.")
        if entry.fixed:
            why = f"{entry.name} is known only at 1 atm. Use `fluid` air."
            require_of_option(values, end_name, abs(end / ATMOSPHERE - 1) <= 0.1, why)
        else:
            fluid = gas_in_line(
                lambda p: entry.at(temperature_at(p), p), end, mean_pressure, remarks
            )
            pressure = not_none(fluid.pressure)
    temperature = temperature_at(pressure)
    if fluid.sound_speed is not None:
        exponent = not_none(fluid.density) * fluid.sound_speed**2 / not_none(fluid.pressure)
        fluid = fluid._replace(
            normal_density=normal_density_of(entry), isentropic_exponent=exponent
        )
    highest_pressure = pressure if end is None else maximum(pressure, end)
    _warn_about_state(values, entry, fluid, temperature, highest_pressure, remarks)
    if "fluid_pressure" in values and not values.among("atmosphere", "altitude"):
        _warn_of_low_fluid_pressure(values, fluid, pressure, remarks)
    _record_assumed_state(values, entry, fluid, temperature, remarks)
    return fluid._replace(
        is_default="fluid" not in values, depends_on_pressure=entry.depends_on_pressure
    )


def _warn_about_state(
    values: Values,
    entry: Substance,
    fluid: Fluid,
    temperature: Real,
    highest_pressure: Real,
    remarks: Remarks,
) -> None:
    """Warn if the fluid is outside the range of its data, or if it is water that would boil."""
    remarks.warnings.extend(entry.warnings(fluid, temperature))
    if not values.uses(VISCOSITIES):
        remarks.warnings.extend(entry.viscosity_warnings(fluid, temperature))
    if entry.name == "water" and fluid.vapor_pressure is not None:
        remarks.warn(
            "boiling",
            fluid.vapor_pressure > highest_pressure,
            "This water boils below {:absolute_pressure}, so it is taken as saturated liquid. "
            "Give the line's pressure with `fluid_pressure`.",
            fluid.vapor_pressure,
        )


def _warn_of_low_fluid_pressure(
    values: Values, fluid: Fluid, pressure: Real, remarks: Remarks
) -> None:
    """Warn that a liquid's low `fluid_pressure` was probably meant for the site or for a tank.

    A liquid's properties hardly depend on its pressure, so the option has almost no effect.
    """
    remarks.warn(
        "out-of-range",
        negate(fluid.is_gas) & (pressure < 0.98 * ATMOSPHERE) & (values.number("p1", 0.0) >= 0),
        "`fluid_pressure` sets only the liquid's properties: gauge pressures, NPSH and "
        "cavitation are still measured from 101.325 kPa. For a high site give `atmosphere` or "
        "`altitude`, and for a tank under vacuum `p1`.",
    )


def _record_assumed_state(
    values: Values, entry: Substance, fluid: Fluid, temperature: Real, remarks: Remarks
) -> None:
    def shown(value: Real | None, kind: str, noun: str) -> Phrase:
        return (
            Phrase(f"the {noun} of each case") if is_array(value) else Phrase(f"{{:{kind}}}", value)
        )

    warmth = shown(temperature, "temperature", "temperature")
    state = Phrase("{} and {}", warmth, shown(fluid.pressure, "absolute_pressure", "pressure"))
    if fluid.stated_density is not None:
        end = "inlet" if "p1" in values else "outlet"
        template = "{}, the mean of its ends' pressures; a volume flow is the actual one at the {}"
        state = Phrase(template, state, end)
    if "fluid" not in values:
        remarks.assume("Water at {}, as no fluid was given", warmth)
    elif entry.source == "CoolProp":
        phases = {"gas": anywhere(fluid.is_gas), "liquid": not everywhere(fluid.is_gas)}
        phase = " or a ".join(name for name, occurs in phases.items() if occurs)
        remarks.assume("By CoolProp, {} is a {} at {}", entry.name, phase, state)
    elif entry.is_steam and "temperature" not in values:
        remarks.assume("The steam is dry and saturated, at {}", state)
    elif anywhere(fluid.is_gas) and not ("temperature" in values and "fluid_pressure" in values):
        remarks.assume("The {} is at {}", entry.name, state)
    elif "temperature" not in values:
        remarks.assume("The {} is at {}", entry.name, warmth)
    if entry.remark and not values.among(
        "vapor_pressure" if "glycol" in entry.name else "viscosity"
    ):
        remarks.assume(entry.remark)


def require_viscosity(fluid: Fluid) -> None:
    """Refuse a named fluid whose viscosity is not known."""
    require(
        fluid.kinematic_viscosity is not None or not fluid.name,
        f"CoolProp has no viscosity for {fluid.name} that can be trusted. Add `viscosity`.",
    )


def density_for(given: Given, fluid: Fluid) -> Real:
    """Return the fluid's density, or raise an error that names the input that needs it."""
    if fluid.density is None:
        typed = f" {given.text}" if given.text not in ("", FOUND) else ""
        laminar = (
            " In laminar flow it changes only Re and the heads."
            if given.kind == "viscosity"
            else ""
        )
        raise InputError(
            f"{mention(given.name)}{typed} needs a density. Add `density` (such as 998kg/m3) or "
            f"`fluid`: water's is not assumed.{laminar}"
        )
    return fluid.density


def as_volume_flow(given: Given, fluid: Fluid) -> Real:
    """Convert a mass flow, or a gas's volume flow at one end, to the volume flow in the line.

    A velocity or a Reynolds number is returned unchanged.
    """
    rate: Real = given.value
    if given.kind == "normal_flow":
        require(fluid.normal_density is not None, "a standard gas volume needs a named gas.")
        return rate * not_none(fluid.normal_density) / density_for(given, fluid)
    if given.kind == "mass_flow":
        return rate / density_for(given, fluid)
    if given.kind == "flow" and fluid.stated_density is not None:
        return rate * fluid.expansion
    return rate


def as_head(given: Given, fluid: Fluid, gravity: Real) -> Real:
    """Convert an input to a head. It may have been typed as a pressure or an energy per mass."""
    head: Real = given.value
    if given.kind == "pressure_gradient":
        return head / (density_for(given, fluid) * gravity)
    if given.kind == "specific_energy":
        return head / gravity
    if given.kind == "pressure" and anywhere(head != 0):
        return head / (density_for(given, fluid) * gravity)
    return head


def head_in(values: Values, name: str, fluid: Fluid, model: Model) -> Real | None:
    """Return the named option as a head, or None if it is not given."""
    return as_head(values[name], fluid, model.gravity) if name in values else None
