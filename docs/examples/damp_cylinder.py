"""Damps a cylinder that its wake has set swinging, by a feedback law with a weak actuator.

usage: python3 damp_cylinder.py [CELLS]
"""
import sys
from pathlib import Path

import numpy as np
import vfsi

STRONGEST = 0.5  # a fifth of the spring's force at full swing

simulation = vfsi.Simulation(Path(__file__).with_name("sprung.xml"), set={"n": sys.argv[1] if sys.argv[1:] else 240})
simulation.advance(until=30)
swinging = simulation.save()


def amplitude(gain: float) -> float:
    simulation.restore(swinging)
    for time in np.linspace(30.1, 60, 300):
        speed = simulation.bodies["cylinder"].velocity[1]
        simulation.controls["push"] = np.clip(-gain * speed, -STRONGEST, STRONGEST)
        simulation.advance(until=time)
    return float(np.ptp(simulation.series().query("time > 50")["cylinder.y"]) / 2)


print(f"left alone it swings by {amplitude(0):.3f}")
print(f"with feedback by {amplitude(5):.3f}")
