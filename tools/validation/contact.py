"""Contact, friction, lubrication, hinges and cavities."""
import itertools
import math
from typing import Any, Iterator

import numpy as np

from . import contact_cases as cases
from .figures import draw_flow, figure
from .measures import upward_crossings
from .rows import Case, Row, at_most, near, shown
from .runs import ROOT, Array, RunFailed, Runner
from .scenes import HEIGHT, WIDTH, Falling

COUNT = 200


def friction(run: Runner) -> Iterator[Row]:
    def speed(**settings: float) -> float:
        return float(run.of_text("disc-on-slope", cases.DISC, settings)["body.vx"][-1])

    yield near("a disc rolls down 20°: acceleration", speed(slope=20, friction=0.5),
               2 / 3 * cases.sliding(20, 0), 0.02, 96)
    yield near("with μ = 0.05 it slides", speed(slope=20, friction=0.05), cases.sliding(20, 0.05), 0.02, 96)
    yield near("thrown with no spin: share of its speed that it keeps", speed(speed=2, friction=0.5) / 2,
               2 / 3, 0.02, 96)
    limit = math.degrees(math.atan(0.5))
    for kind, text in cases.BLOCKS.items():
        below = run.of_text(f"{kind}-block", text, {"friction": 0.5, "slope": limit - 3})
        above = run.of_text(f"{kind}-block", text,
                            {"friction": 0.5, "slope": limit + 3, "time.end": 2, "series.every": 1})
        yield at_most(f"a {kind} block 3° below its angle of friction: creep, in cells",
                      32 * np.ptp(below["body.x"]), 0.1, 96)
        yield near("3° above: acceleration", np.diff(above["body.vx"])[-1], cases.sliding(limit + 3, 0.5), 0.05, 96)


