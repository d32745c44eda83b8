"""What a user of the fluids library would write. As a script, it sizes the rows of a CSV file."""

import csv
import math
import sys

from fluids import friction_factor
from scipy.optimize import brentq

G, NU = 9.80665, 1e-6


def head_loss(flow, diameter, length, roughness):
    velocity = flow / (math.pi / 4 * diameter * diameter)
    f = friction_factor(velocity * diameter / NU, roughness / diameter)
    return f * length / diameter * velocity * velocity / (2 * G)


def diameter(flow, length, roughness, loss):
    return brentq(lambda d: head_loss(flow, d, length, roughness) - loss, 5e-3, 5.0)


def flow(diameter, length, roughness, loss):
    return brentq(lambda q: head_loss(q, diameter, length, roughness) - loss, 1e-6, 50.0)


if __name__ == "__main__":
    with open(sys.argv[1], newline="") as source, open(sys.argv[2], "w", newline="") as target:
        rows, writer = csv.reader(source), csv.writer(target)
        writer.writerow([*next(rows), "diameter [m]"])
        for row in rows:
            q, length, roughness, loss = map(float, row[1:])
            writer.writerow([*row, diameter(q / 1000, length, roughness / 1000, loss)])
