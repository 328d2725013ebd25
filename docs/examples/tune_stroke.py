"""Finds the timing of a swimmer's stroke that takes it furthest in two periods.

usage: python3 tune_stroke.py [TRIALS]
"""
import sys
from pathlib import Path
from typing import Sequence

import scipy.optimize
import vfsi

simulation = vfsi.Simulation(Path(__file__).with_name("stroke.xml"))
start = simulation.save()
first_height = simulation.columns["swimmer.y"]


def distance(timing: Sequence[float]) -> float:
    simulation.restore(start)
    simulation.controls["pull"], simulation.controls["release"] = timing
    simulation.advance()
    return simulation.columns["swimmer.y"] - first_height


even = [0.5, 0.5]
best = scipy.optimize.minimize(
    lambda timing: -distance(timing), even, method="Nelder-Mead", bounds=[(0.1, 0.5)] * 2,
    options={"initial_simplex": [even, [0.25, 0.5], [0.5, 0.25]], "maxfev": int(sys.argv[1]) if sys.argv[1:] else 20})
print(f"an even stroke swims {distance(even):.4f}")
print(f"pulling for {best.x[0]:.2f} and releasing for {best.x[1]:.2f} of the period swims {-best.fun:.4f}")
