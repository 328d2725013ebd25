"""A few dozen of the random scenes. `tools/validate scenes` runs 500."""
import os

import pytest
from validation.energy import gain
from validation.scenes import Scene
from vfsi_host import run


@pytest.mark.parametrize("seed", range(6 if os.environ.get("VFSI_SANITIZED") else 48))
def test_a_scene_with_no_source_of_energy_gains_none(tmp_path, seed):
    result = run(Scene(seed).text(), tmp_path, {"time.scheme": ["automatic", "implicit"][seed % 2]})
    assert gain(result.series) <= 2
    assert "converge" not in result.stderr
