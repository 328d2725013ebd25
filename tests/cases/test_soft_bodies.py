"""Soft bodies that are heavy, light, thin or folded."""
import numpy as np
import pytest
from validation.elastic_bodies import released_speed
from validation.measures import area_error
from vfsi_host import PIPELINES, run


def scene(bodies, end, fluid='viscosity="0.01"', cells=96, without=""):
    stages = "poisson penalization pressure | inverse-map contact stress baroclinic body-force remeshing rigid-motion"
    pipeline = "".join("<record/>" if name == "|" else f'<stage type="{name}"/>'
                       for name in stages.split() if name != without)
    return f"""<simulation format="1" name="soft"><domain origin="-1, -1" size="2, 2" cells="{cells}"/>
      <fluid {fluid}/><time end="{end}"/>{bodies}<pipeline>{pipeline}</pipeline>
      <output type="series" every="{end} / 20"/></simulation>"""


def soft(shape, modulus, density=1, more=""):
    return (f'<elastic-body name="soft" density="{density}">{shape}'
            f'<material type="neo-hookean" shear-modulus="{modulus}"/>{more}</elastic-body>')


def circle(radius, center="0, 0"):
    return f'<shape type="circle" center="{center}" radius="{radius}"/>'


@pytest.mark.parametrize("density", [0.05, 0.5, 3, 20, 100])
def test_a_stiff_disc_falls_with_its_added_mass_and_feels_it(tmp_path, density):
    disc = soft(circle(0.4), 10 * density, density)
    series = run(scene(disc, 0.5, 'viscosity="1e-4" gravity="0, -1"'), tmp_path).series
    acceleration = (1 - density) / (1 + density)
    # The edge drags part of a cell of fluid along, which a light body feels most.
    assert series["soft.vy"][-1] == pytest.approx(released_speed(density), rel=0.13 if density < 1 else 0.04)
    assert series["soft.fy"][5:].mean() == pytest.approx(-np.pi * 0.4 ** 2 * acceleration, rel=0.3)
    assert area_error(series, "soft") < 0.5


@pytest.mark.parametrize("density", [1, 10])
def test_the_drag_on_a_soft_disc_is_what_its_pin_bears(tmp_path, density):
    pin = f'<rigid-body name="pin">{circle(0.1)}<motion type="fixed"/></rigid-body>'
    series = run(scene(soft(circle(0.25), 30, density) + pin, 3, 'viscosity="0.02" free-stream="0.3 * tanh(t), 0"', 64),
                 tmp_path).series
    assert series["soft.fx"][-8:].mean() == pytest.approx(series["pin.fx"][-8:].mean(), rel=0.15)
    assert series["soft.fx"][-1] > 0.02 and abs(series["soft.x"][-1]) < 0.02


def test_the_pressure_on_a_cylinder_in_a_sudden_stream_is_bernoullis(tmp_path):
    body = f'<rigid-body name="post">{circle(0.4)}<motion type="fixed"/></rigid-body>'
    probes = '<probe name="nose" at="-0.5, 0"/><probe name="side" at="0, 0.5"/>'
    series = run(scene(body + probes, 0.02, 'viscosity="1e-5" free-stream="1, 0"', 192), tmp_path).series
    expected = 0.5 * ((1 + 0.64) ** 2 - (1 - 0.64) ** 2)
    assert (series["nose.pressure"] - series["side.pressure"])[10:].mean() == pytest.approx(expected, rel=0.08)


def test_a_bar_that_curls_shut_survives_only_with_contact(tmp_path):
    bar = soft('<shape type="capsule" from="-0.65, 0" to="0.65, 0" radius="0.06"/>', 10,
               more='<activation type="bending" center="0, 0" strength="13" signal="min(t / 3, 1)"/>')
    assert area_error(run(scene(bar, 5, cells=128, without="pressure"), tmp_path).series, "soft") < 2
    assert "list 'contact'" in run(scene(bar, 5, cells=128, without="contact"), tmp_path, status=1).stderr


def test_a_ring_that_is_pressed_shut_opens_again(tmp_path):
    ring = soft(f'<shape type="difference">{circle(0.42)}{circle(0.3)}</shape>', 2)
    jaws = "".join(f'<rigid-body name="jaw{side}">{circle(0.2, f"0, {0.68 * side}")}<motion type="prescribed" '
                   f'displacement="0, {-0.38 * side} * sin(pi * t / 4)^2"/></rigid-body>' for side in (1, -1))
    series = run(scene(ring + jaws, 4, cells=128, without="pressure"), tmp_path).series
    assert area_error(series, "soft") < 1.5
    assert series["soft.strain_energy"][-1] < 0.2 * series["soft.strain_energy"].max()


def test_a_thin_body_gets_a_warning_with_a_grid_that_will_do(tmp_path):
    warning = run(PIPELINES / "swimmer.xml", tmp_path, {"n": 96}, ["--check"]).stderr
    enough = int(warning.split("n = ")[1].split()[0])
    assert "body 'swimmer'" in warning and 3.9 <= 0.024 * enough < 5
    assert run(PIPELINES / "swimmer.xml", tmp_path, {"n": enough}, ["--check"]).stderr == ""


def test_a_blow_up_names_the_step_the_stage_and_a_remedy_and_keeps_the_series(tmp_path):
    result = run(PIPELINES / "soft-disc.xml", tmp_path, {"n": 64, "time.step": 0.1, "series.every": 0.1,
                                                         "time.scheme": "explicit",
                                                         "images.every": 1, "frames.every": 1}, status=1)
    assert all(word in result.stderr for word in ("step ", "stage '", "field '", "shorten the step"))
    assert len(result.series["time"]) > 1


def test_a_run_with_a_heavy_body_resumes_to_the_bit(tmp_path):
    settings = {"n": 64, "heavy.density": 30, "time.end": 0.2}
    unbroken = run(PIPELINES / "mixture.xml", tmp_path, settings)
    halted = run(PIPELINES / "mixture.xml", tmp_path, {**settings, "time.end": 0.1})
    run(PIPELINES / "mixture.xml", tmp_path, settings, ["--resume"], output=halted.folder, threads=2)
    assert (halted.folder / "series.csv").read_bytes() == (unbroken.folder / "series.csv").read_bytes()
