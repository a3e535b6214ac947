"""Correlation as a function of distance over range, r, and for some families of a smoothness."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, kv


class Family(NamedTuple):
    """A correlation function, and the open range of its smoothness if it has one."""

    function: Callable[[np.ndarray, float], np.ndarray]
    smooth: tuple[float, float] | None = None


def _circular(r: np.ndarray, _: float) -> np.ndarray:
    r = np.minimum(r, 1)
    return 2 / np.pi * (np.arccos(r) - r * np.sqrt(1 - r * r))


def _spherical(r: np.ndarray, _: float) -> np.ndarray:
    r = np.minimum(r, 1)
    return 1 - r * (1.5 - 0.5 * r * r)


def _cubic(r: np.ndarray, _: float) -> np.ndarray:
    r = np.minimum(r, 1)
    square = r * r
    return 1 - square * (7 - r * (8.75 - square * (3.5 - 0.75 * square)))


def _gneiting(r: np.ndarray, _: float) -> np.ndarray:
    r = np.minimum(0.301187465825 * r, 1)  # so scaled, it is close to the Gaussian
    return (1 + r * (8 + r * (25 + 32 * r))) * np.square(np.square(np.square(1 - r)))


def _matern(r: np.ndarray, smooth: float) -> np.ndarray:
    safe = np.clip(r, 1e-12, 700)
    with np.errstate(over="ignore", invalid="ignore"):
        value = np.exp((1 - smooth) * np.log(2) - gammaln(smooth) + smooth * np.log(safe)) * kv(smooth, safe)
    return np.where((r > 0) & np.isfinite(value), np.minimum(value, 1), 1.0)


FAMILIES = {
    "spherical": Family(_spherical),
    "circular": Family(_circular),
    "cubic": Family(_cubic),
    "gneiting": Family(_gneiting),
    "exponential": Family(lambda r, _: np.exp(-r)),
    "whittle-matern": Family(_matern, (0.0, 10.0)),
    "gaussian": Family(lambda r, _: np.exp(-r * r)),
    "powered-exponential": Family(lambda r, smooth: np.exp(-(r**smooth)), (0.0, 2.0)),
    "cauchy": Family(lambda r, smooth: (1 + r * r) ** -smooth, (0.0, 20.0)),
}
