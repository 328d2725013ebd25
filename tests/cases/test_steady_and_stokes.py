"""<time steady="true"> and <fluid inertia="false">."""
import numpy as np
import pytest
from vfsi_host import BUILD_DIR, run


def channel(fluid="", time='end="100"', force="1", bodies="", y="wall"):
    return f"""<simulation format="2">
      <domain origin="0, -0.5" size="1.5, 1" cells="48" x="periodic" y="{y}"/>
      <fluid density="3" viscosity="0.5" {fluid}/><time {time}/>{bodies}
      <probe name="middle" at="0.2, 0"/>
      <pipeline base="standard"><stage type="forcing" force="{force}, 0"/></pipeline>
      <output type="series" every="0.25"/>
    </simulation>"""


STOKES = 'inertia="false"'
POISEUILLE = 1 / (8 * 0.5)
BODIES = """<rigid-body name="bead" density="7"><shape type="circle" center="0.4, 0.15" radius="0.13"/></rigid-body>
    <elastic-body name="blob" density="0.5"><shape type="circle" center="1, -0.1" radius="0.2"/>
      <material type="neo-hookean" shear-modulus="2"/></elastic-body>"""


def test_a_steady_run_ends_on_arrival_at_poiseuilles_flow(tmp_path):
    result = run(channel(time='end="100" steady="true"'), tmp_path)
    assert result.series["middle.u"][-1] == pytest.approx(POISEUILLE, rel=0.005)
    assert result.series["time"][-1] < 20 and "the flow is steady" in result.log and result.stderr == ""


def test_a_steady_run_warns_if_its_end_comes_first(tmp_path):
    assert "steady" in run(channel(time='end="0.5" steady="true"'), tmp_path).stderr


def test_a_steady_run_waits_for_a_drive_that_is_still_to_change(tmp_path):
    series = run(channel(time='end="100" steady="true"', force="1 + (t > 40)"), tmp_path).series
    assert series["middle.u"][-1] == pytest.approx(2 * POISEUILLE, rel=0.005)


def test_stokes_flow_follows_its_force_with_no_lag(tmp_path):
    series = run(channel(STOKES, 'end="1"', "cos(5 * t)"), tmp_path).series
    assert series["middle.u"] == pytest.approx(POISEUILLE * np.cos(5 * series["time"]), abs=0.003 * POISEUILLE)


def test_stokes_flow_is_the_same_for_any_densities_when_nothing_has_weight(tmp_path):
    first, second = (run(channel(STOKES, 'end="1"', bodies=BODIES), tmp_path, more).series
                     for more in ({}, {"fluid.density": 1e4, "bead.density": 1, "blob.density": 1e5}))
    assert np.ptp(first["bead.x"]) > 0.15
    for name in ("bead.x", "bead.angle", "blob.x", "blob.y"):
        assert first[name] == pytest.approx(second[name], abs=1e-3)


def test_a_cylinder_settles_in_stokes_flow_at_faxens_speed(tmp_path):
    k = 0.2  # its radius, over half the width
    drag = 4 * np.pi * 0.5 / (-np.log(k) - 0.9157 + 1.7244 * k**2 - 1.7302 * k**4 + 2.4056 * k**6)
    bead = '<rigid-body name="bead" density="5"><shape type="circle" center="2, 0" radius="0.1"/></rigid-body>'
    settings = {"domain.size": "4, 1", "domain.cells": 256, "domain.x": "wall", "fluid.gravity": "1, 0"}
    series = run(channel(STOKES, 'end="0.25"', "0", bead), tmp_path, settings).series
    assert series["bead.vx"] == pytest.approx(2 * np.pi * 0.1**2 / drag, rel=0.02)


@pytest.mark.parametrize("y", ["periodic", "slip-wall"])
def test_a_net_force_that_no_wall_bears_is_an_error_in_stokes_flow(y, tmp_path):
    result = run(channel(STOKES, y=y), tmp_path, status=None)
    assert result.status != 0 and "no wall bears it" in result.stderr


@pytest.mark.parametrize("xml", [channel(STOKES, 'end="2"', bodies=BODIES), channel(time='end="100" steady="true"')],
                         ids=["stokes", "steady"])
def test_threads_and_resuming_change_no_bit(xml, tmp_path):
    library = BUILD_DIR / "test-plugins" / "trouble" / "libtrouble.so"
    xml = xml.replace('<pipeline base="standard">',
                      f'<plugin path="{library}"/><pipeline base="standard"><stage type="trouble" after="record"/>')
    whole = run(xml, tmp_path)
    part = run(xml, tmp_path, {"trouble.at": 7, "trouble.signal": 15}, threads=3, status=128 + 15)
    resumed = run(xml, tmp_path, args=["--resume"], threads=2, output=part.folder)
    assert (resumed.folder / "series.csv").read_bytes() == (whole.folder / "series.csv").read_bytes()
