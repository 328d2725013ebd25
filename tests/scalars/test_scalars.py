"""Heat and dye: how they are carried, and how they meet bodies."""
import numpy as np
import pytest
from validation.axis_cases import case
from vfsi_host import run

DYE = '<output type="frames" fields="dye"/>'
STIRRED = {"lid": '<domain size="1, 1" cells="32" x="wall" y="wall"><wall side="top" velocity="1"/></domain>',
           "axis": '<domain size="1, 1" cells="32" x="wall" y="axis, wall"><wall side="top" velocity="1"/></domain>',
           "periodic": '<domain size="1, 1" cells="32" x="periodic" y="wall"><wall side="top" velocity="1"/></domain>'}
BOX = '<domain size="1, 1" cells="48" x="wall" y="wall"/>'
DISC = """<rigid-body name="disc"><shape type="circle" center="0.5, 0.5" radius="0.25"/>
  <motion type="fixed"/></rigid-body>"""


def stirred(tmp_path, box, initial):
    result = run(case({}, f'{STIRRED[box]}<fluid viscosity="0.01"/><time end="5"/>',
                      f'<stage type="heat" field="dye" diffusivity="0" initial="{initial}"/>', outputs=DYE), tmp_path)
    frame = result.frame(-1)
    return frame["dye"][:], np.broadcast_to(frame["y"][:][:, None] if box == "axis" else 1, (32, 32))


@pytest.mark.parametrize("box", STIRRED)
def test_a_constant_stays_constant(tmp_path, box):
    assert stirred(tmp_path, box, "300")[0] == pytest.approx(300, rel=1e-12)


@pytest.mark.parametrize("box", STIRRED)
def test_a_dye_keeps_its_total_and_its_range(tmp_path, box):
    dye, depth = stirred(tmp_path, box, "x &lt; 0.5")
    assert np.average(dye, weights=depth) == pytest.approx(0.5, rel=1e-3 if box == "axis" else 1e-6)
    assert -1e-6 < dye.min() and dye.max() < 1.001 and dye[:, 16:].max() > 0.5


def test_a_wave_in_a_stable_layering_gains_no_energy(tmp_path):
    energy = run(case({}, """<domain size="1, 1" cells="32" x="slip-wall" y="slip-wall"/><time end="100"/>
      <fluid viscosity="1e-5" gravity="0, -1" vorticity="1e-3 * sin(pi * x) * sin(pi * y)"/>""",
                      '<stage type="heat" diffusivity="0" expansion="1" initial="y"/>', 0.1),
                 tmp_path).series["kinetic_energy"]
    assert energy.max() <= energy[0] and energy[-100:].max() > 0.8 * energy[0]


def test_convection_does_not_depend_on_the_zero_of_the_scale(tmp_path):
    low, high = (run(case({}, f'{BOX}{DISC}<fluid viscosity="0.01" gravity="0, -1"/><time end="3" step="0.01"/>',
                          f"""<stage type="heat" diffusivity="0.01" expansion="1" initial="{zero}">
      <held wall="left" temperature="{zero + 1}"/><insulated body="disc"/></stage>"""),
                     tmp_path).series["kinetic_energy"][-1]
                 for zero in (0, 300))
    assert high == pytest.approx(low, rel=0.01)


def test_a_hot_body_in_cold_fluid_has_no_lift_of_its_own(tmp_path):
    series = run(case({}, f'{BOX}{DISC}<fluid viscosity="0.05" gravity="0, -10"/><time end="1"/>',
                      """<stage type="heat" diffusivity="1e-6" expansion="0.01">
      <held body="disc" temperature="1"/></stage>"""), tmp_path).series
    assert abs(series["disc.fy"][-1]) < 0.05 * 0.1 * np.pi * 0.25 ** 2


def test_a_moving_insulated_body_takes_up_no_dye(tmp_path):
    result = run(case({}, f"""{BOX}<fluid viscosity="0.01"/><time end="pi"/><rigid-body name="paddle">
      <shape type="circle" center="0.7, 0.5" radius="0.12"/><motion type="prescribed" angle="2 * t" pivot="0.5, 0.5"/>
      </rigid-body>""", """<stage type="heat" field="dye" diffusivity="1e-3" initial="x &lt; 0.5">
      <insulated body="paddle"/></stage>""", outputs=DYE), tmp_path)
    frame = result.frame(-1)
    inside = np.hypot(frame["x"][:] - 0.7, frame["y"][:][:, None] - 0.5) < 0.12
    assert frame["dye"][:][inside].mean() < 0.01
    assert frame["dye"][:][~inside].mean() == pytest.approx(0.5 / (1 - np.pi * 0.12 ** 2), rel=0.005)


def test_the_cells_that_an_insulated_body_covers_cost_no_steps(tmp_path):
    def steps(condition):
        return run(case({}, f"""{BOX}<fluid viscosity="0.01"/><time end="pi"/><rigid-body name="paddle">
          <shape type="circle" center="0.7, 0.5" radius="0.12"/>
          <motion type="prescribed" angle="2 * t" pivot="0.5, 0.5"/></rigid-body>""", f"""<stage type="heat"
          field="dye" diffusivity="1e-3" initial="x">{condition}</stage>"""), tmp_path).series["step"][-1]

    assert steps('<insulated body="paddle"/>') < 1.2 * steps("")


def test_a_body_conducts_by_its_diffusivity_times_its_capacity(tmp_path):
    series = run(case({}, f'{BOX}{DISC}<fluid viscosity="1"/><time end="300"/>', """<stage type="heat" diffusivity="1">
      <held wall="left" temperature="1"/><held wall="right" temperature="0"/>
      <conducting body="disc" diffusivity="0.02" heat-capacity="1000"/></stage>"""), tmp_path).series
    share = np.pi / 16 * 19 / 21  # Rayleigh's square array, to the first order
    assert series["left_wall.heat_flux"][-1] == pytest.approx((1 + share) / (1 - share), rel=0.02)
