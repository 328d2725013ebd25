"""What soft bodies must keep: momentum in collisions, and their shape over a long time."""
from typing import Any, Iterator

import numpy as np

from .figures import draw_flow, figure
from .measures import area_error
from .rows import Case, Row, at_least, at_most
from .runs import Array, Runner


def momentum(frame: Any) -> tuple[Array, float]:
    """Of pipelines/mixture.xml, and the integral of rho |v|. The grid has rigid bodies at the fluid's density."""
    flux = frame["density"][:][..., None] * frame["velocity"][..., :2]
    total = flux.mean(axis=(0, 1))
    for name, excess_mass in {"stone": 4 * np.pi * 0.13 * 0.09, "cork": -0.7 * np.pi * 0.09 ** 2}.items():
        total = total + excess_mass * frame["bodies"][name].attrs["velocity"]
    return total, float(np.linalg.norm(flux, axis=-1).mean())


def mixture(run: Runner) -> Iterator[Row]:
    each = run("mixture")
    totals = [momentum(each.frame(index)) for index in range(11)]
    yield at_most("drift of the momentum, over ∫ρ‖v‖",
                  max(float(np.linalg.norm(total - totals[0][0])) / scale for total, scale in totals), 1e-3, 256)
    with figure("mixture", 4, 2.7) as axes:
        for panel, index in zip(axes, (0, 2, 5, 10)):
            draw_flow(panel, each.frame(index), 20, periods=(1, 1))


def tumbling_disc(run: Runner) -> Iterator[Row]:
    each = run("tumbling-disc")
    angle = np.unwrap(np.arctan2(each["mark.y"] - each["disc.y"], each["mark.x"] - each["disc.x"]))
    yield at_least("turns", abs(angle[-1]) / (2 * np.pi), 20, 96)
    yield at_most("change of area, %", area_error(each, "disc"), 1, 96)
    outline = each.frame()["bodies/disc/outline"][:]
    outline = outline[np.isfinite(outline[:, 0])] - [each["disc.x"][-1], each["disc.y"][-1]]
    terms = np.stack([outline[:, 0] ** 2, outline.prod(axis=1), outline[:, 1] ** 2], axis=1)
    level = terms @ np.linalg.lstsq(terms, np.ones(len(terms)), rcond=None)[0]
    yield at_most("last outline's largest distance from an ellipse, in cells",
                  (np.abs(1 - level ** -0.5) * np.linalg.norm(outline, axis=1)).max() * 48, 1, 96)
    with figure("tumbling-disc", 3) as (first, last, area):
        draw_flow(first, each.frame(1), 3)
        draw_flow(last, each.frame(), 3, periods=(2, 0))
        area.plot(each["time"], 100 * (each["disc.area"] / each["disc.area"][0] - 1))
        area.set(xlabel="t", ylabel="change of area, %")


CASES: dict[str, Case] = {"mixture": mixture, "tumbling-disc": tumbling_disc}
