"""Read a result's name and unit as users write them in `value`, `expect` and `require`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pipecalc.catalog.names import normal
from pipecalc.core.results import Numbers, names_in_every_part
from pipecalc.errors import InputError, listed, mention, quoted, require
from pipecalc.inputs.values import Values, errors_about
from pipecalc.numerics.elementwise import anywhere, where
from pipecalc.physics.regimes import Model
from pipecalc.schema.names import did_you_mean, result_kind, result_of
from pipecalc.schema.options import HEAD, NUMERIC_OPTIONS, OPTIONS
from pipecalc.schema.part_keys import PART_KEYS
from pipecalc.schema.results import ANNUAL_RESULTS, NODE_RESULTS, RESULTS, UNCERTAINTY
from pipecalc.units.display import Display, si_unit
from pipecalc.units.quantity import Unit, read_unit
from pipecalc.units.special import SAYBOLT
from pipecalc.vocabulary import SI_UNIT


class Reference(NamedTuple):
    """A result's name with a unit. Every output and every check converts units through it."""

    name: str
    unit: Unit

    @property
    def heading(self) -> str:
        return f"{self.name} [{self.unit.label}]" if self.unit.label else self.name

    def scale(self, results: Numbers, model: Model) -> Any:
        """Return the factor from the result's kind to the unit's, such as ρ g for a head in kPa."""
        change = result_kind(self.name), self.unit.kind
        if change == ("head", "specific_energy"):
            return model.gravity
        if change == ("diameter", "fraction"):
            is_spread = self.name.endswith(UNCERTAINTY)
            why = "the diameter is uncertain too. Ask for the uncertainty of the depth as a length."
            require(not (is_spread and anywhere(results.get(f"diameter{UNCERTAINTY}", 0) > 0)), why)
            return 1 / look_up("diameter", results)
        if change not in (("head", "pressure"), ("flow", "mass_flow")):
            return 1.0
        require("density" in results, f"{self.name} in {self.unit.label} needs a density")
        if self.name.endswith(UNCERTAINTY):
            why = "the density is uncertain too. Ask for pressure_loss or mass_flow instead."
            require(not anywhere(results.get(f"density{UNCERTAINTY}", 0.0) > 0), why)
        if change[0] == "head":
            return results["density"] * model.gravity
        # A gas's volume flow is stated at one end, where the density differs from the mean.
        flow, mass_flow = results.get("flow", 0.0), results.get("mass_flow", 0.0)
        is_moving = (flow != 0) & (mass_flow != 0)
        return where(is_moving, mass_flow / where(is_moving, flow, 1.0), results["density"])

    def unit_at(self, model: Model) -> Unit:
        """Return the unit with its offset set for the site's air pressure.

        An uncertainty is a difference, so its unit has no offset.
        """
        if self.name.endswith(UNCERTAINTY):
            why = "the Saybolt scale is not linear. Ask for an uncertainty in cSt."
            require(self.unit.label.lower() not in SAYBOLT, why)
            return self.unit._replace(offset=0.0)
        return self.unit.at_site(model.atmosphere)

    def from_si(self, value: Any, results: Numbers, model: Model) -> Any:
        return self.unit_at(model).from_si(value * self.scale(results, model))

    def to_si(self, number: Any, results: Numbers, model: Model) -> Any:
        return self.unit_at(model).to_si(number) / self.scale(results, model)

    def value(self, results: Numbers, model: Model) -> Any:
        """Look up the result and convert it to the unit."""
        return self.from_si(look_up(self.name, results), results, model)


def result_name(text: str) -> str:
    """Return the standard spelling of a typed result name, or refuse an unknown name."""
    if text.strip().endswith(UNCERTAINTY):
        return result_name(text.strip().removesuffix(UNCERTAINTY)) + UNCERTAINTY
    prefix, dot, typed = text.strip().rpartition(".")
    name = re.sub("[- ]", "_", typed.lower())
    is_input = name in NUMERIC_OPTIONS or (
        prefix and (name in PART_KEYS or name in NODE_RESULTS or _is_fitting(prefix))
    )
    if name not in RESULTS and not is_input:
        advice = did_you_mean(name, [*RESULTS, *NUMERIC_OPTIONS], "See: pipecalc list results")
        raise InputError(f"there is no result named {quoted(typed)}. {advice}")
    return prefix + dot + name


def _is_fitting(part: str) -> bool:
    from pipecalc.catalog.fittings.table import FITTINGS

    return normal(part.rpartition(".")[2]) in FITTINGS


def kinds_for(name: str) -> tuple[str, ...]:
    """Return the kinds of unit in which a result may be expressed."""
    kind = result_kind(name)
    if name.removesuffix(UNCERTAINTY) == "depth":  # also as a share of the diameter
        return OPTIONS["depth"].kinds
    return {"head": HEAD, "flow": ("flow", "mass_flow")}.get(kind, (kind,))


