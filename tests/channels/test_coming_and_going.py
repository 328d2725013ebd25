"""Bodies that enter and leave, tracers, and streamlines."""
import numpy as np
import pytest
from ducts import disc, duct
from PIL import Image
from vfsi_host import run

STREAM = {"sides": '<inflow side="left" velocity="1, 0"/>', "y": "slip-wall", "viscosity": 0.05}


@pytest.mark.parametrize("kind", ["rigid", "elastic"])
@pytest.mark.parametrize("scheme", ["explicit", "implicit"])
def test_a_body_enters_on_time_drifts_with_the_stream_and_is_retired_at_the_outlet(tmp_path, kind, scheme):
    bodies = disc("cell", kind, 'enters="0.33"') + '<probe name="spot" body="cell" at="0.4, 0.5"/>'
    result = run(duct(**STREAM, scheme=scheme, bodies=bodies), tmp_path)
    time, there = result.series["time"], np.isfinite(result.series["cell.x"])
    assert np.array_equal(there, (time > 0.33) & (time < 0.33 + 2 - 0.4 - 0.18 - 1 / 24))
    assert result.series["cell.x"][there] == pytest.approx(0.4 + time[there] - 0.33, abs=0.005)
    own = [values for name, values in result.series.items() if name.startswith(("cell.", "spot."))]
    assert len(own) > 10 and np.isnan(np.array(own)[:, ~there]).all()
    assert "body 'cell' leaves through the right side" in result.log and result.stderr == ""
    assert "bodies" not in result.frame(-1)


def test_a_heavy_body_enters_with_the_speed_of_the_fluid(tmp_path):
    series = run(duct(**STREAM, bodies=disc("shot", "rigid", 'enters="0.2" density="30"')), tmp_path).series
    assert series["shot.vx"][2:12] == pytest.approx(1, abs=0.02)


def test_a_body_waits_until_its_place_is_free_and_says_so(tmp_path):
    bodies = disc("first", "elastic") + disc("second", "elastic", 'enters="0.1"')
    result = run(duct(**STREAM, end=1, bodies=bodies), tmp_path)
    assert "body 'second' cannot enter on time, since 'first' is in its place" in result.stderr
    assert result.series["first.x"][-1] - result.series["second.x"][-1] == pytest.approx(2 * 0.18, abs=0.1)


def test_a_soft_body_that_starts_in_an_open_side_is_refused(tmp_path):
    assert "reaches the right side" in run(duct(bodies=disc("a", "elastic", at="1.81, 0.5")), tmp_path, status=2).stderr


def test_a_fed_channel_gives_the_same_bits_on_more_threads_and_after_a_restart(tmp_path):
    bodies = (disc("a", "elastic") + disc("b", "rigid", 'enters="0.5" density="2"') +
              disc("c", "elastic", 'enters="1.25"'))
    stages = ('<stage type="contact"/><stage type="tracers" count="50"/>'
              '<stage type="heat" diffusivity="0.2"><inflow side="left" temperature="y"/></stage>')
    case = duct(bodies=bodies, stages=stages, cells=96)
    whole = run(case, tmp_path)
    part = run(case, tmp_path, {"time.end": 1.2}, threads=3)
    assert np.isnan(part.series["a.x"][-1]) and np.isnan(part.series["c.x"][-1])
    resumed = run(case, tmp_path, args=["--resume"], output=part.folder)
    assert (resumed.folder / "series.csv").read_bytes() == (whole.folder / "series.csv").read_bytes()


def ink(result):
    """Of the last picture's domain, without its frame."""
    pixels = np.array(Image.open(sorted(result.folder.glob("images/*.png"))[-1]).convert("L"), float)
    return 1 - pixels[8:250, 12:505] / 255


def test_streamlines_of_a_uniform_stream_are_evenly_spaced(tmp_path):
    picture = '<output type="images" every="2" field="none" streamlines="5"/>'
    rows = ink(run(duct(**STREAM, outputs=picture), tmp_path)).min(axis=1) > 0.1
    starts = np.flatnonzero(rows[1:] & ~rows[:-1])
    assert len(starts) == 5 and np.diff(starts) == pytest.approx(256 / 5, rel=0.08)


def test_tracers_that_leave_come_back_and_keep_the_channel_evenly_filled(tmp_path):
    picture = '<output type="images" every="6" field="none"/>'
    dots = ink(run(duct(end=6, stages='<stage type="tracers" count="2000"/>', outputs=picture), tmp_path))
    quarters = [part.mean() for half in np.array_split(dots, 2, axis=1) for part in (half[:60], half[90:150])]
    assert min(quarters) > 0.01 and max(quarters) / min(quarters) < 1.4
