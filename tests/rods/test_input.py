"""Centre lines from files, and input that makes no sense."""
import numpy as np
import pytest
from rod_cases import case
from vfsi_host import run

LINE = 'name="r" from="0.5, 1" to="1.5, 1"'
DISC = '<shape type="circle" center="1, 1" radius="0.3"/>'


def test_a_vertex_file_gives_a_rod_or_a_membrane(tmp_path):
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    for name, count in (("arc", 101), ("ring", 200)):
        rows = "".join(f"{np.cos(a):1.16e} {np.sin(a):1.16e}\n" for a in angles[:count])
        (tmp_path / f"{name}.vertex").write_text(f"{count}\n{rows}")
    parts = '''<rod name="r" file="arc.vertex" scale="0.7" position="1, 1" bending-stiffness="1"/>
               <membrane name="m" stretch-stiffness="1"><shape type="polygon" file="ring.vertex" scale="0.4"
               position="1, 1"/></membrane>'''
    series = run(case(parts), tmp_path).series
    assert series["r.length"][-1] == pytest.approx(0.7 * np.pi, rel=1e-3)
    assert [series["r.tip_x"][-1], series["r.tip_y"][-1]] == pytest.approx([0.3, 1], abs=1e-9)
    assert series["m.area"][-1] == pytest.approx(np.pi * 0.4 ** 2, rel=3e-3)


@pytest.mark.parametrize("parts, words", [
    ('<rod name="r"/>', "needs one centre line"),
    ('<rod name="r" from="1, 1"/>', "needs one centre line"),
    (f'<rod {LINE} path="u, u"/>', "needs one centre line"),
    ('<rod name="r" from="1, 1" to="1, 1"/>', "0 cells long"),
    ('<rod name="r" from="0, 1" to="1e9, 1"/>', "check its units"),
    ('<rod name="r" from="1, 1" to="3, 1"/>', "beyond the right side"),
    ('<rod name="r" path="1 + 0.5 * sin(6 * u), 1"/>', "itself"),
    ('<rod name="r" path="1 + 0.5 * cos(5 * u + 0.5), 1 + 0.3 * sin(10 * u + 1)"/>', "crosses itself"),
    ('<rod name="r" file="none.csv"/>', "cannot be read"),
    ('<rod name="r" file="bad.csv"/>', "bad.csv: line 2"),
    (f'<rod {LINE} mass="-1"/>', "mass"),
    (f'<rod {LINE} bending-stiffness="0.5 - s"/>', "bending-stiffness"),
    (f'<rod {LINE} curvature="t"/>', "no bending-stiffness"),
    (f'<rod {LINE} bending-stiffness="1" curvature="1000"/>', "radius of under a cell"),
    (f'<rod {LINE} stretch-stiffness="0"/>', "no stiffness and no tension"),
    (f'<rod {LINE} stretch-stiffness="0" tension="1"/>', "shrink it to a point"),
    (f'<rod {LINE} start="glued"/>', "clamped"),
    (f'<rod {LINE} endless="true"/>', "periodic image"),
    (f'<rod {LINE} start="pinned" start-body="r"/>', "is a rod or a membrane"),
    (f'<rod {LINE}/><rod name="q" from="1, 0.5" to="1.1, 1.5"/>', "crosses rod 'r'"),
    (f'<rod {LINE}/><rod name="r" from="1, 0.5" to="1, 0.8"/>', "duplicate name"),
    (f'<rod {LINE}/><probe name="p" body="r" at="1, 1.5"/>', "put it on its centre line"),
    (f'<rod {LINE}/><rigid-body name="b">{DISC}</rigid-body>', "runs through body 'b'"),
    (f'<rod {LINE} start-body="b"/><rigid-body name="b">{DISC}</rigid-body>', "start is free"),
    (f'<rod {LINE} end="pinned" end-body="b"/><rigid-body name="b">{DISC}</rigid-body>', "move it onto the body"),
    (f'<rod {LINE}><rod-law type="hooke"/></rod>', "hooke"),
    ('<membrane name="m"/>', "has no <shape>"),
    ('<membrane name="m"><shape type="everywhere"/></membrane>', "no bounds"),
    (f'<membrane name="m"><shape type="difference">{DISC}<shape type="circle" center="1, 1" radius="0.1"/></shape>'
     '</membrane>', "2 outlines")])
def test_what_makes_no_sense_is_refused_with_its_line(tmp_path, parts, words):
    (tmp_path / "bad.csv").write_text("0.5, 1\n0.7, 1.o\n1, 1\n")
    result = run(case(parts), tmp_path, status=2)
    assert "case.xml:5" in result.stderr and words in result.stderr
    assert not result.folder.exists()


def test_a_rod_that_no_stage_moves_is_warned_of(tmp_path):
    plain = '<pipeline><stage type="poisson"/><record/>{}<stage type="stress"/><stage type="remeshing"/></pipeline>'
    text = case(f"<rod {LINE}/>").replace('<pipeline base="standard"></pipeline>', plain)
    assert "no listed stage moves the rod or membrane 'r'" in run(text.format(""), tmp_path).stderr
    assert run(text.format('<stage type="rods"/>'), tmp_path).stderr == ""


def test_a_rod_that_the_grid_cannot_resolve_is_warned_of(tmp_path):
    assert "is only 3 cells long" in run(case('<rod name="r" from="1, 1" to="1.125, 1"/>'), tmp_path).stderr


@pytest.mark.parametrize("part, change", [(f"<rod {LINE}/>", {"r.from": "0.5, 0.5", "r.to": "1.5, 0.5"}),
                                          (f'<membrane name="r">{DISC}</membrane>', {"r.shape.center": "1.2, 1"})])
def test_the_checkpoint_of_another_rod_is_refused(tmp_path, part, change):
    folder = run(case(part), tmp_path).folder
    assert "'r' has another shape" in run(case(part), tmp_path, change, ["--resume"], output=folder, status=2).stderr
