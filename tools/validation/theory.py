"""Solutions that owe nothing to the solver."""
import numpy as np
from scipy.integrate import solve_ivp
from scipy.sparse import diags, bmat

from .runs import Array


def pure_solid(x: Array, y: Array, time: float) -> tuple[Array, Array]:
    """The velocity and the inverse map of pipelines/pure-solid.xml, each [ny, nx, 2]."""
    k, peak = 2 * np.pi, 0.05

    def pattern(p: Array) -> Array:
        return np.stack([np.sin(k * p[..., 0]) * np.cos(k * p[..., 1]),
                         -np.cos(k * p[..., 0]) * np.sin(k * p[..., 1])], axis=-1) * peak / (2 * k)

    # The pattern is steady, so the material has followed it for the integral of its amplitude.
    here = np.stack(np.meshgrid(x, y), axis=-1)
    origin, step = here, -(1 - np.cos(k * time)) / k / 20
    for _ in range(20):
        origin = origin + step * pattern(origin + 0.5 * step * pattern(origin))
    return np.sin(k * time) * pattern(here), origin


def layers(x: Array, times: list[float], density: float, c3: float, cells: int = 1600) -> Array:
    """The velocity [time, x] of pipelines/layers.xml, by finite elements in one dimension with a node on the interface.

    The solid's shear stress is G s + 4 c3 s^3 + mu ds/dt, for the shear s.
    """
    h = 0.4 / cells
    solid = np.arange(cells) < cells // 2
    viscosity = np.where(solid, 0.002, 0.02)
    mass = np.convolve(np.where(solid, density, 1.0), [0.5, 0.5], "valid") * h

    def with_ends(time: float, inner: Array) -> Array:
        return np.concatenate([[0], inner, [0.4 * np.sin(np.pi * time)]])

    def rates(time: float, state: Array) -> Array:
        shear, rate = state[cells - 1:], np.diff(with_ends(time, state[:cells - 1])) / h
        stress = viscosity * rate + solid * (0.02 * shear + 4 * c3 * shear ** 3)
        return np.concatenate([np.diff(stress) / mass, solid * rate])

    between = diags([1, 1], [0, 1], (cells - 1, cells))
    solution = solve_ivp(rates, (0, times[-1]), np.zeros(2 * cells - 1), "BDF", times, rtol=1e-8, atol=1e-10,
                         jac_sparsity=bmat([[between @ between.T, between], [between.T, None]]))
    nodes = np.linspace(0, 0.4, cells + 1)
    return np.array([np.sign(x) * np.interp(np.abs(x), nodes, with_ends(time, state[:cells - 1]))
                     for time, state in zip(times, solution.y.T)])
