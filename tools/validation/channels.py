"""Flows with an inflow and an outflow."""
from typing import Any, Iterator

import numpy as np

from .figures import draw_flow, figure
from .measures import norms, order, upward_crossings
from .rows import Case, Row, at_least, at_most, near, shown
from .runs import ROOT, Array, Runner


def channel_error(frame: Any, pulse: float, viscosity: float = 0.1) -> Array:
    """Of `channel`, against Poiseuille's and Womersley's solutions."""
    y, k = frame["y"][:], np.sqrt(np.pi / viscosity) * (1 + 1j)
    swing = -1j * (1 - np.cosh(k * y) / np.cosh(k / 2)) * np.exp(2j * np.pi * frame.attrs["time"])
    exact = 1.5 * (1 - 4 * y ** 2) + pulse * swing.real
    return np.hypot(frame["velocity"][..., 0] - exact[:, None], frame["velocity"][..., 1])


def channel(run: Runner) -> Iterator[Row]:
    grids = [16, 32, 64, 128]
    runs = {name: [run("channel", n=n, pulse=pulse) for n in grids]
            for pulse, name in enumerate(("Poiseuille", "Womersley"))}
    for pulse, (name, row) in enumerate(runs.items()):
        errors = [norms(channel_error(each.frame(), pulse))[0] for each in row]
        found = at_least(f"{name}: L2 order", order([1 / n for n in grids], errors), 1.8, "16–128", 2)
        found.ours += f" (error {errors[-1]:.1e})"
        yield found
        yield at_most(f"{name}: flux in less flux out",
                      max(np.abs(each["left.flux"] - each["right.flux"]).max() for each in row), 1e-13, "16–128")


def cycles(series: Any, column: str, since: float) -> tuple[float, Array]:
    """The frequency of a column after a time, and which rows lie in its whole periods."""
    time, late = series["time"], series["time"] >= since
    crossings = upward_crossings(time[late], series[column][late] - series[column][late].mean())
    return 1 / np.diff(crossings).mean(), (time >= crossings[0]) & (time <= crossings[-1])


def with_pressure(pipeline: str) -> str:
    text = (ROOT / "pipelines" / f"{pipeline}.xml").read_text(encoding="utf-8")
    return text.replace('"standard"/>', '"standard"><stage type="pressure"/></pipeline>')


def channel_cylinder(run: Runner) -> Iterator[Row]:
    shedding = run("channel-cylinder", {"images.every": 4, "series.every": 0.002}, across=60)
    steady = run.of_text("steady-channel-cylinder", with_pressure("channel-cylinder"),
                         {"across": 40, "U": 0.2, "time.end": 6, "series.every": 0.1, "images.every": 6})
    yield near("steady: Cd", 500 * steady["cylinder.fx"][-1], 5.5795, 0.01, 880)
    yield near("steady: pressure from front to back", steady["front.pressure"][-1] - steady["back.pressure"][-1],
               0.11752, 0.01, 880)
    yield shown("steady: Cl", f"{500 * steady['cylinder.fy'][-1]:.4g}", 0.01062, 880)
    frequency, whole = cycles(shedding, "cylinder.fy", 6.5)
    yield near("shedding: greatest Cd", 20 * shedding["cylinder.fx"][whole].max(), 3.23, 0.01, 1320)
    yield near("shedding: greatest Cl", 20 * shedding["cylinder.fy"][whole].max(), 1.0, 0.02, 1320)
    yield near("shedding: St", 0.1 * frequency, 0.3, 0.02, 1320)
    with figure("channel-cylinder", 1, 2.1) as (flow,):
        draw_flow(flow, shedding.frame(), 40)


def reversals(frame: Any, row: int) -> Array:
    """Where the shear on a wall changes sign, past the eddy in the step's corner. `row` is 0 or -1."""
    x, omega = frame["x"][:], frame["vorticity"]
    shear = (1.5 * omega[row] - 0.5 * omega[1 if row == 0 else -2])[x > 1]
    return np.sort(np.concatenate([upward_crossings(x[x > 1], sign * shear) for sign in (1, -1)]))


def backward_step(run: Runner) -> Iterator[Row]:
    frame = run("backward-step").frame()
    upper = reversals(frame, -1)
    for name, ours, reference in (("end of the lower bubble", reversals(frame, 0)[0], 6.10),
                                  ("start of the upper bubble", upper[0], 4.85), ("its end", upper[-1], 10.48)):
        yield near(name, ours, reference, 0.03, 1440)
    with figure("backward-step", 1, 1.3) as (flow,):
        psi = np.cumsum(frame["velocity"][..., 0], axis=0) / len(frame["y"])
        flow.contour(frame["x"], frame["y"], psi, [-0.03, -0.015, -0.002, 0.05, 0.15, 0.25, 0.35, 0.45, 0.502, 0.505],
                     colors="k", linewidths=0.6, linestyles="solid")
        flow.set(xlim=(0, 14), yticks=[], aspect=1)


def turek_hron(run: Runner) -> Iterator[Row]:
    steady, *swinging = [run("turek-hron", fsi=case) for case in (1, 2, 3)]
    yield near("FSI1: drag, N/m", steady["cylinder.fx"][-1], 14.294, 0.01, 1250)
    yield near("FSI1: tip's rise, mm", 1e3 * (steady["tip.y"][-1] - 0.2), 0.821, 0.1, 1250)
    with figure("turek-hron", 2, 2.2) as axes:
        for case, panel, each, (amplitude, frequency, drag), last in zip(
                (2, 3), axes, swinging, ((81.6, 1.93, 215.1), (34.99, 5.46, 460.5)), (2, 1)):
            ours, whole = cycles(each, "tip.y", each["time"][-1] - last)
            yield near(f"FSI{case}: tip's amplitude, mm", 500 * np.ptp(each["tip.y"][whole]), amplitude, 0.05, 1250)
            yield near(f"FSI{case}: frequency, Hz", ours, frequency, 0.02, 1250)
            yield near(f"FSI{case}: mean drag, N/m", each["cylinder.fx"][whole].mean(), drag, 0.02, 1250)
            draw_flow(panel, each.frame(), 40 * (case - 1), f"FSI{case}")
            panel.set(xlim=(0, 1.1))


def migration(run: Runner) -> Iterator[Row]:
    yield near("height at which the disc settles", run("migration").since("disc.y", 1100).mean(), 0.2723, 0.01, 80)


def last_place(series: Any, body: str) -> tuple[float, float]:
    last = np.flatnonzero(np.isfinite(series[f"{body}.x"]))[-1]
    return series[f"{body}.x"][last], series[f"{body}.y"][last]


def sorter(run: Runner) -> Iterator[Row]:
    each = run("sorter")
    lost = (each["left.flux"] - each["right.flux"] - each["bottom.flux"]) / each["left.flux"]
    yield at_most("inlet's flux less the outlets', over it", np.abs(lost).max(), 1e-13, 200)
    branched = {body: last_place(each, body)[1] < 20e-6 for body in ("stiff0", "stiff1", "soft0", "soft1")}
    yield at_least("cells of 4 that leave by the outlet for their kind",
                   sum(down == body.startswith("stiff") and np.isnan(each[f"{body}.x"][-1])
                       for body, down in branched.items()), 4, 200)
    (ROOT / "docs" / "figures" / "sorter.png").write_bytes((each.folder / "images" / "000030.png").read_bytes())


CASES: dict[str, Case] = {"channel": channel, "channel-cylinder": channel_cylinder, "backward-step": backward_step,
                          "turek-hron": turek_hron, "migration": migration, "sorter": sorter}
