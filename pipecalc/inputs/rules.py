"""Check which options a command takes, and which options cannot be used together."""

from collections.abc import Iterable
from itertools import chain

from pipecalc.core.line.problem import Line
from pipecalc.errors import InputError, Misfit, listed, mention, quoted, require
from pipecalc.inputs.needs import given_rate_names, has_fixed_available_head
from pipecalc.inputs.values import Values, mentions, require_of_option
from pipecalc.physics.walls import EMPIRICAL
from pipecalc.schema.alternatives import ALTERNATIVES, RATES, SECTIONS, VISCOSITIES
from pipecalc.schema.commands import COMMANDS, SEGMENT_OPTIONS, Command
from pipecalc.schema.names import did_you_mean
from pipecalc.schema.options import GRADIENTS, OPTIONS, names_in
from pipecalc.schema.questions import SUPPLIED_BY_UNKNOWN, Question
from pipecalc.schema.results import RESULTS

_MACHINES = ("pump_head", "pump_power", "turbine_head", "turbine_power")
_PRESSURES = ("pressure_drop", "manometer", "p1", "p2")
_SLOPE = ("rise", "z1", "z2", "slope", "angle")
_LOSSES = ("length", *names_in("Roughness", "Minor losses"))


def check_names(command: Command, names: Iterable[str]) -> None:
    """Refuse an option that the command does not have."""
    for name in names:
        if name in command.options:
            continue
        if name in command.finds:
            raise Misfit(f"{mention(name)} gives what {command.name} finds. Leave it out.")
        if command.has_segments and name in SEGMENT_OPTIONS:
            raise InputError(f"{mention(name)} belongs to a [[segment]] in the file, as a key.")
        if command.is_meter and name in ("length", *_SLOPE):
            raise Misfit(
                f"a meter takes no {mention(name)}. If it is inclined, give the height between its "
                f"taps as `rise`."
            )
        if name in OPTIONS:
            commands = [
                c.name for c in COMMANDS.values() if name in c.options and not c.runs_others
            ]
            advice = f" It belongs to {listed(commands, 'and')}." if 0 < len(commands) < 5 else ""
            raise Misfit(f"{mention(name)} has no effect on {command.name}. Leave it out.{advice}")
        raise unknown_key(name, command.ordered_options)


def unknown_key(key: str, known: Iterable[str]) -> InputError:
    """Return the error for an unknown key, with a suggestion if a known key is similar."""
    names = list(known)
    every = f"The keys here are {listed(names, 'and')}." if 0 < len(names) < 16 else ""
    return InputError(f"unknown key {quoted(key)}. {did_you_mean(key, names, every)}".strip())


def check_alternatives(values: Values, *, finds_bore: bool = False) -> None:
    """Refuse two options that give the same quantity, such as a diameter and a radius.

    With `finds_bore` the diameter is unknown, so a schedule and a second flow option are allowed.
    """
    if finds_bore:
        values = values.without({"schedule", *values.among("flow", "velocity", "reynolds")[:1]})
    if "nps" in values and "wall_thickness" in values and "outside_diameter" not in values:
        values = values.without({"nps"}).adding(values.peek("nps"), "outside_diameter")
    if "outside_diameter" in values and "nps" not in values:
        _refuse_together(
            values, "wall_thickness", ("schedule",), "each sets the wall thickness. Keep one."
        )
        values = values.without({"schedule"})
    if "nps" not in values:
        why = (
            "a diameter is the real bore, and a schedule needs a nominal size. For a nominal "
            "size, give `nps` in place of the diameter."
        )
        _refuse_together(values, "schedule", ("diameter",), why)
    if "viscosity" in values and values.peek("viscosity").kind == "viscosity":
        values = values.without({"kinematic_viscosity"})  # build_fluid checks that they agree
    for ways in ALTERNATIVES:
        taken = [present[0] for way in ways if (present := values.among(*way))]
        if len(taken) > 1:
            why = "say the same thing in different ways"
            if ways is RATES:
                why = "each set the flow, once the bore is known"
                if "reynolds" in taken and not values.uses(VISCOSITIES) and "fluid" not in values:
                    raise Misfit(
                        f"{mentions(taken)} {why}. Keep one; or, if the fluid is not water, use "
                        "solve with `find` kinematic_viscosity."
                    )
            raise Misfit(f"{mentions(taken)} {why}. Keep one.")


