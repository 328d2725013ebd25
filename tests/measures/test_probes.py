"""Probes, the columns of bodies, and <time until>."""
import numpy as np
import pytest
from validation import load_cases as cases
from vfsi_host import run

SHEAR = """<domain size="1, 1" cells="32" x="periodic" y="wall"><wall side="top" velocity="1"/></domain>
  <fluid viscosity="1" inertia="false"/><time end="2"/>"""
CHANNEL = """<domain size="4, 1" cells="96" x="inflow, outflow" y="wall">
  <inflow side="left" velocity="6 * y * (1 - y), 0"/></domain><fluid viscosity="1"/><time end="1"/>"""
DISC = '<shape type="circle" center="1, 0.43" radius="0.3"/>'
FLOORS = {"rigid": f'<rigid-body name="floor"><shape type="slab" from="-0.1" to="0.51"/>{cases.FIXED}</rigid-body>',
          "soft": cases.soft('type="slab" from="-0.1" to="0.51"', 1000),
          "rod": '<rod name="floor" from="0, 0.51" to="1, 0.51" start="pinned" end="pinned" bending-stiffness="10"/>'}


def last_row(tmp_path, parts, **options):
    return {name: column[-1] for name, column in run(cases.case({}, parts, ""), tmp_path, **options).series.items()}


@pytest.mark.parametrize("kind", FLOORS)
def test_a_probe_on_or_near_a_surface_reads_the_fluid(tmp_path, kind):
    heights = [0.001, 0.02, 0.05, 0.1, 0.49]
    probes = "".join(f'<probe name="p{n}" at="0.5, {0.51 + height}"/>' for n, height in enumerate(heights))
    row = last_row(tmp_path, SHEAR + FLOORS[kind] + probes)
    assert [row[f"p{n}.vorticity"] for n in range(5)] == pytest.approx([-1 / 0.49] * 5, rel=0.04)
    assert [row[f"p{n}.u"] for n in range(5)] == pytest.approx(np.array(heights) / 0.49, abs=0.01)


def test_a_line_has_the_flux_to_its_right_and_the_mean_pressure(tmp_path):
    row = last_row(tmp_path, CHANNEL + """<probe name="gate" from="1, 0" to="1, 1"/>
      <probe name="back" from="3, 0.5" to="2, 0"/>""")
    assert [row["gate.flux"], row["back.flux"]] == pytest.approx([1, -0.5], rel=1e-6)
    assert [row["gate.pressure"], row["back.pressure"]] == pytest.approx([36, 18], rel=0.01)


@pytest.mark.parametrize("place, words", [('from="1, 0"', "needs one place"), ("", "needs one place"),
                                          ('from="1, 0" to="1, 0"', "no length"), ('from="1, 0" to="1, 3"', "outside")])
def test_a_probe_with_no_proper_place_is_refused(tmp_path, place, words):
    assert words in run(cases.case({}, f'{CHANNEL}<probe name="p" {place}/>', ""), tmp_path, status=2).stderr


def test_a_column_whose_name_is_taken_gets_a_number_and_a_warning(tmp_path):
    result = run(cases.case({}, CHANNEL + '<probe name="left" at="2, 0.5"/>'), tmp_path)
    assert "'left.pressure.1'" in result.stderr
    assert [result.series[f"left.pressure{end}"][-1] for end in ("", ".1")] == pytest.approx([48, 24], rel=0.01)


def test_the_axis_is_no_surface_to_have_a_gap_to(tmp_path):
    row = last_row(tmp_path, """<domain size="4, 1" cells="128" x="wall" y="axis, wall"/><time end="0"/>
      <rigid-body name="ball"><shape type="circle" center="2, 0" radius="0.25"/></rigid-body>""")
    assert row["ball.gap"] == pytest.approx(0.75, abs=0.002)


@pytest.mark.parametrize("thing", [
    f'<rigid-body name="body" density="2">{DISC}</rigid-body>', cases.soft(DISC[7:-2], 30),
    f'<membrane name="body" tension="20" stretch-stiffness="0">{DISC}</membrane>',
    f'<membrane name="body" stretch-stiffness="30" bending-stiffness="0.01">{DISC}</membrane>',
    '<rod name="body" from="0.7, 0.43" to="1.3, 0.43" bending-stiffness="0.1"/>'])
