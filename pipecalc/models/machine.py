"""Read a pump or a turbine from its table in a system or network file."""

import math
import os
import re
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

from pipecalc.core.problem import Remarks
from pipecalc.errors import InputError, listed, not_none, require, spell_as_keys
from pipecalc.inputs.build.fluid import as_head, as_volume_flow, density_for
from pipecalc.inputs.values import Values, read_single, unit_of
from pipecalc.models.toml import Table, normalise_keys
from pipecalc.numerics.interpolation import Points, merged, rises_after_falling, smoothed
from pipecalc.physics.curves import Curve, EfficiencyCurve, NpshCurve, PumpCurve, polynomial_curve
from pipecalc.physics.fluid import Fluid
from pipecalc.physics.machines import Machine, Role
from pipecalc.physics.regimes import Model
from pipecalc.physics.viscous import HIGHEST_PARAMETER, derated, derating
from pipecalc.schema.option import Given
from pipecalc.schema.options import OPTIONS
from pipecalc.schema.part_keys import (
    COEFFICIENTS,
    CURVE_EFFICIENCY,
    PUMP_KEYS,
    REPLACED_CURVE,
    TURBINE_KEYS,
)

_HEAD_KEYS = ("head", "curve", "power")
_WATER_COLUMN = r"(?i)h2o|water|aq$|w\.?[cgs]\.?$|m\.? ?c\.?[ae]\.?$"
_WATER_WEIGHT = 9806.65  # Pa for each metre of water


