from xml.etree import ElementTree

import numpy as np
import pytest
import xarray
from cases import BLOB, H, RUBBER, WHEEL, followed, sheared, speed, vorticity
from vfsi_host import run

FRAMES = '<output type="frames" every="0.5" fields="streamfunction, vorticity"/>'


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return run(sheared(WHEEL + BLOB.replace("-0.5", "-0.25") + FRAMES), tmp_path_factory.mktemp("frames"))


def enclosed_area(curve):
    return (curve[:-1, 0] @ curve[1:, 1] - curve[1:, 0] @ curve[:-1, 1]) / 2


def test_h5py_reads_fields_with_their_coordinates(result):
    frame = result.frame(1)
    assert (frame.attrs["time"], frame.attrs["format"]) == (0.5, 1)
    y, x = (dimension[0][:] for dimension in frame["vorticity"].dims)
    assert x == pytest.approx(-1 + H * (np.arange(64) + 0.5))
    assert frame["vorticity"][:, 7] == pytest.approx(vorticity(y))
    assert frame["velocity"][:, 7] == pytest.approx(np.outer(speed(y), [1, 0, 0]), abs=2e-3)
    assert frame["streamfunction"].shape == (32, 64)


def test_xarray_selects_by_coordinate(result):
    with xarray.open_dataset(result.frames[2], engine="h5netcdf") as frame:
        assert frame.attrs["time"] == 1
        assert frame["velocity"].dims == ("y", "x", "component")
        assert frame["vorticity"].sel(x=0.2, y=2 + H / 2, method="nearest") == pytest.approx(vorticity(H / 2))
    with xarray.open_dataset(result.frames[0], engine="h5netcdf", group="bodies/blob", phony_dims="sort") as blob:
        middle = blob["inverse_map"].sel(x=-0.4, y=2.6, method="nearest")
        assert middle.values == pytest.approx([middle.x, middle.y])


def test_a_body_across_a_seam_is_whole_in_its_group_and_wrapped_on_the_grid(result):
    frame = result.frame(2)
    wheel = frame["bodies/wheel"]
    assert (*wheel.attrs["position"], wheel.attrs["angle"]) == pytest.approx((1, 2.5, 2))
    outline = wheel["outline"][:]
    assert np.hypot(*(outline - (1, 2.5)).T) == pytest.approx(0.25, abs=H / 20)
    assert enclosed_area(outline) == pytest.approx(np.pi / 16, rel=0.01)
    assert frame["solid"][:].sum() * H**2 == pytest.approx(np.pi * (0.25**2 + 0.3**2), rel=0.01)
    assert frame["solid"][16, [0, 44, 63]] == pytest.approx([1, 0, 1])
    assert abs(frame["outlines/points"][:, 0]).max() <= 1 + H


def test_holes_run_clockwise_and_layers_have_open_outlines(tmp_path):
    bodies = f"""<elastic-body name="ring" density="1"><shape type="difference">
        <shape type="circle" center="0, 2.6" radius="0.3"/><shape type="circle" center="0, 2.6" radius="0.15"/>
      </shape>{RUBBER}</elastic-body>
      <elastic-body name="layer" density="1"><shape type="slab" from="2.05" to="2.2"/>{RUBBER}</elastic-body>"""
    frame = run(sheared(bodies + FRAMES), tmp_path, set={"time.end": 0.01}).frame(0)

    def curves(name):
        rows = frame[f"bodies/{name}/outline"][:]
        (gap,) = np.flatnonzero(np.isnan(rows[:, 0]))
        return rows[:gap], rows[gap + 1:]

    assert sorted(map(enclosed_area, curves("ring"))) == pytest.approx([-np.pi * 0.15**2, np.pi * 0.3**2], rel=0.02)
    for curve, y, direction in zip(curves("layer"), (2.05, 2.2), (1, -1)):
        assert curve[:, 1] == pytest.approx(y)
        assert np.diff(curve[:, 0]) == pytest.approx(direction * H) and len(curve) > 64


def test_coordinates_and_xdmf_move_with_the_grid(tmp_path):
    result = run(followed(FRAMES), tmp_path)
    grids = ElementTree.parse(result.folder / "frames.xdmf").findall(".//Grid/Grid")
    assert [float(grid.find("Time").get("Value")) for grid in grids] == [0, 0.5, 1]
    frame = result.frame(2)
    assert [float(word) for word in grids[2].find("Geometry")[0].text.split()] == [0, frame["y"][0], frame["x"][0]]
    solid = frame["solid"][:] / frame["solid"][:].sum()
    assert (solid.sum(axis=0) @ frame["x"], solid.sum(axis=1) @ frame["y"]) == pytest.approx((2.5, 1.5), abs=1e-3)


def test_an_unknown_field_is_refused_with_the_choices(tmp_path):
    error = run(sheared('<output type="frames" every="1" fields="presure"/>'), tmp_path, status=2).stderr
    assert "presure" in error and "streamfunction" in error


def test_all_outputs_work_with_no_stage_at_all(tmp_path):
    outputs = "".join(f'<output type="{name}" every="1"/>' for name in ("series", "frames", "images"))
    result = run(sheared(BLOB + '<probe name="p" body="blob" at="-0.5, 2.6"/>' + outputs, "<record/>"), tmp_path)
    assert result.series["p.y"] == pytest.approx(2.6)
    assert "velocity" not in result.frame(1) and (result.folder / "images/000001.png").exists()