def _refuse_together(values: Values, name: str, others: Iterable[str], why: str) -> None:
    """Refuse the option `name` if any of `others` is given too."""
    if name in values and (clash := values.among(*others)):
        raise Misfit(
            f"{mention(values.peek(name).name)} cannot go with {mentions(clash, 'or')}: {why}"
        )


def check_drive(values: Values, *, is_inverse: bool) -> None:
    """Refuse options that give the available head or pressure difference more than once.

    `is_inverse` says that the unknown is found from that head, as a flow or a diameter is.
    """
    if "p1" in values and "p2" in values:
        for drop in ("pressure_drop", "manometer"):
            _refuse_together(
                values, drop, ("p1", "p2"), "give the difference, or both end pressures."
            )
    others = ("pressure_drop", "head_loss")
    _refuse_together(
        values,
        "manometer",
        others,
        "the manometer's reading already gives the pressure difference. Keep one.",
    )
    if is_inverse:
        why = "each would set the answer. Keep one."
        _refuse_together(values, "head_loss", ("pressure_drop", *_MACHINES), why)
        if "p1" in values and "p2" in values:
            _refuse_together(values, "head_loss", ("p1", "p2"), why)


def check_exponent(values: Values, *, has_profile: bool = False) -> None:
    """Refuse `exponent` if nothing uses the power-law velocity profile."""
    in_profile = has_profile and values.text("law", "power") == "power"
    if "exponent" in values and not (in_profile or values.text("alpha")):
        raise InputError(
            "`exponent` applies only to the power law. Use it with a power-law profile "
            "or with `alpha` profile, or leave it out."
        )


def check_conflicts(question: Question, values: Values) -> None:
    """Refuse options that conflict. `values` must be as typed, before they are normalised."""
    unknown = question.unknown
    formulas = RESULTS[question.asked].needs if question.asked in RESULTS else ()
    check_exponent(values, has_profile="centerline_velocity" in (question.asked, *chain(*formulas)))
    _check_sizing(unknown, values)
    gradients = [
        n for n in values.among("head_loss", "pressure_drop") if values.peek(n).kind in GRADIENTS
    ]
    if gradients:  # a gradient is friction alone, so it is checked as a head loss
        _refuse_together(
            values, "head_loss", ("pressure_drop",), "each would set the answer. Keep one."
        )
        values = values.without({gradients[0]}).adding(values[gradients[0]], "head_loss")
        if unknown == "length":
            raise Misfit("a gradient is the same for any length. Give the whole loss or drop.")
    check_drive(
        values,
        is_inverse=unknown in SUPPLIED_BY_UNKNOWN or (bool(gradients) and question.is_driven),
    )
    _refuse_together(
        values,
        "discharge_coefficient",
        ("outlet", "head_loss"),
        "here the coefficient describes a tank's outlet with a free jet, whose head is a negative "
        "`rise`. For a flow meter, use: "
        "pipecalc meter",
    )
    if (
        "discharge_coefficient" in values
        and "inlet" in values
        and values.peek("inlet").value == "pipe"
    ):
        raise Misfit(
            "`discharge_coefficient` describes an outlet from a tank. Leave out `inlet`, or give "
            "its diameter."
        )
    if unknown == "length":
        _refuse_together(
            values,
            "manometer",
            ("slope", "angle"),
            "a manometer reads the same at any slope. Leave out the slope.",
        )
    if unknown == "pressure_drop" and not question.is_driven:
        _refuse_together(values, "p1", ("p2",), "one is found from the other. Give only one.")
    if unknown in ("pump_head", "turbine_head"):
        _check_machine_head(unknown, values, has_gradient=bool(gradients))
    if question.asked == "centerline_velocity" and unknown == "friction_factor":
        for name in values.among(*names_in("Roughness")):
            raise Misfit(f"{mention(name)} and the measured loss each set f. Keep one.")
    if unknown == "roughness":
        for name in values.among(*EMPIRICAL):
            raise Misfit(f"{mention(name)} and the measured loss each set f. Keep one.")
    _refuse_together(values, "compare", EMPIRICAL, "the methods need a roughness.")
    _refuse_together(
        values,
        "method",
        (*EMPIRICAL, "friction_factor", "fanning_factor"),
        "each sets f. Keep one.",
    )


