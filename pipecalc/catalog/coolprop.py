"""Fluids from CoolProp, the extra [fluids]. It is slow to load, so nothing else imports it."""

import math
import re
from collections.abc import Callable
from difflib import get_close_matches
from functools import cache
from typing import Any

from pipecalc.catalog.names import normal
from pipecalc.core.elementwise import Real, anywhere, each
from pipecalc.core.problem import Fluid
from pipecalc.errors import InputError, did_you_mean, missing_extra

_GLYCOL = re.compile(r"(ethylene-glycol|meg|propylene-glycol|mpg)[-,:]?([0-9]+(?:\.[0-9]+)?)-?%")


def _library(name: str, built_in: list[str]) -> Any:
    try:
        from CoolProp import CoolProp
    except ImportError:
        advice = did_you_mean(normal(name), built_in, "See: pipecalc list fluids.")
        extra = missing_extra("Any other fluid", "fluids")
        raise InputError(f"no such built-in fluid. {advice} {extra}") from None
    return CoolProp


@cache
def _pure_fluids(library: Any) -> dict[str, str]:
    names = {}
    for fluid in library.get_global_param_string("FluidsList").split(","):
        for alias in (fluid, *library.get_aliases(fluid)):
            names[re.sub("[- _]", "", alias.lower())] = fluid
    return names


def _identifier(name: str, library: Any, built_in: list[str]) -> str:
    if glycol := _GLYCOL.fullmatch(normal(name)):
        base = "MEG" if glycol[1] in ("ethylene-glycol", "meg") else "MPG"
        return f"INCOMP::{base}[{float(glycol[2]) / 100}]"
    if re.fullmatch(r"(?:INCOMP|HEOS)::[\w.%&\[\]-]{1,80}", name):
        return name
    known = _pure_fluids(library)
    key = re.sub("[- _]", "", name.lower().removeprefix("coolprop:"))
    if key in known:
        return known[key]
    choices = [*built_in, "ethylene-glycol-30%", "propylene-glycol-30%", *set(known.values())]
    raise InputError(
        f"no such fluid. {did_you_mean(normal(name), choices, 'See: pipecalc list fluids')}"
    )


def probable_typo(name: str, built_in: list[str]) -> str | None:
    """The built-in fluid that a name misspells, found without the seconds that CoolProp takes."""
    near = get_close_matches(normal(name), built_in, n=1, cutoff=0.8)
    return near[0] if near and normal(name) not in ("methanol", "ar") and ":" not in name else None


def coolprop_fluid(name: str, built_in: list[str]) -> Callable[[Real, Real], Fluid]:
    if near := probable_typo(name, built_in):
        raise InputError(f"no such fluid. Did you mean {near}?")
    library = _library(name, built_in)
    identifier = _identifier(name, library, built_in)

    def properties(temperature: float, pressure: float) -> tuple[float, ...]:
        def get(key: str) -> float:
            return float(library.PropsSI(key, "T", temperature, "P", pressure, identifier))

        try:
            density, viscosity = get("D"), get("V")
            if identifier.startswith("INCOMP"):
                return density, viscosity, 0.0, math.inf
            if "liquid" not in library.PhaseSI("T", temperature, "P", pressure, identifier):
                return density, viscosity, 0.0, get("A")
            vapor = library.PropsSI("P", "T", temperature, "Q", 0, identifier)
        except ValueError as error:
            reason = str(error).split(" : PropsSI")[0].strip()
            raise InputError(
                f"--fluid: CoolProp has no properties for {name} at {temperature:.5g} K and "
                f"{pressure:.6g} Pa ({reason}). Check --temperature and --fluid-pressure."
            ) from None
        return density, viscosity, vapor, math.inf

    def at(temperature: Real, pressure: Real) -> Fluid:
        density, viscosity, vapor, sound_speed = each(properties, temperature, pressure)
        return Fluid(
            name,
            density,
            viscosity / density,
            vapor if anywhere(vapor > 0) else None,
            pressure,
            sound_speed if anywhere(sound_speed < math.inf) else None,
        )

    return at
