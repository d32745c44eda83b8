"""The roughness of new pipe walls."""

import math
from typing import NamedTuple

SOURCE = "Moody (1944), Friction factors for pipe flow"


class Material(NamedTuple):
    name: str
    low: float  # m
    high: float

    @property
    def roughness(self) -> float:
        """A range spans up to a decade, so its middle is the geometric mean, to two digits."""
        if self.low == self.high:
            return self.low
        return float(f"{math.sqrt(self.low * self.high):.2g}")


_ROUGHNESS = {
    "smooth": (0.0,),
    "drawn-tubing": (0.0015e-3,),
    "copper": (0.0015e-3,),
    "pvc": (0.0015e-3,),
    "commercial-steel": (0.046e-3,),
    "steel": (0.046e-3,),
    "wrought-iron": (0.046e-3,),
    "asphalted-cast-iron": (0.12e-3,),
    "galvanized-iron": (0.15e-3,),
    "cast-iron": (0.26e-3,),
    "wood-stave": (0.18e-3, 0.9e-3),
    "concrete": (0.3e-3, 3e-3),
    "riveted-steel": (0.9e-3, 9e-3),
}
MATERIALS = {name: Material(name, span[0], span[-1]) for name, span in _ROUGHNESS.items()}
