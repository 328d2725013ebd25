import numpy as np
import pytest
from vfsi_host import run


def test_a_free_bar_takes_the_curvature_of_its_muscle(tmp_path):
    case = """<simulation format="1" name="bar">
      <domain origin="-0.5, -0.25" size="1, 0.5" cells="96, 48" x="unbounded" y="unbounded"/>
      <fluid density="1" viscosity="0.02"/><time end="2.5"/>
      <elastic-body name="bar" density="1"><shape type="capsule" from="-0.22, 0" to="0.22, 0" radius="0.08"/>
        <material type="neo-hookean" shear-modulus="2"/>
        <activation type="bending" center="0, 0" strength="2" signal="tanh(2 * t)"/></elastic-body>
      <probe name="middle" body="bar" at="0, 0"/><probe name="end" body="bar" at="0.2, 0"/>
      <pipeline><stage type="poisson"/><record/><stage type="inverse-map"/><stage type="stress"/>
        <stage type="remeshing"/></pipeline>
      <output type="series" every="0.5"/>
    </simulation>"""
    series = run(case, tmp_path).series
    # The blended edge takes 5% off at these 15 cells across the bar, and 3% at 30.
    assert series["middle.y"][-1] - series["end.y"][-1] == pytest.approx((1 - np.cos(2 * 0.2)) / 2, rel=0.08)
