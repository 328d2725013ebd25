import numpy as np
import pytest
from vfsi_host import run


def test_a_sprung_cylinder_swings_at_the_frequency_of_its_mass_and_added_mass(tmp_path):
    case = """<simulation format="1" name="sprung">
      <domain origin="-0.5, -0.5" size="1, 1" cells="64, 64" x="unbounded" y="unbounded"/>
      <fluid density="1" viscosity="0"/><time end="1" max-step="0.005"/>
      <rigid-body name="disc" density="4"><shape type="circle" center="0, 0" radius="0.25"/>
        <motion type="spring" stiffness="(4 + 1) * pi * 0.25^2 * (2 * pi)^2" rest="0.5, 0.005" locked="x, angle"/>
      </rigid-body>
      <pipeline><stage type="poisson"/><stage type="projection"/><stage type="penalization"/><record/>
        <stage type="remeshing"/><stage type="rigid-motion"/></pipeline>
      <output type="series" every="0.05"/>
    </simulation>"""
    series = run(case, tmp_path).series
    assert series["disc.y"] / 0.005 == pytest.approx(1 - np.cos(2 * np.pi * series["time"]), abs=0.1)
    assert series["disc.x"] == pytest.approx(0, abs=1e-12)
