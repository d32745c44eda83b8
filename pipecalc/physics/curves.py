"""A pump's head, efficiency and NPSH against its flow, extrapolated to the safe side."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from itertools import pairwise

from pipecalc.numerics.interpolation import MonotoneCubic, Points
from pipecalc.numerics.roots import Bracket, solve_within


class Curve:
    """A monotone cubic through points in rising order of flow, and straight beyond its ends."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self.first, self.last = points[0][0], points[-1][0]

    def covers(self, flow: float) -> bool:
        """Whether a flow lies between the curve's first and last points."""
        return self.first * (1 - 1e-9) <= flow <= self.last * (1 + 1e-9)

    def __call__(self, flow: float) -> float:
        return float(self._cubic(flow)) if self.first <= flow <= self.last else self.beyond(flow)

    def beyond(self, flow: float) -> float:
        """Extrapolate the curve to a flow outside its points."""
        (q1, y1), (q2, y2) = self.points[:2] if flow < self.first else self.points[-2:]
        return y1 + (y2 - y1) * (flow - q1) / (q2 - q1)

    @cached_property
    def _cubic(self) -> MonotoneCubic:
        return MonotoneCubic(self.points)


class PumpCurve(Curve):
    """A pump's head against its flow.

    Three falling points that start at zero flow give H = A − B Q^C, as in EPANET.
    """

    def __init__(self, points: Points) -> None:
        super().__init__(points)
        self.exponent: float | None = None
        falls = all(a > b for (_, a), (_, b) in pairwise(points))
        if len(points) == 3 and self.first == 0 and falls:
            (_, shut_off), (q1, h1), (q2, h2) = points
            self.exponent = math.log((shut_off - h2) / (shut_off - h1)) / math.log(q2 / q1)

    def __call__(self, flow: float) -> float:
        if self.exponent is None:
            return super().__call__(flow)
        (_, shut_off), (q1, h1), _ = self.points
        growth = math.exp(min(self.exponent * math.log(flow / q1), 200)) if flow else 0.0
        return shut_off - (shut_off - h1) * growth

    @classmethod
    def through(cls, flow: float, head: float) -> "PumpCurve":
        """Build a curve from one duty point, as in EPANET: H = (4/3) H0 − (H0/3)(Q/Q0)²."""
        return cls([(0.0, 4 / 3 * head), (flow, head), (2 * flow, 0.0)])

    def head(self, flow: float, speed: float) -> float:
        """Return the head at a speed ratio, by the affinity laws: Q ∝ N and H ∝ N²."""
        return speed * speed * self(flow / speed)

    def rises_at(self, flow: float) -> bool:
        """Whether the head increases with the flow at this flow."""
        return self(flow * (1 + 1e-6)) > self(flow) * (1 + 1e-12)

    def flows_at_peak_power(self, efficiency: Curve | None) -> list[float]:
        """Return the flows, to 0.1% of the curve's span, of most hydraulic and shaft power."""
        flows = [self.last * step / 1000 for step in range(1, 1001)]
        peaks = [max(flows, key=lambda flow: flow * self(flow))]
        if efficiency is not None:
            peaks.append(max(flows, key=lambda q: q * self(q) / (efficiency(q) or math.inf)))
        return peaks

    @property
    def run_out(self) -> float:
        """The flow at which the head falls to zero, or infinity if it never does."""
        (_, shut_off), (q1, h1), (q2, h2) = self.points[0], *self.points[-2:]
        if self.exponent is not None:
            return q1 * math.exp(min(math.log(shut_off / (shut_off - h1)) / self.exponent, 200))
        return q2 + h2 * (q2 - q1) / (h1 - h2) if h2 < h1 else math.inf


class FormulaCurve(PumpCurve):
    """A pump curve that a formula gives between two flows."""

    def __init__(self, formula: Callable[[float], float], first: float, last: float) -> None:
        flows = (first + (last - first) * i / 16 for i in range(17))
        super().__init__([(flow, formula(flow)) for flow in flows])
        self.formula = formula

    def __call__(self, flow: float) -> float:
        return self.formula(flow) if self.first <= flow <= self.last else self.beyond(flow)


def polynomial_curve(coefficients: Sequence[float]) -> FormulaCurve | None:
    """Build a pump curve from a polynomial, or return None if its head never falls.

    The coefficients start with the constant term. The curve ends where the head reaches zero or
    stops falling.
    """

    def head(flow: float) -> float:
        return reduce(lambda total, c: total * flow + c, reversed(coefficients), 0.0)

    for low, high in pairwise(1e-9 * 1.05**step for step in range(600)):
        if head(high) <= 0:
            return FormulaCurve(head, 0.0, solve_within(head, Bracket(low, high), 0.0))
        if head(low) < min(head(high), 0.99 * head(0.0)):
            return FormulaCurve(head, 0.0, low)
    return None


class EfficiencyCurve(Curve):
    """A pump's efficiency against its flow.

    Efficiency arches from zero at no flow to zero at run-out, so extrapolating along a straight
    line to either zero never overstates it.
    """

    def __init__(self, points: Points, run_out: float = math.inf) -> None:
        super().__init__(points)
        # A parabola about the best point would end at twice its flow.
        best = max(points, key=lambda point: point[1])[0]
        self.run_out = max(min(run_out, 2 * best), 1.1 * self.last)

    def beyond(self, flow: float) -> float:
        if flow < self.first:
            chord = self.points[0][1] * flow / self.first
        else:
            chord = self.points[-1][1] * (self.run_out - flow) / (self.run_out - self.last)
            chord = min(chord, super().beyond(flow))
        return max(chord, 0.0)


class NpshCurve(Curve):
    """A pump's required NPSH against its flow.

    Above the last point it grows at least as the square of the flow. Below the first point it
    does not fall.
    """

    def beyond(self, flow: float) -> float:
        least = self.points[0][1]
        if flow > self.last:
            least = self.points[-1][1] * (flow / self.last) ** 2
        return max(least, super().beyond(flow))
