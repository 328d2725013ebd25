"""Numbers from series and fields."""
from typing import Any, Sequence

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.optimize import least_squares

from .runs import Array, Run


def order(sizes: Sequence[float], errors: Sequence[float]) -> float:
    """The least-squares p of error = C size^p."""
    return float(np.polyfit(np.log(sizes), np.log(errors), 1)[0])


def norms(error: Array) -> tuple[float, float]:
    """The root mean square and the largest size."""
    return float(np.sqrt(np.mean(error ** 2))), float(np.abs(error).max())


def area_error(run: Run, body: str) -> float:
    """The largest change of area, in per cent."""
    area = run[f"{body}.area"]
    return float(100 * np.abs(area / area[0] - 1).max())


def upward_crossings(time: Array, signal: Array) -> Array:
    k = np.flatnonzero((signal[:-1] < 0) & (signal[1:] >= 0))
    return time[k] - signal[k] * (time[k + 1] - time[k]) / (signal[k + 1] - signal[k])


def ringing(time: Array, signal: Array) -> tuple[float, float]:
    """The angular frequency and the rate of decay of the damped swing that fits best, about a level that may drift."""
    t = time - time[0]

    def misfit(guess: Array) -> Array:
        swing = np.exp((1j * guess[0] - guess[1]) * t)
        terms = np.stack([swing.real, swing.imag, np.ones_like(t), t], axis=1)
        return (terms @ np.linalg.lstsq(terms, signal, rcond=None)[0] - signal) / np.ptp(signal)

    first = min(np.linspace(1, 40, 200) * np.pi / t[-1], key=lambda omega: np.linalg.norm(misfit([omega, 1 / t[-1]])))
    frequency, decay = least_squares(misfit, [first, 1 / t[-1]]).x
    return float(frequency), float(decay)


def ellipse(outline: Array) -> tuple[float, float]:
    """(a - b) / (a + b) of the ellipse that fits an outline, and the angle of its long axis in degrees."""
    x, y = outline[np.isfinite(outline[:, 0])].T
    x, y = x - x.mean(), y - y.mean()
    xx, xy, yy, *_ = np.linalg.lstsq(np.stack([x * x, x * y, y * y, x, y], axis=1), np.ones_like(x), rcond=None)[0]
    values, axes = np.linalg.eigh([[xx, xy / 2], [xy / 2, yy]])
    a, b = values ** -0.5
    return float((a - b) / (a + b)), float(np.degrees(np.arctan(axes[1, 0] / axes[0, 0])))


def resample(group: Any, values: Array, x: Array, y: Array) -> Array:
    """A field of a frame, or of a body in it, on the grid of the points x and y."""
    if values.ndim == 3:
        return np.stack([resample(group, values[..., c], x, y) for c in range(2)], axis=-1)
    return RectBivariateSpline(group["y"][:], group["x"][:], values)(y, x)


def distance_to_path(points: Array, path: Array) -> Array:
    """From each point to the nearest segment of the path; both have the shape [n, 2]."""
    start, along = path[:-1], np.diff(path, axis=0)
    offset = points[:, None] - start
    share = np.clip((offset * along).sum(-1) / np.maximum((along ** 2).sum(-1), 1e-300), 0, 1)
    return np.linalg.norm(offset - share[..., None] * along, axis=-1).min(axis=1)
