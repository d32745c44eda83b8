"""Options that are different ways to give the same thing, so that only one may be used."""

from collections.abc import Collection

from pipecalc.schema.options import names_in

# A group of alternatives, of which only one may be used. Each alternative is one option, or a pair
# of options such as width and height.
Ways = tuple[tuple[str, ...], ...]
RATES = (("flow",), ("velocity",), ("reynolds",))
SECTIONS = (
    ("diameter",),
    ("radius",),
    ("nps", "schedule"),
    ("outside_diameter", "wall_thickness"),
    ("width", "height"),
    ("side",),
    ("annulus_outer", "annulus_inner"),
    ("area", "perimeter"),
)
WALLS = tuple((name,) for name in names_in("Roughness"))
DENSITIES = (("density",), ("specific_gravity",), ("specific_weight",))
VISCOSITIES = (("viscosity",), ("kinematic_viscosity",))
SLOPES = (("rise",), ("z1", "z2"), ("slope",), ("angle",))
PUMPS = (("pump_head",), ("pump_power",))
TURBINES = (("turbine_head",), ("turbine_power",))
SITES = (("atmosphere",), ("altitude",))
MANOMETERS = tuple((name,) for name in names_in("Manometer")[1:])
POINTS = (("at",), ("from_wall",))
TANKS = (("tank_area",), ("tank_diameter",))
ALTERNATIVES = (
    RATES,
    SECTIONS,
    WALLS,
    DENSITIES,
    VISCOSITIES,
    SLOPES,
    PUMPS,
    TURBINES,
    SITES,
    MANOMETERS,
    POINTS,
    TANKS,
    (("drawdown",), ("volume",)),
)


def overridden_by(names: Collection[str], defaults: Collection[str] = ()) -> set[str]:
    """Return the names of the defaults that these options override, including their own names."""
    names = set(names)
    displaced = names | _other_alternatives(names) | _displaced_pressures(names, set(defaults))
    if "nps" in names and "schedule" not in names:
        displaced -= {"wall_thickness"} - names  # a nominal size may go with either
    if "wall_thickness" in names and "outside_diameter" not in names:
        displaced -= {"nps"} - names
    if "outside_diameter" in names and "wall_thickness" not in names:
        displaced -= {"schedule"} - names  # a default schedule may give the wall thickness
    elif "wall_thickness" in names:
        displaced.add("schedule")
    elif "schedule" in names:
        displaced.add("wall_thickness")
    densities, viscosities = ({way[0] for way in ways} for ways in (DENSITIES, VISCOSITIES))
    if "fluid" in names:
        displaced |= {"vapor_pressure", *densities, *viscosities}
    if names & densities and names & viscosities and {"fluid", *densities} & set(defaults):
        displaced.add("vapor_pressure")  # the default belonged to another liquid
    return displaced


def _other_alternatives(names: set[str]) -> set[str]:
    """Return the options that give the same quantities as these, in a different way."""
    others: set[str] = set()
    for ways in ALTERNATIVES:
        taken = [way for way in ways if names & (set(way) - {"schedule"})]
        others.update(name for way in ways if taken and way not in taken for name in way)
    return others


def _displaced_pressures(names: set[str], defaults: set[str]) -> set[str]:
    """Return the pressure and head-loss options that these options override.

    A pressure drop leaves one end's pressure in place, since a gas's density depends on it. One
    end's pressure leaves a pressure drop in place.
    """
    drops, ends = {"pressure_drop", "manometer"}, {"p1", "p2"}
    if names & drops:
        kept = [end for given in (names, defaults) for end in ("p1", "p2") if end in given][:1]
        return {"head_loss", *drops, *ends} - set(kept)
    if "head_loss" in names or ((names & ends) - defaults and ends <= names | defaults):
        return drops
    return set()
