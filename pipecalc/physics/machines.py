"""Pumps and turbines."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from pipecalc.numerics.elementwise import Real, maximum
from pipecalc.physics.fluid import Fluid
from pipecalc.physics.regimes import Model

if TYPE_CHECKING:
    from pipecalc.physics.curves import EfficiencyCurve, NpshCurve, PumpCurve

Role = Literal["pump", "turbine"]
ROLES: tuple[Role, ...] = ("pump", "turbine")


class Machine(NamedTuple):
    """A pump or turbine, whose head is given, follows from a power or curve, or is unknown."""

    role: Role
    head: Real | None = None
    power: Real | None = None  # at the shaft if there is an efficiency, else hydraulic
    efficiency: Real | None = None
    motor_efficiency: Real | None = None
    speed: float = 1.0  # as a fraction of the speed at which the head and the curves hold
    curve: "PumpCurve | None" = None
    efficiency_curve: "EfficiencyCurve | None" = None
    npsh_curve: "NpshCurve | None" = None
    npsh_required: float | None = None
    units: int = 1  # identical machines in parallel; the curves and the power are for one
    rated_speed: float | None = None
    is_derated: bool = False  # for the liquid's viscosity
    # For a picture: the head curve's points as they were given, and the unit of each kind in it.
    curve_points: tuple[tuple[float, float], ...] = ()
    curve_units: tuple[tuple[str, str], ...] = ()

    @property
    def flow_scale(self) -> float:
        """The speed ratio times the number of pumps: the whole flow over the flow on the curves."""
        return self.speed * self.units

    @property
    def is_free(self) -> bool:
        """Whether the head is to be found, because no head, power or curve was given."""
        return self.curve is None and self.head is None and self.power is None

    @property
    def has_head_at_rest(self) -> bool:
        """Whether the head is finite at zero flow. At a fixed power and efficiency, it is not."""
        return self.power is None or (self.role == "pump" and self.efficiency_curve is not None)

    @property
    def curve_flows(self) -> list[float]:
        """The flows at the points of the curve that shapes a pump's head, if there is one."""
        curve = self.curve or (None if self.power is None else self.efficiency_curve)
        return [flow * self.flow_scale for flow, _ in curve.points] if curve else []

    @property
    def turning_flows(self) -> list[float]:
        """The flows at which a curve or the power may peak. Between them, none does."""
        curves = (self.curve, self.efficiency_curve, self.npsh_curve)
        flows = [flow for curve in curves if curve for flow, _ in curve.points]
        if self.curve is not None:
            flows += self.curve.flows_at_peak_power(self.efficiency_curve)
        return [flow * self.flow_scale for flow in flows]

    def head_at(self, flow: Real, fluid: Fluid, model: Model) -> Real:
        """Return the head at a flow, or zero if the head is still to be found."""
        if self.curve is not None:
            return self.curve.head(flow / self.units, self.speed)
        if self.power is None:
            return 0.0 if self.head is None else self.head * self.speed**2
        if self.efficiency_curve is not None:  # η/Q tends to a limit, which sets the shut-off head
            flow = maximum(flow, 1e-9 * self.efficiency_curve.last * self.flow_scale)
        efficiency = self.efficiency_at(flow)
        ratio = 1.0 if efficiency is None else self.power_ratio(maximum(efficiency, 1e-12))
        return self.units * self.power / ratio / (fluid.weight(model.gravity) * flow)

    def efficiency_at(self, flow: Real) -> Real | None:
        curve = self.efficiency_curve
        return self.efficiency if curve is None else curve(flow / self.flow_scale)

    def npsh_at(self, flow: float) -> float | None:
        """Return the NPSH required at a flow, if it is known."""
        curve = self.npsh_curve
        return (
            self.npsh_required if curve is None else self.speed**2 * curve(flow / self.flow_scale)
        )

    def power_ratio(self, efficiency: Real) -> Real:
        """Return shaft power over hydraulic power, or electrical over shaft, at an efficiency."""
        return 1 / efficiency if self.role == "pump" else efficiency