def _check_sizing(unknown: str, values: Values) -> None:
    """Refuse inputs that determine the diameter, or any other quantity, in more than one way."""
    is_unsized = not values.without({"schedule"}).uses(SECTIONS)
    by_rates = is_unsized and len(given_rate_names(values)) > 1
    finds_bore = by_rates or (is_unsized and unknown == "diameter")
    check_alternatives(values, finds_bore=finds_bore)
    if by_rates and unknown == "diameter" and has_fixed_available_head(values):
        raise Misfit(
            f"{mentions(given_rate_names(values))} fix the bore, and so would the head loss or "
            "pressure difference. To limit the velocity as well as the loss, use `max_velocity`."
        )
    if "flow" in values:
        why = "with `flow`, the Reynolds number already fixes the bore."
        _refuse_together(values, "max_velocity", ("reynolds",), why)
    _refuse_together(values, "max_velocity", ("velocity",), "the velocity is already given.")
    if "max_velocity" in values and not finds_bore:
        raise Misfit(
            "`max_velocity` is only for finding an unknown diameter. To check a limit on the "
            "velocity, use `require`."
        )


def _check_machine_head(unknown: str, values: Values, *, has_gradient: bool) -> None:
    """Refuse inputs that give a pump's or a turbine's head, or the loss, in more than one way."""
    line = (
        *_LOSSES,
        "head_loss",
        *_PRESSURES,
        *_SLOPE,
        "inlet",
        "outlet",
        *_MACHINES,
        "discharge_coefficient",
    )
    why = "that head is found from the line. Give the head or the line."
    _refuse_together(values, unknown, (name for name in line if name != unknown), why)
    why = "the head loss is the total loss, and replaces the pipe. Give the loss or the pipe."
    pipe = [name for name in (*_LOSSES, "slope", "angle") if name != "length" or not has_gradient]
    _refuse_together(values, "head_loss", pipe, why)
    if has_gradient and "length" not in values:
        raise Misfit("a gradient needs `length` to give the loss.")


def check_solvable(line: Line, values: Values) -> None:
    """Refuse, before solving, a line whose inputs cannot determine the unknown."""
    pipe, unknown = line.pipe, line.unknown
    if "friction_factor" in values and (
        line.profile or (unknown == "length" and "slope" not in values)
    ):
        require_of_option(
            values,
            "friction_factor",
            pipe.wall.value > 0,
            "it must be above zero for this calculation",
        )
    if unknown in ("friction_factor", "roughness") and line.gradient is None:
        why = f"it must be above zero to find the {unknown.replace('_', ' ')}"
        require_of_option(values, "length", pipe.friction_length > 0, why)
    if unknown == "roughness" and line.model.method.roughness is None:
        require_of_option(
            values,
            "method",
            False,
            "this law is for smooth pipes, and has no roughness. Use another method, "
            "such as the default.",
        )
    if not pipe.section.is_sized and unknown != "diameter" and line.scope == "losses":
        by_flow = line.rate.kind == "flow"
        is_plain = all(x.kind != "formula" or (x.follows_flow and by_flow) for x in pipe.losses)
        require(is_plain, "missing `diameter`: a fitting's K depends on it.")
    if (
        unknown in ("flow", "diameter")
        and "length" in values
        and not pipe.losses
        and line.ends.cancel
        and line.gradient is None
    ):
        why = "nothing would resist the flow. Give a length, or a loss such as -K 0.5."
        require_of_option(values, "length", pipe.length > 0, why)
    if line.profile and line.fluid.kinematic_viscosity is None:
        require(line.profile.law in ("laminar", "power"), "the profile needs `viscosity`.")
    if line.solver.name == "swamee-jain" and line.scope not in ("duty", "known-loss"):
        _check_swamee_jain(line, values)


def _check_swamee_jain(line: Line, values: Values) -> None:
    """Refuse inputs that the explicit Swamee-Jain formulas cannot take into account."""
    extras = values.among("k", "fitting", "friction_factor", *EMPIRICAL, "transition")
    extras += values.among("width", "annulus_outer", "area", "depth")
    if line.model.method.name not in ("colebrook", "swamee-jain"):
        extras.append("method")
    if line.unknown in ("flow", "diameter"):
        extras += values.among("pump_power", "turbine_power", "velocity", "reynolds")
        if not line.ends.cancel:
            extras += values.among("inlet", "outlet")
    if line.unknown == "diameter":
        extras += values.among("relative_roughness")
        if any(loss.kind == "diameters" for loss in line.pipe.losses):
            extras.append("equivalent_length")
    if extras:
        raise InputError(
            "`solver` swamee-jain is for a round pipe with friction alone, so it cannot take "
            f"{mentions(extras, 'or')}. Use another solver, such as the default."
        )