def look_up(name: str, results: Mapping[str, Any]) -> Any:
    """Return a result by name, or raise an error that explains why the problem lacks it."""
    if name in results:
        return results[name]
    if name.endswith(UNCERTAINTY):
        look_up(name.removesuffix(UNCERTAINTY), results)
        if any(key.endswith(UNCERTAINTY) for key in results):
            raise InputError(
                "the parts have different values once their inputs vary within their "
                "uncertainties, so name one part."
            )
        raise InputError("no input has an uncertainty. Add one, as in 10L/s±2%.")
    prefix, _, plain = name.rpartition(".")
    parts = list(
        dict.fromkeys(
            key.rpartition(".")[0]
            for key in results
            if "." in key and not key.endswith(UNCERTAINTY)
        )
    )
    if prefix and prefix not in parts:
        advice = did_you_mean(
            prefix, parts, f"There are {listed(parts[:8], 'and')}." if parts else ""
        )
        raise InputError(f"there is no part named {quoted(prefix)}. {advice}".strip())
    advice = _advice_for_absent(plain, parts, results)
    raise InputError(f"this problem has no {name}. {advice}".strip())


def _advice_for_absent(name: str, parts: list[str], results: Mapping[str, Any]) -> str:
    """Say how to get a result that this problem does not have, or return an empty string."""
    if holders := [part for part in parts if f"{part}.{name}" in results]:
        return f"Name a part, as in {holders[0]}.{name}."
    result = result_of(name)
    if "density" not in results and result.kind in (
        "pressure",
        "gauge_pressure",
        "power",
        "stress",
        "mass_flow",
    ):
        return "It needs a density."
    if result.to_get:
        return f"It needs {result.to_get}."
    return f"It needs {mention(result.only_with)}." if result.only_with else ""


# A pattern such as *.kv must not pass over a working part that lacks the result. For each such
# result: one that marks those parts, what they are, and the end of the message.
_NEEDED_WITH = {
    "npsh_available": ("pump_head", "pump", ". Name each pump that has one."),
    "npsh_margin": (
        "pump_head",
        "pump",
        ". It needs its npsh_required and its inlet's height; or name each other pump.",
    ),
    "flow_per_pump": ("pump_head", "pump", ", as it has no count. Name each pump's flow."),
    "npsh_required": ("pump_head", "pump", ". Give it, or name each other pump."),
    "rotational_speed": ("pump_head", "pump", ". Give its rated_speed, or name each other pump."),
    **dict.fromkeys(
        ("efficiency", "shaft_power", "electrical_power", *ANNUAL_RESULTS),
        ("hydraulic_power", "pump or turbine", ". Give its efficiencies, or name each other one."),
    ),
    **dict.fromkeys(
        ("kv", "cv"), ("valve_loss", "valve", ", as it stands fully open. Name each other valve.")
    ),
}


def names_matching(name: str, results: Mapping[str, Any]) -> list[str]:
    """Expand a pattern such as *.velocity to every part's result. Keep a plain name as it is."""
    if not name.startswith("*."):
        return [name]
    names = names_in_every_part(name[2:], results)
    require(bool(names), f"no part has a {name[2:]}.")
    if name[2:] in _NEEDED_WITH:
        own_result, kind, advice = _NEEDED_WITH[name[2:]]
        parts = (own.rpartition(".")[0] for own in names_in_every_part(own_result, results))
        lacking = [p for p in parts if f"{p}.{name[2:]}" not in results and results[f"{p}.flow"]]
        # A group of pumps is covered by its members.
        lacking = [p for p in lacking if not any(own.startswith(f"{p}.") for own in names)]
        if lacking:
            raise InputError(f"{kind} {lacking[-1]} has no {name[2:]}{advice}")
    return names


def expand_wildcards(
    references: Iterable[Reference], results: Mapping[str, Any]
) -> list[Reference]:
    """Replace each reference such as *.velocity by one reference for each matching part."""
    return [r._replace(name=name) for r in references for name in names_matching(r.name, results)]


def in_si(name: str) -> Reference:
    """Return a reference to a result in its SI unit."""
    return Reference(name, si_unit(result_kind(name)))


def as_column(name: str, values: Values) -> Reference:
    """Return the reference for a CSV column, which is in SI unless `units` is us."""
    if values.text("units") != "us" or not SI_UNIT[result_kind(name)]:
        return in_si(name)
    unit = Display(system="us").unit(result_kind(name))
    label = unit.label.replace("²", "^2").replace("³", "^3").replace("·", "*")
    return Reference(name, unit._replace(label=label, kind=result_kind(name)))


def wanted_values(values: Values) -> list[Reference]:
    """Read each `value` option, NAME[:UNIT], into a reference."""
    references = []
    for given in values.all("value"):
        with errors_about(OPTIONS["value"], given.value):
            text, _, label = (
                given.value.rpartition(":") if ":" in given.value else (given.value, "", "")
            )
            name = result_name(text)
            references.append(
                Reference(name, read_unit(label, kinds_for(name))) if label else in_si(name)
            )
            refuse_uncertain_datum(references[-1], values)
    return references


def refuse_uncertain_datum(reference: Reference, values: Values) -> None:
    """Refuse an absolute unit for a gauge pressure's uncertainty, if the air's has one too."""
    name, label = reference.name.removesuffix(UNCERTAINTY), reference.unit.label
    is_gauge = name != reference.name and result_kind(name) == "gauge_pressure"
    if is_gauge and label and read_unit(label, ("gauge_pressure",)).offset:
        require(
            not any(values.peek(x).uncertainty for x in values.among("atmosphere", "altitude")),
            "the air pressure is uncertain too, so this uncertainty is known only as a gauge "
            "pressure. Use a unit such as kPa.",
        )
