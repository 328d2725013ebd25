"""A solid that fills a periodic box, through the real host."""
import numpy as np
import pytest
from vfsi_host import PIPELINES, run

VISCOELASTIC = 'type="standard-linear-solid" relaxing-ratio="2" relaxation-time="0.2"'


def solid(material, fluid="", activation=""):
    return f"""<simulation format="1" name="solid">
      <domain origin="0, 0" size="0.125, 1" cells="8, 64" x="periodic" y="periodic"/>
      <fluid density="1" viscosity="0" {fluid}/>
      <time end="1" max-step="0.002"/>
      <elastic-body name="solid" density="1">
        <shape type="everywhere"/><material shear-modulus="2" {material}/>{activation}
      </elastic-body>
      <probe name="p" at="0, 0.25"/>
      <pipeline>
        <stage type="poisson"/><record/><stage type="inverse-map"/><stage type="stress"/><stage type="remeshing"/>
      </pipeline>
      <output type="series" every="0.05"/>
    </simulation>"""


def standing_wave(material, scratch):
    series = run(solid(material, 'vorticity="0.01 * cos(2 * pi * y)"'), scratch).series
    return series["time"], series["p.u"] / series["p.u"][0]


@pytest.mark.parametrize("law", ["neo-hookean", "mooney-rivlin", "gent", "fung", "ogden", "fiber-reinforced",
                                 "expression"])
def test_a_small_shear_wave_has_the_speed_of_the_shear_modulus(law, tmp_path):
    time, speed = standing_wave(f'type="{law}"', tmp_path)
    assert speed == pytest.approx(np.cos(2 * np.pi * np.sqrt(2) * time), abs=0.03)


def test_a_viscoelastic_wave_decays_as_linear_theory_says(tmp_path):
    time, speed = standing_wave(VISCOELASTIC, tmp_path)
    k = 2 * np.pi
    # Of the velocity, the spring's stress and the branch's stress.
    rates, modes = np.linalg.eig(np.array([[0, -k, -k], [2 * k, 0, 0], [4 * k, 0, -1 / 0.2]]))
    exact = (np.exp(np.outer(time, rates)) @ (modes[0] * np.linalg.inv(modes)[:, 0])).real
    assert speed == pytest.approx(exact, abs=0.03)


def test_a_held_strain_relaxes_exponentially_while_the_solid_drifts(tmp_path):
    case = solid(VISCOELASTIC, 'free-stream="0.3, 0.5"', '<activation type="stretch" stretch="1.3"/>')
    series = run(case, tmp_path).series
    spring = np.array([[1.3**2], [1.3**-2]])
    branch = 1 + (spring - 1) * np.exp(-series["time"] / 0.2)
    energy = (spring - 1 + 2 * (branch - 1 - np.log(branch))).sum(axis=0)
    assert series["solid.strain_energy"] / 0.125 == pytest.approx(energy, rel=0.02)


def test_stiffening_laws_sag_less_than_the_neo_hookean_one(tmp_path):
    series = run(PIPELINES / "materials.xml", tmp_path, set={"n": 120, "time.end": 0.8}).series
    sag = {name[:-2]: values[0] - values.min() for name, values in series.items() if name.endswith(".y")}
    assert len(sag) == 6 and min(sag.values()) > 0
    assert max(sag, key=sag.get) == "neo-hookean"
