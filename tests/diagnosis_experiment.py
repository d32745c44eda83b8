"""How often the true mistake is named, and how often a random number gets a hint.

The wrong answers are worked here, with the oracle, as a student would get them.
Run it for the figures: python tests/diagnosis_experiment.py
"""

import math
import random
from collections import Counter

import fluids
from driver import cli
from oracle import G, darcy, decades, root

SIZES = {2: 0.05248, 3: 0.07792, 4: 0.10226, 6: 0.15408}  # schedule 40


def _natural_log(reynolds, r):
    return root(lambda f: f**-0.5 + 2 * math.log(r / 3.7 + 2.51 / (reynolds * f**0.5)), 1e-5, 10)


MISTAKES = {
    "fanning": {"law": lambda re, r: darcy(re, r) / 4},
    "laminar-formula": {"law": lambda re, _: 64 / re},
    "smooth-pipe": {"roughness": 0.0},
    "minor-losses-omitted": {"k": 0.0},
    "elevation-omitted": {"rise": 0.0},
    "radius-for-diameter": {"bore_factor": 0.5},
    "nominal-diameter": {"nominal": True},
    "natural-log": {"law": _natural_log},
    "roughness-unit": {"roughness_factor": 1000},
    "not-converged": {"law": lambda *_: 0.02},
    "efficiency-inverted": {"efficiency_power": -1},
    "misprinted-formula": {
        "law": lambda re, r: (1.8 * math.log10((r / 3.7) ** 1.11 + 2.51 / re)) ** -2
    },
    "unit-factor": {"answer_factor": 1000},
}


def work(command, *, flow, nps, length, roughness, k, rise, head, law=darcy, **slips):
    """The answer to a problem, in SI; `head` is the pressure drop that drives an inverse one."""
    factor = slips.get("bore_factor", 1)
    bore = (nps * 0.0254 if slips.get("nominal") else SIZES[nps]) * factor
    roughness *= slips.get("roughness_factor", 1)

    def needed(flow=flow, bore=bore, length=length):
        velocity = flow / (math.pi / 4 * bore**2)
        f = law(velocity * bore / 1e-6, roughness / bore)
        return (f * length / bore + k) * velocity**2 / (2 * G) + rise

    answer = {
        "headloss": lambda: 1e3 * G * needed(),
        "pump-power": lambda: 1e3 * G * flow * needed() / 0.7 ** slips.get("efficiency_power", 1),
        "flowrate": lambda: root(lambda q: needed(flow=q) - head, flow / 50, flow * 50),
        "diameter": lambda: (
            factor * root(lambda d: needed(bore=d) - head, SIZES[nps] / 5, SIZES[nps] * 5)
        ),
        "length": lambda: root(lambda x: needed(length=x) - head, 1e-2, 1e7),
    }[command]()
    return answer * slips.get("answer_factor", 1)


def problem(rng):
    command = rng.choice(["headloss", "pump-power", "flowrate", "diameter", "length"])
    nps = rng.choice(list(SIZES))
    given = {
        "flow": rng.uniform(0.5, 4) * math.pi / 4 * SIZES[nps] ** 2,
        "nps": nps,
        "length": decades(rng, 1.3, 3),
        "roughness": rng.choice([1.5e-6, 1e-5, 2e-5, 4.6e-5, 1.5e-4, 2.6e-4]),
        "k": rng.uniform(1, 15),
        "rise": rng.uniform(0.5, 20),
    }
    given["head"] = work("headloss", **given, head=0) / (1e3 * G)
    flags = {
        "-Q {flow}m3/s": command != "flowrate",
        "--nps {nps} --schedule 40": command != "diameter",
        "-L {length}m": command != "length",
        "--pressure-drop {head}mH2O": command in ("flowrate", "diameter", "length"),
        "--efficiency 70%": command == "pump-power",
        "-e {roughness}m -K {k} --rise {rise}m --fluid water-textbook --json": True,
    }
    return (
        command,
        given,
        " ".join([command, *(f for f, used in flags.items() if used)]).format(**given),
    )


def hints(command, line, answer):
    """The hint codes for an answer rounded to three digits; None if it passes."""
    name, unit = {
        "headloss": ("pressure_drop", "Pa"),
        "pump-power": ("shaft_power", "W"),
        "flowrate": ("flow", "m3/s"),
    }.get(command, (command, "m"))
    (check,) = cli(line, "--expect", f"{name}={answer:.2e}{unit}").data["checks"]
    return None if check["passed"] else [hint["code"] for hint in check["hints"]]


def experiment(count, seed=1):
    rng, tally = random.Random(seed), Counter()
    while tally["missed"] < count:
        command, given, line = problem(rng)
        code = rng.choice(list(MISTAKES))
        try:
            wrong = work(command, **given | MISTAKES[code])
        except (
            ValueError,
            fluids.numerics.UnconvergedError,
        ):  # with this mistake there is no answer
            continue
        if (found := hints(command, line, wrong)) is None:
            continue
        tally.update(missed=1, named=code in found, first=found[:1] == [code])
        tally.update([code] * (code in found))
        if (
            found := hints(command, line, work(command, **given) * decades(rng, -1, 1))
        ) is not None:
            tally.update(random=1, hinted=bool(found))
    return tally


if __name__ == "__main__":
    figures = experiment(2000)
    print(f"true mistake named: {figures['named'] / figures['missed']:.1%} of {figures['missed']}")
    print(f"and ranked first:   {figures['first'] / figures['missed']:.1%}")
    print(f"random with a hint: {figures['hinted'] / figures['random']:.1%} of {figures['random']}")
