"""Cavities, several muscles in one body, and a rod whose mass varies."""
import math

import numpy as np
import pytest
from validation import contact_cases as cases
from validation.contact import frequency
from vfsi_host import SOURCE_DIR, run


@pytest.mark.parametrize("drive, settings", [
    ("pressure", {}), ("volume", {}),
    ("pressure", {"fluid.inertia": "false", "fluid.viscosity": 0.1, "domain.x": "wall, outflow", "domain.y": "wall"})])
def test_a_thick_ring_holds_the_exact_pressure(tmp_path, drive, settings):
    result = run(cases.RINGS[drive], tmp_path, settings)
    volume = result.series["hole.volume"][-1]
    assert result.series["hole.pressure"][-1] == pytest.approx(cases.ring_pressure(volume), rel=0.03)
    assert volume > 1.8 * math.pi and "energy" not in result.stderr


@pytest.mark.parametrize("scheme", ["explicit", "implicit"])
def test_a_ring_breathes_with_the_inertia_of_its_wall(tmp_path, scheme):
    # For small strains p = G (1 - a^2 / b^2) dV / V, and the wall's mass is rho ln(b / a) / (2 pi).
    xml = cases.RING.replace("DRIVE", 'pressure="0.005"').replace('viscosity="0.5"', 'viscosity="0.005"')
    settings = {"time.scheme": scheme, "time.end": 13, "series.every": 0.1, "fluid.density": 1e-3}
    series = run(xml, tmp_path, settings).series
    volume = series["hole.volume"]
    swing = {"time": series["time"], "volume": volume - volume[0] * (1 + 0.005 / (1 - 1 / 2.25))}
    assert frequency(swing, "volume") == pytest.approx(math.sqrt(2 * (1 - 1 / 2.25) / math.log(1.5)), rel=0.03)


@pytest.mark.parametrize("drive", ['pressure="0.05"', 'volume="VOLUME * (1 + 0.05 * t)"'])
@pytest.mark.parametrize("dimensions, own_viscosity", [(2, 0), (2, 1), (3, 1), (3, 5)])
def test_viscosity_resists_a_cavity_wherever_its_point_lies(tmp_path, drive, dimensions, own_viscosity):
    # A shell from r = a to b takes p = (Q / pi) (mu_s (a^-n - b^-n) + mu_f b^-n) in n dimensions.
    first = math.pi if dimensions == 2 else 4 * math.pi / 3
    sides = 'origin="-4, -4" size="8, 8"' if dimensions == 2 else 'origin="-4, 0" size="8, 4" y="axis, unbounded"'
    series = run(cases.case({}, f"""<domain {sides} cells="128"/><fluid density="1e-3" viscosity="1"/><time end="1"/>
      <elastic-body name="ring" viscosity="{own_viscosity}"><shape type="difference">
        <shape type="circle" center="0.02, 0" radius="1.5"/><shape type="circle" center="0.02, 0" radius="1"/></shape>
        <material type="neo-hookean" shear-modulus="1e-3"/>
        <cavity name="hole" at="0.7, 0.3" {drive.replace("VOLUME", str(first))}/></elastic-body>""", ""),
                 tmp_path).series
    rate = np.gradient(series["hole.volume"], series["time"])[-2]
    inner = series["hole.volume"][-2] / first
    outer = 1.5 ** dimensions - 1 + inner
    exact = rate / math.pi * (own_viscosity * (1 / inner - 1 / outer) + 1 / outer)
    assert series["hole.pressure"][-2] == pytest.approx(exact, rel=0.06)
    assert np.diff(series["energy_dissipated"])[-1] == pytest.approx(0.1 * exact * rate, rel=0.1)


def test_a_cavity_pushes_the_fluid_around_it_outwards(tmp_path):
    xml = cases.RINGS["volume"].replace("<pipeline", '<probe name="near" at="1.5, 1.3"/><pipeline')
    series = run(xml, tmp_path, {"time.end": 7.5, "series.every": 7.5, "fluid.density": 1}).series
    rate = math.pi ** 2 / 30
    assert np.hypot(series["near.u"], series["near.v"])[-1] == pytest.approx(rate / (2 * math.pi * 1.96), rel=0.25)


