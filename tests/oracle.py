"""Expected values that owe nothing to pipecalc: mpmath, fluids and SciPy."""

import math

import fluids.friction
import mpmath
from scipy.optimize import brentq

G = 9.80665


def colebrook_exact(reynolds, r):
    with mpmath.workdps(40):
        rough, viscous = mpmath.mpf(r) / mpmath.mpf("3.7"), mpmath.mpf("2.51") / reynolds
        x = mpmath.findroot(lambda x: x + 2 * mpmath.log10(rough + viscous * x), 7)
        return float(1 / x**2)


def darcy(reynolds, r):
    return 64 / reynolds if reynolds < 2300 else fluids.friction.Clamond(reynolds, r)


def head_loss(flow, diameter, length, roughness, k=0.0, nu=1e-6, law=darcy):
    velocity = flow / (math.pi / 4 * diameter**2)
    f = law(velocity * diameter / nu, roughness / diameter)
    return (f * length / diameter + k) * velocity**2 / (2 * G)


def root(function, low, high):
    """A root between two positive bounds."""
    return math.exp(
        brentq(lambda t: function(math.exp(t)), math.log(low), math.log(high), xtol=1e-14)
    )


def decades(rng, low, high):
    return 10 ** rng.uniform(low, high)
