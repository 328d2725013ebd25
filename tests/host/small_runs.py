"""Small pipelines, and ways of comparing runs, for the tests of the host."""
from __future__ import annotations

from pathlib import Path

from vfsi_host import BUILD_DIR


def library(name: str) -> Path:
    """One of those that this folder's CMakeLists.txt builds."""
    return BUILD_DIR / "test-plugins" / name / f"lib{name}.so"


FLOW = """<?xml version="1.0" encoding="UTF-8"?>
<simulation format="1" name="flow">
  <parameter name="n" value="16"/>
  <parameter name="mu" value="0.001"/>
  <domain size="1, 1" cells="n, n" x="periodic" y="periodic"/>
  <fluid viscosity="mu" gravity="0, -1" vorticity="sin(2 * pi * x) * cos(4 * pi * y) + 0.5 * cos(2 * pi * y)"/>
  <time end="0.1" max-step="0.01"/>
  <probe name="café" at="0.5, 0.7"/>
  <pipeline>
    <stage type="poisson"/>
    <record/>
    <stage type="remeshing"/>
  </pipeline>
  <output type="series" every="0.02"/>
</simulation>
"""

TROUBLED = FLOW.replace("<pipeline>", f'<plugin path="{library("trouble")}"/><pipeline>').replace(
    "<record/>", '<record/><stage type="trouble"/>')

# Every kind of state: both kinds of body, a material with memory, a grid that moves, and a stranger's own.
BUSY = f"""<simulation format="1" name="busy">
  <plugin path="{library("trouble")}"/>
  <parameter name="n" value="32"/>
  <domain size="1, 1" cells="n" x="periodic" follow="ball"/>
  <fluid viscosity="0.005" gravity="0, -4" free-stream="0.5, 0"/>
  <time end="0.4"/>
  <rigid-body name="ball" density="2"><shape type="circle" center="0.8, 0.7" radius="0.11"/></rigid-body>
  <elastic-body name="blob" density="1.3">
    <shape type="ellipse" center="0.85, 0.35" radii="0.2, 0.15"/>
    <material type="standard-linear-solid" shear-modulus="1" relaxation-time="0.1"/>
  </elastic-body>
  <probe name="tip" at="0.95, 0.35" body="blob"/>
  <pipeline>
    <stage type="poisson"/><stage type="projection"/><stage type="penalization"/><stage type="pressure"/>
    <record/>
    <stage type="trouble"/><stage type="odometer"/>
    <stage type="inverse-map"/><stage type="contact"/><stage type="stress"/><stage type="baroclinic"/>
    <stage type="body-force"/><stage type="remeshing"/><stage type="rigid-motion"/>
  </pipeline>
  <output type="series" every="0.01"/>
  <output type="frames" every="0.03"/>
  <output type="images" every="0.1" size="64"/>
</simulation>
"""


def contents(folder: Path) -> dict[str, bytes]:
    """Every file under the folder, by its relative path."""
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def differences(first: Path, second: Path) -> list[str]:
    """The results that are not the same to the bit. The log, the report and the checkpoints tell of the run's past."""
    a, b = contents(first), contents(second)
    history = (".vfsi", "run.log", "report.html", "checkpoint", "pipeline.xml")
    return sorted(name for name in a.keys() | b.keys() if not name.startswith(history) and a.get(name) != b.get(name))
