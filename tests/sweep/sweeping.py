"""Runs vfsi-sweep on Taylor-Green vortices, whose kinetic energy decays as exp(-4 mu t)."""
import os
import subprocess
import time

import pandas as pd
from vfsi_host import BUILD_DIR

SWEEP = BUILD_DIR / "bin" / "vfsi-sweep"
AS_ROOT = os.geteuid() == 0
ENDLESS = "1e6"

VORTICES = """<simulation format="1" name="vortices">
  <parameter name="mu" value="0.1"/>
  <parameter name="end" value="0.5"/>
  <domain size="2 * pi, 2 * pi" cells="32, 32" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="mu" vorticity="2 * sin(x) * sin(y)"/>
  <time end="end" max-step="0.01"/>
  <pipeline>
    <stage type="poisson"/>
    <record/>
    <stage type="stress"/>
    <stage type="remeshing"/>
  </pipeline>
  <output type="series" every="0.125"/>
</simulation>
"""


def sweep(*arguments, status=0, launcher=()):
    done = subprocess.run([*launcher, SWEEP, "vortices.xml", *arguments], capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def statuses(*arguments):
    return [line.split("\t")[1] for line in sweep(*arguments, "--list").stdout.splitlines()]


def summary(folder):
    return pd.read_csv(folder / "summary.csv")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_rows(run_folder):
    series = run_folder / "series.csv"
    return series.exists() and series.read_text().count("\n") > 2