def test_each_velocity_is_the_rate_of_its_own_position(tmp_path, thing):
    probe = "" if "tension" in thing else '<probe name="edge" body="body" at="1.3, 0.43"/>'
    series = run(cases.case({}, CHANNEL + thing + probe, "", 0.05), tmp_path).series
    pairs = [("body.x", "body.vx"), ("body.y", "body.vy"), ("edge.x", "edge.u"), ("edge.y", "edge.v"),
             ("body.angle", "body.angular_velocity")]
    for position, velocity in [pair for pair in pairs if pair[0] in series]:
        means = np.convolve(series[velocity], [0.5, 0.5], "valid")
        assert series[position][4:] - series[position][3] == pytest.approx(0.05 * np.cumsum(means[3:]), abs=0.012)


def test_gaps_reach_across_seams_and_pass_over_clamps(tmp_path):
    row = last_row(tmp_path, f"""<domain size="4, 2" cells="128" x="periodic" y="wall"/><time end="0"/>
      <rigid-body name="disc"><shape type="circle" center="0.3, 1" radius="0.25"/></rigid-body>
      <rod name="rod" from="3.9, 0.5" to="3.9, 1.4" bending-stiffness="1"/>
      {cases.soft('type="ellipse" center="2, 1.2" radii="0.5, 0.25" angle="2"', 1)}
      <rigid-body name="clamp"><shape type="circle" center="2, 1.2" radius="0.1"/></rigid-body>""")
    top = 1.2 + np.hypot(0.5 * np.sin(2), 0.25 * np.cos(2))
    assert [row[f"{name}.gap"] for name in ("disc", "rod", "body", "clamp")] == pytest.approx(
        [0.15, 0.15, 2 - top, 0.7], abs=0.002)
    assert [row["body.deformation"], row["body.inclination"]] == pytest.approx([1 / 3, 2 - np.pi], abs=0.002)


@pytest.mark.parametrize("thing", [
    '<rod name="body" from="1.5, 0.5" to="2.5, 0.5" bending-stiffness="1" curvature="sin(3 * t)^2"/>',
    cases.soft('type="capsule" from="1.5, 0.5" to="2.5, 0.5" radius="0.15"', 100).replace(
        "</el", '<activation type="bending" center="2, 0.5" strength="1" signal="sin(3 * t)^2"/></el'),
    f'<rigid-body name="body">{DISC}<motion type="prescribed" displacement="0.2 * sin(3 * t)^2, 0"/></rigid-body>'])
def test_the_power_of_a_muscle_or_a_drive_adds_up_to_the_energy_that_is_spent(tmp_path, thing):
    series = run(cases.case({}, '<domain size="4, 1" cells="128" x="wall" y="wall"/><fluid viscosity="1"/>'
                            f'<time end="0.8"/>{thing}', "", 0.01), tmp_path).series
    spent = series["energy_held"][-1] + series["energy_dissipated"][-1]
    assert np.trapz(series["body.power"], series["time"]) == pytest.approx(spent, rel=0.05)


FALL = cases.case({"floor": 1.2}, """<domain size="1, 2" cells="32" x="wall" y="wall"/><time end="10"/>
  <fluid density="1e-4" viscosity="1e-8" gravity="0, -2"/>
  <rigid-body name="my-ball" density="1"><shape type="circle" center="0.5, 1.7" radius="0.2"/></rigid-body>""", "")


def test_a_run_ends_once_its_condition_is_true_and_can_be_resumed(tmp_path):
    result = run(FALL, tmp_path, {"time.until": "my-ball.y<floor && t > 1e-3"})
    assert 1.2 - 1 / 32 < result.series["my-ball.y"][-1] < 1.2
    assert result.series["time"][-1] == pytest.approx(np.sqrt(0.5), abs=0.03)
    resumed = run(FALL, tmp_path, {"time.until": "my-ball.y < 0.7"}, ["--resume"], output=result.folder)
    assert resumed.series["time"][-1] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("text, words", [("my-ball.z < 1", "no column 'ball.z'"), ("flor < 1", "did you mean 'floor'"),
                                         ("my-ball.y <", "ends with an operator")])
def test_a_faulty_condition_is_refused_before_the_run(tmp_path, text, words):
    result = run(FALL, tmp_path, {"time.until": text}, status=2)
    assert words in result.stderr and not result.folder.exists()
