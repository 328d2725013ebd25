"""Bodies from files, through the real host."""
import struct
import zlib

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


def disc_on(paper, ink):
    """A disc of half the picture's width."""
    picture = Image.new("RGBA", (200, 200), paper)
    ImageDraw.Draw(picture).ellipse((50, 50, 149, 149), ink)
    return picture


def area_and_warnings(shape, folder):
    result = run(body_from(shape + ' scale="0.8" position="0.5, 0.5"'), folder, set={"time.end": 0})
    return result.series["body.area"][0] / 0.8**2, [line for line in result.stderr.splitlines() if "case.xml:4" in line]


@pytest.mark.parametrize("paper, ink, invert", [("white", "black", "false"), ("black", "white", "true")])
def test_a_few_transparent_pixels_are_no_background(paper, ink, invert, tmp_path):
    picture = disc_on(paper, ink)
    for x, y in [(0, 0), (0, 196), (196, 0), (196, 196)]:
        picture.paste((0, 0, 0, 0), (x, y, x + 4, y + 4))
    picture.save(tmp_path / "disc.png")
    assert area_and_warnings(f'type="image" file="disc.png" invert="{invert}"', tmp_path) == (
        pytest.approx(np.pi / 16, rel=0.01), [])


def test_a_drawing_on_a_card_with_a_clear_margin_leaves_a_doubt_that_part_settles(tmp_path):
    picture = Image.new("RGBA", (250, 250))
    picture.paste(disc_on("white", "black"), (25, 25))
    picture.save(tmp_path / "card.png")
    area, [warning] = area_and_warnings('type="image" file="card.png"', tmp_path)
    assert area == pytest.approx(0.64, rel=0.01) and 'part="dark"' in warning
    for part, expected in [("opaque", 0.64), ("dark", 0.04 * np.pi)]:
        assert area_and_warnings(f'type="image" file="card.png" part="{part}"', tmp_path) == (
            pytest.approx(expected, rel=0.01), [])


def png_of(samples, color_type, interlaced):
    """Pillow writes neither Adam7's seven passes nor 16-bit colours."""
    def chunk(name, data):
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    passes = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
    rows = [b"\0" + row.tobytes() for x, y, dx, dy in (passes if interlaced else [(0, 0, 1, 1)])
            for row in samples[y::dy, x::dx]]
    header = struct.pack(">IIBBBBB", samples.shape[1], samples.shape[0], 8 * samples.itemsize, color_type, 0, 0,
                         interlaced)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(b"".join(rows))) +
            chunk(b"IEND", b""))


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize("depth", [">u1", ">u2"])
@pytest.mark.parametrize("color_type, channels", [(0, "g"), (2, "ggg"), (4, "0a"), (6, "000a")])
def test_every_layout_of_a_png_gives_the_same_disc(color_type, channels, depth, interlaced, tmp_path):
    y, x = np.indices((150, 200)) + 0.5
    inside = np.hypot(x - 120, y - 60) < 50
    planes = {"g": ~inside, "a": inside, "0": np.zeros_like(inside)}
    samples = (np.dstack([planes[name] for name in channels]) * np.iinfo(depth).max).astype(depth)
    (tmp_path / "disc.png").write_bytes(png_of(samples, color_type, interlaced))
    series = run(body_from('type="image" file="disc.png" position="0.5, 0.5"'), tmp_path, set={"time.end": 0}).series
    assert series["body.area"][0] == pytest.approx(np.pi / 16, rel=0.005)
    assert (series["body.x"][0], series["body.y"][0]) == pytest.approx((0.6, 0.575), abs=2e-4)


def test_loops_of_a_list_make_a_frame_and_a_gap_is_reported_with_its_place(tmp_path):
    (tmp_path / "frame.dat").write_text("-.4 -.4\n.4 -.4\n.4 .4\n-.4 .4\n\n-.2 -.2\n.2 -.2\n.2 .2\n-.2 .2\n")
    assert area_and_warnings('type="polygon" file="frame.dat"', tmp_path) == (pytest.approx(0.48, rel=0.01), [])
    angles = np.linspace(0, np.pi, 50)
    np.savetxt(tmp_path / "half.dat", 0.4 * np.column_stack([np.cos(angles), np.sin(angles)]))
    area, [warning] = area_and_warnings('type="polygon" file="half.dat"', tmp_path)
    assert area == pytest.approx(0.08 * np.pi, rel=0.01) and "half.dat: line 50: the outline ends 0.8 from" in warning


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
