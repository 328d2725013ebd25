"""The paper's cases on coarse grids. tools/validate holds them to tight bounds on fine ones."""
import numpy as np
import pytest
from validation import theory
from validation.cylinders import shedding
from validation.illustrations import streaming_layer
from validation.measures import area_error, upward_crossings
from validation.published import published
from vfsi_host import PIPELINES, run


def test_the_pure_solid_converges_to_its_manufactured_solution(tmp_path):
    errors = []
    for n in (32, 64):
        frame = run(PIPELINES / "pure-solid.xml", tmp_path, {"n": n, "time.step": 3e-4}).frame(-1)
        exact, _ = theory.pure_solid(frame["x"][:], frame["y"][:], 0.3)
        errors.append(np.abs(frame["velocity"][..., :2] - exact).max())
    assert errors[0] / errors[1] > 3.4


@pytest.mark.parametrize("density, phasor", [(1, 0.009811 - 0.109787j), (2, 0.004437 - 0.067287j)])
def test_the_one_dimensional_layers_settle_into_the_closed_form(density, phasor):
    at_interface = theory.layers(np.array([0.2]), [39.5, 40.0], density, 0, cells=200)[:, 0]
    assert at_interface == pytest.approx([-phasor.real, phasor.imag], abs=5e-4)


@pytest.mark.parametrize("density, c3", [(1, 0), (1, 0.04), (2, 0)])
def test_the_layers_follow_the_one_dimensional_solution(tmp_path, density, c3):
    frame = run(PIPELINES / "layers.xml", tmp_path, {"n": 64, "density": density, "c3": c3, "time.end": 2}).frame(-1)
    x = frame["x"][7:-7]
    assert frame["velocity"][0, 7:-7, 1] == pytest.approx(theory.layers(x, [2], density, c3, 200)[0], abs=0.025)


@pytest.mark.parametrize("material", ["neo-hookean", "mooney-rivlin"])
def test_the_soft_disc_stores_the_energy_that_incrmt_finds(tmp_path, material):
    series = run(PIPELINES / "soft-disc.xml", tmp_path, {"n": 128, "disc.material.type": material}).series
    assert series["disc.strain_energy"].max() == pytest.approx(0.00654, rel=0.06)
    assert series["kinetic_energy"][:30].min() == pytest.approx(0.0168, rel=0.03)


def test_colliding_discs_come_as_near_as_in_incrmt_and_rebound(tmp_path):
    series = run(PIPELINES / "collision.xml", tmp_path, {"n": 128, "time.end": 0.6}).series
    distance = series["upper.y"] - series["lower.y"]
    assert distance.min() == pytest.approx(0.219, abs=0.012) and distance[-1] > 0.35
    assert area_error(series, "lower") < 1.5


def test_a_shaken_cylinder_streams_in_a_layer_of_about_holtsmarks_thickness(tmp_path):
    settings = {"n": 128, "periods": 25, "layer": 0.126, "images.every": 100}
    frame = run(PIPELINES / "streaming.xml", tmp_path, settings).frame(-1)
    assert streaming_layer(frame) == pytest.approx(1.16, rel=0.4)


def test_a_soft_cylinder_is_shaken_by_its_pin(tmp_path):
    series = run(PIPELINES / "streaming.xml", tmp_path, {"n": 128, "periods": 4, "ericksen": 0.000625}).series
    assert 1 < np.ptp(series["cylinder.x"][-9:]) / np.ptp(series["core.x"][-9:]) < 2


@pytest.mark.parametrize("scheme", [{}, published("trampoline")], ids=["default", "published"])
def test_the_trampoline_catches_the_ball_in_its_middle(tmp_path, scheme):
    result = run(PIPELINES / "trampoline.xml", tmp_path, {"n": 96, "time.end": 1, **scheme})
    series = result.series
    assert 0.6 < upward_crossings(series["time"][5:], series["ball.vy"][5:])[0] < 1
    for bodies in (result.frame(index)["bodies"] for index in range(11)):
        outline = bodies["trampoline/outline"][:]
        assert np.nanmin(np.linalg.norm(outline - bodies["ball"].attrs["position"], axis=1)) > 0.12
    assert series["ball.x"] == pytest.approx(0.5, abs=1e-6)
    assert area_error(series, "trampoline") < 3


def test_a_hot_cylinder_sheds_vortices_at_the_known_rate(tmp_path):
    series = run(PIPELINES / "cylinder.xml", tmp_path, {"n": 384, "time.end": 70, "images.every": 70}).series
    drag, strouhal, nusselt = shedding(series)
    assert (drag, strouhal, nusselt) == pytest.approx((1.33, 0.195, 7.42), rel=0.15)


def test_the_flag_flaps_with_the_wake_and_lowers_the_drag(tmp_path):
    series = run(PIPELINES / "flag.xml", tmp_path, {"n": 256, "time.end": 1.2, "images.every": 2}).series
    late = series["time"] > 0.9
    tip = series["tip.y"][late]
    assert np.ptp(tip) > 0.06 / 2  # half the cylinder, which is more than the flag's thickness and nearly 8 cells
    # The street drives it, so it keeps about the Strouhal number of the bare cylinder.
    period = np.diff(upward_crossings(series["time"][late], tip - tip.mean())).mean()
    assert 0.06 / 4 / period == pytest.approx(0.195, rel=0.15)
    # The paper's drag is a fifth below the bare cylinder's 1.33.
    assert 1 - 2 * series["cylinder.fx"][late].mean() / (0.06 * 16) / 1.33 == pytest.approx(0.2, abs=0.1)
    assert area_error(series, "flag") < 3


def test_the_swimmer_rises_straight(tmp_path):
    series = run(PIPELINES / "swimmer.xml", tmp_path, {"n": 224, "time.end": "T"}).series
    assert series["swimmer.y"][-1] > 0.355 and series["swimmer.x"] == pytest.approx(0.5, abs=1e-6)
    assert area_error(series, "swimmer") < 3


def test_the_solve_keeps_the_swimmers_wake_symmetric_where_only_some_of_its_terms_are_strong(tmp_path):
    result = run(PIPELINES / "swimmer.xml", tmp_path, {"time.scheme": "implicit", "time.end": 0.77, "series.every": 0})
    with result.frame(1) as frame:
        vorticity = frame["vorticity"][:]
    assert np.abs(vorticity + vorticity[:, ::-1]).max() < 1e-6 * np.abs(vorticity).max()


def test_three_swimmers_stay_mirror_images(tmp_path):
    series = run(PIPELINES / "swimmers.xml", tmp_path, {"n": 288, "time.end": "T / 3"}).series
    assert series["swimmer0.x"] + series["swimmer2.x"] == pytest.approx(1, abs=1e-6)
    assert np.abs(series["swimmer0.vy"]).max() > 0.01