@pytest.mark.parametrize("old, new, words", [("unbounded", "wall", "nowhere to go"), ("0.1, 0.2", "2, 2", "at no hole"),
                                             ("0.1, 0.2", "1.25, 0", "at no hole"),
                                             ("pressure=", 'volume="1" pressure=', "either")])
def test_a_cavity_that_cannot_be_inflated_is_refused(tmp_path, old, new, words):
    message = run(cases.RINGS["pressure"].replace(old, new), tmp_path, status=2).stderr
    assert "cavity 'hole'" in message and words in message


def test_two_muscles_in_one_body_multiply_their_stretches(tmp_path):
    def half_length(*muscles):
        xml = cases.case({}, f"""<domain origin="-1, -1" size="2, 2" cells="48" x="wall" y="wall"/>
          <fluid viscosity="1"/><time end="3"/><probe name="tip" body="bar" at="0.4, 0"/>
          <elastic-body name="bar"><shape type="rectangle" center="0, 0" size="1, 0.4"/>
            <material type="neo-hookean" shear-modulus="50"/>{"".join(muscles)}</elastic-body>""", "", "3")
        return run(xml, tmp_path).series["tip.x"][-1]

    along = '<activation type="stretch" stretch="1 + 0.3 * min(t, 1)"/>'
    across = '<activation type="stretch" stretch="1 + 0.1 * min(t / 2, 1)" angle="pi / 2"/>'
    assert half_length(along, across) == pytest.approx(0.4 * 1.3 / 1.1, rel=0.01)


def test_a_rod_whose_mass_rises_along_it_swings_as_its_moments_say(tmp_path):
    xml = cases.case({}, f"""<domain origin="-0.5, -1.25" size="1, 1.5" cells="32" x="wall" y="wall"/>
      <fluid {cases.DRY} gravity="0, -{cases.G}"/><time end="6"/>
      <rod name="bar" from="0, 0" to="sin(0.05), -cos(0.05)" start="pinned" mass="s^2"
        bending-stiffness="100"/>""", "", "0.02")
    assert frequency(run(xml, tmp_path).series, "bar.x") == pytest.approx(math.sqrt(cases.G * 5 / 4), rel=0.01)


def test_a_parameter_called_s_is_still_a_number_in_a_mass(tmp_path):
    xml = cases.on_slope('<rod name="bar" from="0.5, 0.5" to="1.5, 0.5" mass="2 * s"/>', "0.1")
    series = run(xml.replace("<domain", '<parameter name="s" value="3"/><domain'), tmp_path).series
    assert series["kinetic_energy"][-1] == pytest.approx(3 * (0.1 * cases.G) ** 2, rel=0.01)


ROBOT = SOURCE_DIR / "tests" / "fixtures" / "cases" / "1.2" / "robot.xml"


def test_friction_a_hinge_and_a_cavity_take_under_a_thousand_steps(tmp_path):
    """Sticking and slipping is chaotic, so one run's count changes by a third with the processor's round-off."""
    counts = [run(ROBOT, tmp_path, {"time.end": 0.6, "fluid.density": 1 + k * 1e-6}).series["step"][-1]
              for k in range(7)]
    assert sorted(counts)[3] < 1000


def test_friction_a_hinge_and_a_cavity_go_on_to_the_bit_when_resumed_on_two_threads(tmp_path):
    whole = run(ROBOT, tmp_path, {"time.end": 0.6})
    first = run(ROBOT, tmp_path, {"time.end": 0.3}, threads=2)
    resumed = run(ROBOT, tmp_path, {"time.end": 0.6}, ["--resume"], threads=2, output=first.folder)
    assert "resuming at step" in resumed.stdout
    assert (resumed.folder / "series.csv").read_bytes() == (whole.folder / "series.csv").read_bytes()
