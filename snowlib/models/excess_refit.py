"""Compiled refits of the whole threshold model: the threshold, then the rates, then the GP."""

from typing import NamedTuple

import numpy as np

from snowlib.compiled import compiled
from snowlib.models.kernel import Rows
from snowlib.models.quantile import Points, resolve
from snowlib.models.solver import influence, sandwich, solve_from


class Setup(NamedTuple):
    """What stays the same from one replicate to the next. Arrays over storms are in the order of `points`."""

    points: Points
    quantile: float  # NaN for a fixed threshold
    sides: np.ndarray
    tolerance: float
    size: np.ndarray  # what each storm adds to the rate: one, or its days
    exposure: np.ndarray  # seasons by groups
    shape: float  # the fixed ξ, or NaN
    theta: np.ndarray  # the full fit: thresholds, trend, rates, scale and, if free, shape


@compiled
def _gp_rows(excess: np.ndarray, shape: float) -> Rows:
    size, count = 2 if np.isnan(shape) else 1, len(excess)
    offset = np.zeros((3, 1))
    offset[2, 0] = 0.0 if np.isnan(shape) else shape
    starts, part = np.array([0, count]), np.arange(1, size + 1)
    return Rows(excess, np.ones(count), np.zeros(count), starts, np.ones((size, 1)), part, offset, False)


@compiled
def _refit_one(
    setup: Setup, counts: np.ndarray, unit: np.ndarray, by_season: bool, theta: np.ndarray, covariance: np.ndarray
) -> bool:
    y, time, starts, _ = setup.points
    groups, weights = len(starts) - 1, counts[unit]
    line, rates, tail = theta[: groups + 1], theta[groups + 1 : 2 * groups + 1], theta[2 * groups + 1 :]
    if not np.isnan(setup.quantile) and not resolve(setup.points, weights, setup.quantile, setup.sides, line[-1], line):
        return False
    scale = tail[0]
    excess, kept, count = np.empty(len(y)), np.empty(len(y), np.int64), 0
    moves = np.zeros((len(counts) if len(covariance) else 0, len(theta)))
    for g in range(groups):
        passed = years = 0.0
        for i in range(starts[g], starts[g + 1]):
            over = y[i] - line[g] - line[-1] * time[i]
            if over > setup.tolerance and weights[i] > 0:
                excess[count], kept[count] = over / scale, i
                count, passed = count + 1, passed + weights[i] * setup.size[i]
                if len(moves):
                    moves[unit[i], groups + 1 + g] += setup.size[i]
        for s in range(len(setup.exposure)):
            years += setup.exposure[s, g] * (counts[s] if by_season else 1.0)
        if passed == 0:
            return False
        rates[g] = passed / years
        for s in range(len(moves)):
            moves[s, groups + 1 + g] = (moves[s, groups + 1 + g] - rates[g] * setup.exposure[s, g]) / years
    rows, weights = _gp_rows(excess[:count], setup.shape), weights[kept[:count]]
    first = np.zeros((2, len(tail)))
    first[0, -1], first[:, 0] = tail[-1], 1.0
    if not solve_from(rows, weights, first, tail):
        return False
    if len(moves):
        found = influence(rows, weights, tail, unit[kept[:count]], len(counts))
        for s in range(len(moves)):
            for j in range(len(tail)):
                moves[s, 2 * groups + 1 + j] = found[s, j] * (scale if j == 0 else 1.0)
        sandwich(moves, counts, covariance)
    tail[0] *= scale
    return True


@compiled
def refit(
    setup: Setup, counts: np.ndarray, unit: np.ndarray, by_season: bool, thetas: np.ndarray, covariances: np.ndarray
) -> None:
    """Fill in θ for each row of `counts` and, unless `covariances` is empty, its covariance given the threshold."""
    nothing = np.empty((0, 0))
    for b in range(len(counts)):
        for j in range(len(setup.theta)):
            thetas[b, j] = setup.theta[j]
        if not _refit_one(
            setup, counts[b], unit, by_season, thetas[b], covariances[b] if len(covariances) else nothing
        ):
            thetas[b] = np.nan
