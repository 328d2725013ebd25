"""Bodies from files, through the real host."""
import numpy as np
import pytest
from PIL import Image, ImageDraw
from vfsi_host import PIPELINES, run


def body_from(shape):
    return f"""<simulation format="1" name="shape">
      <domain origin="0, 0" size="1, 1" cells="96, 96" x="periodic" y="periodic"/>
      <fluid density="1" viscosity="0"/><time end="1"/>
      <rigid-body name="body" density="1"><shape {shape}/><motion type="fixed"/></rigid-body>
      <pipeline><record/></pipeline>
      <output type="series" every="1"/><output type="frames" every="1"/>
    </simulation>"""


@pytest.mark.parametrize("mode, paper, ink, invert", [
    ("1", 1, 0, "false"), ("RGB", "ivory", "navy", "false"), ("RGBA", (0, 0, 0, 0), "white", "false"),
    ("L", 0, 255, "true"), ("I", 65535, 0, "false")])
def test_a_silhouette_with_a_hole_lands_where_it_is_put(mode, paper, ink, invert, tmp_path):
    picture = Image.new(mode, (400, 300), paper)
    draw = ImageDraw.Draw(picture)
    draw.ellipse((200, 20, 379, 199), ink)
    draw.ellipse((250, 70, 329, 149), paper)
    picture.save(tmp_path / "ring.png")
    shape = f'type="image" file="ring.png" scale="0.8" angle="pi / 2" position="0.5, 0.4" invert="{invert}"'
    body = run(body_from(shape), tmp_path).frame(0)["bodies/body"]

    pixel = 0.8 / 400
    x, y = np.meshgrid(body["x"], body["y"])
    exact = abs(np.hypot(x - (0.5 - 40 * pixel), y - (0.4 + 90 * pixel)) - 65 * pixel) - 25 * pixel
    near = abs(exact) < 0.02
    assert abs(body["level_set"][:] - exact)[near].max() < 0.75 * pixel


@pytest.mark.parametrize("kind, content, message", [
    ("polygon", b"0 0\n1 1\n1 0\n0 1\n", "outline: line 1: the edge"),
    ("polygon", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ("image", b"0 0\n1 0\n0 1\n", "cannot be read as a PNG"),
    ("image", None, "outline")])
def test_a_bad_file_is_refused_by_name(kind, content, message, tmp_path):
    if content:
        (tmp_path / "outline").write_bytes(content)
    result = run(body_from(f'type="{kind}" file="outline"'), tmp_path, status=2)
    assert "case.xml:4" in result.stderr and message in result.stderr


def test_the_foil_has_the_area_of_its_formula_and_follows_its_spar(tmp_path):
    series = run(PIPELINES / "foil.xml", tmp_path, set={"n": 192, "time.end": 1.2}).series
    x = 0.88
    area = 0.3959 * x**1.5 - 0.126 * x**2 - 0.2344 * x**3 + 0.1422 * x**4 - 0.0406 * x**5 + 0.001  # with the round tail
    assert series["foil.area"][0] == pytest.approx(area, rel=0.005)
    assert series["foil.area"] == pytest.approx(area, rel=0.06)
    assert series["tail.y"].min() < -0.1
    assert series["time"][series["tail.y"].argmax()] > series["time"][series["spar.y"].argmax()]
