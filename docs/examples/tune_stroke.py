"""Finds the timing of a swimmer's stroke that takes it furthest in a given time.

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
    simulation.controls["period"], simulation.controls["pull"] = timing
    simulation.advance()
    return simulation.columns["swimmer.y"] - first_height


guess = [2, 0.5]
best = scipy.optimize.minimize(
    lambda timing: -distance(timing), guess, method="Nelder-Mead", bounds=[(0.5, 4), (0.2, 0.8)],
    options={"initial_simplex": [guess, [1.4, 0.5], [2, 0.35]], "maxfev": int(sys.argv[1]) if sys.argv[1:] else 20})
print(f"an even stroke of period 2 swims {distance(guess):.4f}")
print(f"one of period {best.x[0]:.2f} that pulls for {best.x[1]:.0%} of it swims {-best.fun:.4f}")