def squeezed_disc(run: Runner) -> Iterator[Row]:
    runs = {(across, scheme): run.of_text("squeezed-disc", cases.SQUEEZED, {"across": across, "time.scheme": scheme})
            for across in (20, 40) for scheme in ("explicit", "implicit")}
    force = {key: each["plate1.contact_fy"][-1] for key, each in runs.items()}
    yield near("force at 20 cells across, against 40", force[20, "implicit"], force[40, "implicit"], 0.05, 50)
    for across in (20, 40):
        yield near("explicit steps, against implicit ones", force[across, "explicit"], force[across, "implicit"], 0.05,
                   5 * across // 2)


def lubrication(run: Runner) -> Iterator[Row]:
    gaps = [16, 8, 4, 2.5, 2, 1.5, 1, 0.7, 0.4, 0.2, 0.1]
    for n, (way, column) in enumerate([("towards", "body.fy"), ("along", "body.fx")]):
        runs = [run.of_text("cylinder-by-wall", cases.BY_WALL, {"gap": gap, "u": -n, "v": n - 1}) for gap in gaps]
        errors = [each[column][-1] / cases.drag_by_wall(gap, 16)[n] - 1 for gap, each in zip(gaps, runs)]
        yield at_most(f"a cylinder moves {way} a wall: largest error of the drag, at gaps of 16 to 0.1 cells, %",
                      100 * np.abs(errors).max(), 5, 1024)
    beads = {across: run.of_text("bead-in-throat", cases.THROAT, {"across": across}) for across in (15, 30, 45)}
    times = {across: float(np.interp(50e-6, each["bead.x"], each["time"], right=np.nan))
             for across, each in beads.items()}
    for across in (15, 30):
        yield near(f"a soft bead passes a throat: time at {across} cells across, against 45", times[across], times[45],
                   0.1, 8 * across)
    for kind, text in cases.VALVES.items():
        opened, shut = (run.of_text(f"valve-of-{kind}", text, {side: 3}) for side in ("left", "right"))
        yield at_most(f"a shut valve of {kind}: leak, in % of the open flow",
                      100 * abs(shut["right.flux"][-1] / opened["right.flux"][-1]), 1, 144)


def cavities(run: Runner) -> Iterator[Row]:
    for drive, text in cases.RINGS.items():
        ring = run.of_text(f"ring-by-{drive}", text)
        yield near(f"a thick ring, inflated by a given {drive}: pressure", ring["hole.pressure"][-1],
                   cases.ring_pressure(ring["hole.volume"][-1]), 0.03, 96)


def frequency(series: Any, column: str) -> float:
    return float(2 * math.pi / np.diff(upward_crossings(series["time"], series[column])).mean())


def hinges(run: Runner) -> Iterator[Row]:
    for n, (exact, ratio) in enumerate(cases.pendulum_modes()):
        swing = run.of_text("double-pendulum", cases.PENDULUM, {"first": 0.03, "second": 0.03 * ratio})
        yield near(f"a double pendulum: angular frequency of mode {n + 1}", frequency(swing, "upper.x"),
                   exact, 0.01, 48)
    wild = run.of_text("double-pendulum", cases.PENDULUM, {"first": 0.3, "second": -0.6})
    yield at_most("in wide swings its hinges part by, in cells", cases.hinge_gap(wild.series), 0.01, 48)
    ways = [math.hypot(*(np.diff(each.at(f"trunk.{axis}", [0, 3]))[0] for axis in "xy"))
            for each in (run("three-link-swimmer", phase=0), run("three-link-swimmer"))]
    yield at_most("`three-link-swimmer`: travel by a stroke that retraces itself, in % of the other's",
                  100 * ways[0] / ways[1], 1, 160)


def heap(run: Runner) -> Iterator[Row]:
    settled = run.of_text("heap", cases.HEAP)
    moved = max(np.abs(np.diff(settled[f"disc{n}.{axis}"][-2:]))[0] for n in range(100) for axis in "xy")
    yield at_most("100 discs settle: farthest that one moves from t = 36 to 40, in cells", 128 * moved, 0.01, 128)
    yield shown("steps up to t = 4, and from 36 to 40",
                f"{settled['step'][1]:.0f}, {np.diff(settled['step'])[-1]:.0f}", "", 128)


def overlap(scene: Falling, frame: Any) -> float:
    """The deepest that a body's outline or a rod's node lies in another body or behind the floor, in cells."""
    def points(group: Any, name: str) -> Array:
        return group[name][:] / scene.cell

    outlines = {name: points(body, "outline") for name, body in frame.get("bodies", {}).items()}
    curves = {**outlines, **{name: points(rod, "position") for name, rod in frame.get("rods", {}).items()}}
    deepest = max(-np.nanmin(curve[:, 1]) for curve in curves.values())
    for (name, curve), (other, outline) in itertools.product(curves.items(), outlines.items()):
        if name != other and {name, other} not in scene.hinged:
            deepest = max(deepest, depth_in(curve, outline))
    return float(max(deepest, max(np.nanmax(curve[:, 1]) for curve in curves.values()) - HEIGHT))


def depth_in(points: Array, outline: Array) -> float:
    """Of the deepest point, by the even-odd rule. Rows of NaN part the outline's loops."""
    start, way = outline[:-1], np.diff(outline, axis=0)
    keep = np.isfinite(way).all(axis=1) & (np.abs(way).sum(axis=1) > 0)
    start, way = start[keep], way[keep]
    points = points[np.isfinite(points).all(axis=1)].copy()
    points[:, 0] -= WIDTH * np.round((points[:, 0] - start[:, 0].mean()) / WIDTH)
    offset = points[:, None] - start
    spans = (offset[..., 1] >= 0) != (offset[..., 1] >= way[:, 1])
    left = (offset[..., 0] * way[:, 1] - offset[..., 1] * way[:, 0]) * way[:, 1] < 0
    share = np.clip((offset * way).sum(axis=2) / (way ** 2).sum(axis=1), 0, 1)
    distance = np.linalg.norm(offset - share[..., None] * way, axis=2).min(axis=1)
    return float((distance * ((spans & left).sum(axis=1) % 2)).max())


def gain(series: Any) -> float:
    """The most that is ever held beyond the work of gravity, in per cent of the most of that work."""
    held = series["energy_held"] - series["energy_held"][0]
    work = series["energy_supplied"]
    return float(100 * (held - work).max() / work.max()) if work.max() > 0 else 0  # some have no weight


def with_frames(scene: Falling) -> str:
    frames = f'<output type="frames" every="{scene.end()} / 10" fields="vorticity"/></simulation>'
    return scene.text().replace("</simulation>", frames)


def falling_scenes(run: Runner) -> Iterator[Row]:
    drawn = [Falling(seed) for seed in range(COUNT)]
    runs = [run.of_text(f"falling-scene-{scene.seed}", with_frames(scene),
                        {"time.scheme": ("automatic", "implicit")[scene.seed % 2]}) for scene in drawn]
    found = {}
    for scene, each in zip(drawn, runs):
        try:
            found[scene.seed] = (max(overlap(scene, each.frame(n)) for n in range(11)), gain(each))
        except RunFailed as failure:
            print(failure)
    yield at_most(f"scenes of {COUNT} that do not end", COUNT - len(found), 0, 72)
    for n, (words, bound) in enumerate([("deepest overlap, in cells", 0.25), ("greatest gain of energy, %", 2)]):
        if beyond := {seed: round(each[n], 2) for seed, each in found.items() if each[n] > bound}:
            print(f"{words}, by scene: {beyond}")
        yield at_most(words, max(each[n] for each in found.values()), bound, 72)


def robots(run: Runner) -> Iterator[Row]:
    times = {"gripper": 0.6, "pneumatic-finger": 1, "three-link-swimmer": 1.2, "valve": 0.75}
    runs = {}
    for name, time in times.items():
        text = (ROOT / "pipelines" / f"{name}.xml").read_text(encoding="utf-8")
        runs[name] = run.of_text(f"drawn-{name}", text.replace("</sim", f'<output type="frames" every="{time}"/></sim'))
    yield near("`gripper`: rise of the ball, against the fingers'", np.ptp(runs["gripper"]["ball.y"]), 0.016, 0.02, 96)
    yield at_most("with a friction of 0.02, in % of that",
                  np.ptp(run("gripper", friction=0.02)["ball.y"]) / 1.6e-4, 2, 96)
    with figure("robots", 4, 2.6) as axes:
        for panel, (name, each) in zip(axes, runs.items()):
            frame = each.frame(1)
            draw_flow(panel, frame, np.percentile(np.abs(frame["vorticity"][:]), 98), name)


CASES: dict[str, Case] = {"friction": friction, "squeezed-disc": squeezed_disc, "lubrication": lubrication,
                          "inflated-ring": cavities, "hinges": hinges, "heap": heap, "falling-scenes": falling_scenes,
                          "robots": robots}
