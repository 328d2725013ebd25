"""An attribute that is changed on resuming acts as it does in a run that began with it."""
import pytest
from vfsi_host import run

CASE = """<simulation format="1" name="changes">
  <domain size="1.5, 1" cells="72" x="unbounded" y="periodic"/>
  <fluid density="1" viscosity="0.01" gravity="0, -1" free-stream="0.5 * tanh(10 * t), 0"/>
  <time end="0.3"/>
  <rigid-body name="post"><shape type="circle" center="0.4, 0.25" radius="0.1"/><motion type="fixed"/></rigid-body>
  <elastic-body name="blob" density="1.5">
    <shape type="circle" center="0.6, 0.7" radius="0.15"/><material type="neo-hookean" shear-modulus="1"/>
  </elastic-body>
  <probe name="inlet" at="0.02, 0.5"/>
  <pipeline base="standard"><stage type="heat" diffusivity="0.01" initial="0" expansion="0.1"/></pipeline>
  <output type="series" every="0.05"/>
</simulation>"""


@pytest.mark.parametrize("change", [{"fluid.density": 3}, {"fluid.density": 1.5}, {"penalization.lambda": 20},
                                    {"penalization.width": 0.08}, {"inverse-map.width": 0.1}, {"heat.ambient": 2}],
                         ids=str)
def test_a_change_is_applied_whole(tmp_path, change):
    begun = run(CASE, tmp_path, {"time.end": 0})
    resumed, fresh = run(CASE, tmp_path, change, ["--resume"], output=begun.folder), run(CASE, tmp_path, change)
    for column in ("kinetic_energy", "post.fx", "blob.vy", "inlet.temperature"):
        assert resumed.series[column][-1] == pytest.approx(fresh.series[column][-1], rel=0.01), column