class MachineReader:
    """Reads pumps and turbines, converting the maker's data for the fluid in use."""

    def __init__(
        self, shared: Values, fluid: Fluid, model: Model, remarks: Remarks, folder: Path
    ) -> None:
        """Store the context. `shared` has the top-level efficiencies, which are the defaults."""
        self.shared, self.fluid, self.model = shared, fluid, model
        self.remarks, self.folder = remarks, folder
        self._is_measured_on_water = False  # true if the file sets correct_viscosity
        self._units: dict[str, str] = {}  # the first unit of each kind in the curve being read
        self._given_heads: Points = []  # that curve's points, before any smoothing

    def machine(self, role: Role, raw: Any, name: str) -> Machine:
        """Build the pump or turbine that the table `raw` describes."""
        table, replaced = normalise_keys(raw), None
        if isinstance(table.get(REPLACED_CURVE), Given):
            replaced = table.pop(REPLACED_CURVE).value
        table = normalise_keys(
            table if replaced else raw, PUMP_KEYS if role == "pump" else TURBINE_KEYS
        )
        head_keys = [key for key in _HEAD_KEYS if key in table]
        require(
            len(head_keys) < 2, f"{' and '.join(head_keys)} each set the {role}'s head. Keep one."
        )
        self._is_measured_on_water = table.get("correct_viscosity", False) is not False
        machine = Machine(role, motor_efficiency=self._own_or_shared(table, "motor_efficiency"))
        curves = {
            key: self._points(key, table[key])
            for key in ("efficiency", "npsh_required")
            if _is_list(table.get(key))
        }
        if "head" in table:
            machine = machine._replace(
                head=as_head(_read_key("head", table["head"]), self.fluid, self.model.gravity)
            )
        elif "power" in table:
            power = _read_key("power", table["power"])
            density_for(power, self.fluid)
            machine = machine._replace(power=power.value)
        elif "curve" in table:
            self._units, self._given_heads = {}, []
            heads, from_file = self._curve(table["curve"], name)
            machine = machine._replace(
                curve=heads,
                curve_points=tuple(self._given_heads),
                curve_units=tuple(self._units.items()),
            )
            curves |= {key: points for key, points in from_file.items() if key not in table}
        if replaced and not _is_list(replaced) and "coefficients" not in str(replaced):
            from_file = self._curves_from_file(replaced, name, has_own_head=True)
            curves |= {key: points for key, points in from_file.items() if key not in table}
        machine = self._with_npsh(self._with_efficiency(machine, table, curves), table, curves)
        machine = self._with_speed(machine._replace(units=_count(table, "count")), table)
        if table.get("correct_viscosity", False) is not False:
            _read_key("correct_viscosity", table["correct_viscosity"])
            return self._derated(machine, table, name)
        for key in table.keys() & {"best_flow", "stages"}:
            raise InputError(
                f"{key} is used only with correct_viscosity = true. Add that, or remove {key}."
            )
        return machine

    def _own_or_shared(self, table: Table, key: str) -> float | None:
        value: float | None = (
            _read_key(key, table[key]).value if key in table else self.shared.number(key, None)
        )
        return value

    def _data_in_si(self, given: Given) -> float:
        """Convert a flow, a head or an efficiency from a maker's data to SI."""
        self._units.setdefault(given.kind, given.unit)
        if given.kind == "pressure" and given.unit and unit_of(OPTIONS["p1"], given.unit).offset:
            raise InputError(
                f"a pump's head is a rise in pressure, so it cannot be in {given.unit}."
            )
        if given.kind in OPTIONS["flow"].kinds:
            return as_volume_flow(given, self.fluid)
        if given.kind == "pressure" and self.fluid.is_gas:
            self.remarks.assume(
                "A fan's pressure is its total pressure, and not its static pressure"
            )
        if (
            given.kind == "pressure"
            and self.fluid.is_gas
            and abs(density_for(given, self.fluid) / 1.2 - 1) > 0.03
        ):
            self.remarks.assume(
                "A fan's data in a unit of pressure are for this gas, at {:density}; a catalogue's "
                "are for air at 1.2 kg/m³, and must be multiplied by the ratio of the densities",
                self.fluid.density,
            )
        if given.kind != "pressure" or self.fluid.is_gas:
            return as_head(given, self.fluid, self.model.gravity)
        # A pump gives the same head with any liquid, so use the density of the test liquid.
        if self._is_measured_on_water or re.search(_WATER_COLUMN, given.unit):
            self.remarks.assume("A pump's data in a unit of pressure were measured on water")
            head: float = given.value / _WATER_WEIGHT
            return head
        if abs(density_for(given, self.fluid) / 1000 - 1) > 0.01:
            self.remarks.assume(
                "A pump's data in a unit of pressure are for this liquid; if they were measured on "
                "water, give them as heads"
            )
        return as_head(given, self.fluid, self.model.gravity)

    def _points(self, key: str, rows: Any, min_points: int = 2) -> Points:
        require(
            min_points <= len(rows) <= 1000
            and all(_is_list(row) and len(row) == 2 for row in rows),
            f"{key} takes {min_points} to 1000 points, "
            f'such as ["20 L/s", "{PUMP_KEYS[key].example}"]',
        )
        option = CURVE_EFFICIENCY if key == "efficiency" else PUMP_KEYS[key]
        pairs = sorted(
            (
                self._data_in_si(read_single(OPTIONS["flow"], q)),
                self._data_in_si(read_single(option, y)),
            )
            for q, y in rows
        )
        require(all(a[0] < b[0] for a, b in pairwise(pairs)), f"{key} has two points at one flow")
        return pairs

    def _curve(self, raw: Any, name: str) -> tuple[PumpCurve, dict[str, Points]]:
        """Return the head curve, and any efficiency or NPSH points from the same curve file."""
        others: dict[str, Points] = {}
        if _is_list(raw):
            is_one_point = len(raw) == 2 and not any(map(_is_list, raw))
            points = self._points("curve", [raw] if is_one_point else raw, min_points=1)
            self._given_heads = points
        elif isinstance(raw, Mapping) and "coefficients" in normalise_keys(raw):
            return self._polynomial(normalise_keys(raw, ("coefficients", "flow", "head"))), {}
        else:
            others = self._curves_from_file(raw, name)
            points = others.pop("head")
        if len(points) == 1:
            require(min(points[0]) > 0, "a duty point needs a flow and a head above zero.")
            self.remarks.assume(
                "The curve of {} is a parabola through its duty point, with a shut-off head "
                "of 4/3 of the duty head",
                name,
            )
            return PumpCurve.through(*points[0]), others
        require(
            points[-1][1] < points[-2][1] or points[-1][1] <= points[0][1],
            "a pump's head must fall as its flow rises. Each point is [flow, head].",
        )
        return PumpCurve(points), others

    def _polynomial(self, table: Table) -> PumpCurve:
        example = (
            'write { coefficients = [40, 0, -0.015], flow = "L/s", head = "m" }, in rising powers.'
        )
        numbers = table["coefficients"]
        require(len(table) == 3 and _is_list(numbers) and 2 <= len(numbers) <= 9, example)
        flow = self._data_in_si(read_single(OPTIONS["flow"], _as_scale(table["flow"])))
        head = self._data_in_si(_read_key("curve", _as_scale(table["head"])))

        terms = [
            read_single(COEFFICIENTS, c).value * head / flow**power
            for power, c in enumerate(numbers)
        ]
        curve = polynomial_curve(terms) if terms[0] > 0 else None
        require(curve is not None, f"a pump's head must start above zero, and fall; {example}")
        return not_none(curve)

    def _curves_from_file(
        self, raw: Any, name: str, *, has_own_head: bool = False
    ) -> dict[str, Points]:
        """Read the head, efficiency and NPSH points from a maker's table, in SI."""
        from pipecalc.models.curve_table import TABLE_KEYS, read_curve_table

        settings = normalise_keys(raw, TABLE_KEYS) if isinstance(raw, Mapping) else {"file": raw}
        file = settings.pop("file", None)
        is_text = isinstance(file, str | os.PathLike) and all(
            isinstance(x, str) for x in settings.values()
        )
        require(is_text, "curve takes points, a table's file name, or coefficients.")
        require(
            not re.search(r"(?i)[0-9].*\bq ?(\^|\*\*|²)", str(file)),
            "write a formula as its coefficients, in rising powers of the flow: curve = "
            '{ coefficients = [40, 0, -0.015], flow = "L/s", head = "m" }.',
        )
        curves = {}
        raw_heads: Points = []
        table = read_curve_table(self.folder / file, settings)
        for key, pairs in table.pairs.items():
            points = [(self._data_in_si(flow), self._data_in_si(value)) for flow, value in pairs]
            for numbers in zip(*points, strict=True):
                require(
                    min(numbers) >= -0.02 * max(numbers), f"{file}: a flow or a {key} is negative."
                )
            if key == "head":
                raw_heads = self._given_heads = points
            curves[key] = merged([(max(q, 0.0), max(y, 0.0)) for q, y in points])
        require(bool(curves["head"]), f"{file} has no row with a flow and a head.")
        fewest = min(len(curves["head"]), 2)  # a single duty point has a single efficiency and NPSH
        for key in [key for key, points in curves.items() if len(points) < fewest]:
            if curves.pop(key):
                template = "{} has its {} at one flow only, which is no curve, so it is not used"
                self.remarks.assume(template, file, key)
        if self.fluid.vapor_pressure is None or self.fluid.density is None:
            curves.pop("npsh_required", None)
        if has_own_head:
            del curves["head"]
        else:
            curves["head"] = self._without_scatter(curves["head"], raw_heads, file)
        if curves:
            self.remarks.assume("{} takes its {} from {}", name, listed(curves, "and"), file)
        for remark in table.remarks:
            self.remarks.assume("In {}, {}", file, spell_as_keys(remark).rstrip("."))
        for key in (key for key in curves if key in table.columns):
            self.remarks.assume("The {} in {} is read from {}", key, file, table.columns[key])
        return curves

    def _without_scatter(self, heads: Points, raw_heads: Points, file: object) -> Points:
        """Smooth noisy heads, and check that the curve stays near every point in the file."""
        is_noisy = rises_after_falling(heads)
        if (is_noisy or len(set(raw_heads)) > len(heads)) and len(heads) > 1:
            heads = smoothed(heads) if is_noisy else heads
            smooth = Curve(heads)
            worst = max(abs(smooth(q) - head) for q, head in raw_heads)
            message = f"{file}: its heads scatter too much to be one curve. Is there more than one?"
            require(worst < 0.08 * max(head for _, head in raw_heads), message)
            self.remarks.assume(
                "Those heads scatter, so a smooth curve is used, which is within {:head} of each",
                worst,
            )
        return heads

    def _with_efficiency(
        self, machine: Machine, table: Table, curves: dict[str, Points]
    ) -> Machine:
        if points := curves.get("efficiency"):
            require(all(y <= 1 for _, y in points), 'an efficiency is at most 1, or "100%"')
            require(
                max(y for _, y in points) > 0.01,
                "its efficiency never exceeds 1%. Is it a fraction, and not a percentage?",
            )
            if len(points) == 1:
                self.remarks.assume(
                    "A pump's efficiency is known only at {:flow}, and is taken as the same at "
                    "every flow",
                    points[0][0],
                )
                return machine._replace(efficiency=points[0][1] or None)
            run_out = machine.curve.run_out if machine.curve else math.inf
            return machine._replace(efficiency_curve=EfficiencyCurve(points, run_out))
        efficiency = self._own_or_shared(table, "efficiency")
        require(
            efficiency is not None or machine.motor_efficiency is None,
            "motor_efficiency needs an efficiency",
        )
        return machine._replace(efficiency=efficiency)

    def _with_npsh(self, machine: Machine, table: Table, curves: dict[str, Points]) -> Machine:
        if "npsh_required" in table:
            require(
                self.fluid.vapor_pressure is not None and self.fluid.density is not None,
                "npsh_required needs this fluid's density and vapor_pressure. Give them at the "
                "top.",
            )
        if points := curves.get("npsh_required"):
            (flow, head), *others = points
            if not others and not flow:
                return machine._replace(npsh_required=head)
            # One point holds up to its own flow, and the need grows beyond that.
            return machine._replace(
                npsh_curve=NpshCurve(points if others else [(0.0, head), *points])
            )
        if "npsh_required" in table:
            return machine._replace(
                npsh_required=self._data_in_si(_read_key("npsh_required", table["npsh_required"]))
            )
        return machine

    def _with_speed(self, machine: Machine, table: Table) -> Machine:
        rated = self._own_or_shared(table, "rated_speed")
        if "speed" not in table:
            return machine._replace(rated_speed=rated)
        given = _read_key("speed", table["speed"])
        speed = given.value
        if given.kind == "rotation":
            require(
                rated is not None,
                'a speed in rpm needs the speed of the curve, such as rated_speed = "1450 rpm"',
            )
            speed /= rated
        message = (
            "speed is a ratio to the curve's speed, from 0.01 to 5; or in rpm, with rated_speed"
        )
        require(0.01 <= speed <= 5, message)
        require(
            machine.head is not None or machine.curve is not None,
            "speed scales a head or a curve. Give one of those, or remove the speed.",
        )
        return machine._replace(speed=speed, rated_speed=rated)

    def _derated(self, pump: Machine, table: Table, name: str) -> Machine:
        """Correct a pump's curves, measured on water, for a viscous liquid by ANSI/HI 9.6.7."""
        nu, curve = self.fluid.kinematic_viscosity, pump.curve
        require(
            curve is not None and nu is not None, "correct_viscosity needs a curve and a viscosity."
        )
        require(
            pump.rated_speed is not None, 'correct_viscosity needs rated_speed, such as "2950 rpm".'
        )
        curve, best_flow = not_none(curve), self._own_or_shared(table, "best_flow")
        if best_flow is None and pump.efficiency_curve is not None:
            best_flow = max(pump.efficiency_curve.points, key=lambda point: point[1])[0]
        if best_flow is None:
            message = (
                "correct_viscosity needs the flow at the best efficiency: best_flow, or an "
                "efficiency curve."
            )
            require(len(curve.points) == 3, message)
            best_flow = curve.points[1][0]
        require(
            best_flow > 0 and curve(best_flow) > 0,
            "the pump has no head or no flow at its best efficiency.",
        )
        stage_head = curve.head(best_flow * pump.speed, pump.speed) / _count(table, "stages")
        factors = derating(
            not_none(nu),
            best_flow * pump.speed,
            stage_head,
            not_none(pump.rated_speed) * pump.speed,
        )
        require(
            factors.parameter < HIGHEST_PARAMETER,
            "the liquid is too viscous for this pump's curve to be corrected: B is "
            f"{factors.parameter:.3g}, "
            "and ANSI/HI 9.6.7 ends at 40. Ask its maker, or use a displacement pump.",
        )
        template = (
            "By ANSI/HI 9.6.7, from its best efficiency at {1:flow}, {0} keeps {3:.1%} of its flow "
            "and head there, and {4:.1%} of its efficiency (B = {2:.3g}); its NPSH is not corrected"
        )
        self.remarks.assume(template, name, best_flow, *factors)
        return derated(pump, best_flow, factors)


def _read_key(key: str, raw: Any) -> Given:
    return read_single(PUMP_KEYS[key], raw)


def _as_scale(unit: Any) -> str:
    """Return one unit of a polynomial as a quantity. The unit may be a multiple, as 100 gpm."""
    text = str(unit).strip()
    is_multiple = re.match("[0-9.]", text)
    require(not re.match(r"[0.]+(?![0-9.])", text), "the unit of a polynomial cannot be zero.")
    return text if is_multiple else f"1 {text}"


def _count(table: Table, key: str) -> int:
    number = _read_key(key, table.get(key, 1)).value
    require(
        abs(number - round(number)) < 1e-9 and number <= 1000,
        f"{key} is a whole number, from 1 to 1000.",
    )
    whole: int = round(number)
    return whole


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) and not isinstance(value, Given)
