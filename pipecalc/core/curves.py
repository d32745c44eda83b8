"""A pump's head, efficiency and NPSH against its flow."""

import math
from collections.abc import Sequence
from itertools import pairwise

Points = Sequence[tuple[float, float]]


class Curve:
    """A monotone cubic through points in rising order of flow, level beyond its ends."""

    def __init__(self, points: Points) -> None:
        from scipy.interpolate import PchipInterpolator

        self.points = points
        self.first, self.last = points[0][0], points[-1][0]
        self._cubic = PchipInterpolator([q for q, _ in points], [y for _, y in points])

    def covers(self, flow: float) -> bool:
        return self.first * (1 - 1e-9) <= flow <= self.last * (1 + 1e-9)

    def __call__(self, flow: float) -> float:
        return float(self._cubic(min(max(flow, self.first), self.last)))


class PumpCurve(Curve):
    """Head against flow. Three falling points from zero flow give H = A − B Q^C, as in EPANET.

    Other curves go on beyond their ends in straight lines; callers warn of that.
    """

    def __init__(self, points: Points) -> None:
        super().__init__(points)
        self.exponent: float | None = None
        falls = all(a > b for (_, a), (_, b) in pairwise(points))
        if len(points) == 3 and self.first == 0 and falls:
            (_, shut_off), (q1, h1), (q2, h2) = points
            self.exponent = math.log((shut_off - h2) / (shut_off - h1)) / math.log(q2 / q1)

    def __call__(self, flow: float) -> float:
        if self.exponent is not None:
            (_, shut_off), (q1, h1), _ = self.points
            growth = math.exp(min(self.exponent * math.log(flow / q1), 200)) if flow else 0.0
            return shut_off - (shut_off - h1) * growth
        if self.first <= flow <= self.last:
            return super().__call__(flow)
        (q1, h1), (q2, h2) = self.points[:2] if flow < self.first else self.points[-2:]
        return h1 + (h2 - h1) * (flow - q1) / (q2 - q1)

    def head(self, flow: float, speed: float) -> float:
        """By the affinity laws: flow goes with speed, and head with its square."""
        return speed * speed * self(flow / speed)
