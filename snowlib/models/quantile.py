"""Exact weighted quantile regression with an intercept for each group and at most one shared slope.

For a given slope each intercept is a weighted quantile, so the loss is a convex, piecewise-linear function of the
slope alone. Intersecting its tangents reaches the minimum in a finite number of steps.

A refit starts from an earlier solution. Rows far from that line are assumed to stay on their side and enter only
through their sums (Portnoy and Koenker 1997); the assumption is checked, and the refit redone in full if it fails.
"""

from typing import NamedTuple

import numpy as np

from snowlib.compiled import compiled


class Points(NamedTuple):
    """Rows in order of group."""

    y: np.ndarray
    time: np.ndarray
    starts: np.ndarray  # group g holds rows starts[g] up to starts[g + 1]
    sloped: bool


@compiled
def _select(key: np.ndarray, weights: np.ndarray, order: np.ndarray, low: int, high: int, wanted: float) -> int:
    """Partition order[low:high] by key about the row at which the weights add up to `wanted`; return its place."""
    while high - low > 1:
        pivot = key[order[(low + high) // 2]]
        less, more, at, below, equal = low, high, low, 0.0, 0.0
        while at < more:
            row = order[at]
            if key[row] < pivot:
                order[at], order[less] = order[less], row
                less, at, below = less + 1, at + 1, below + weights[row]
            elif key[row] > pivot:
                more -= 1
                order[at], order[more] = order[more], row
            else:
                at, equal = at + 1, equal + weights[row]
        if wanted <= below and less > low:
            high = less
        elif wanted > below + equal and more < high:
            low, wanted = more, wanted - below - equal
        else:
            for at in range(less, more):
                below += weights[order[at]]
                if below >= wanted:
                    return at
            return more - 1
    return low


@compiled
def _tangent(
    points: Points, weights: np.ndarray, active: tuple, wanted: np.ndarray, slope: float, out: np.ndarray
) -> tuple[float, float]:
    """Fill in the best intercepts at this slope. Returns the sums of y and of time over the weight below them."""
    y, time = points.y, points.time
    order, ends, key = active
    sum_y = sum_time = 0.0
    for g in range(len(wanted)):
        for at in range(ends[g], ends[g + 1]):
            key[order[at]] = y[order[at]] - slope * time[order[at]]
        place = _select(key, weights, order, ends[g], ends[g + 1], wanted[g] - 1e-9)
        left = wanted[g]
        for at in range(ends[g], place + 1):
            row = order[at]
            share = weights[row] if at < place else left
            sum_y, sum_time, left = sum_y + share * y[row], sum_time + share * time[row], left - share
        out[g] = key[order[place]]
    out[-1] = slope
    return sum_y, sum_time


@compiled
def _descend(
    points: Points, weights: np.ndarray, active: tuple, wanted: np.ndarray, balance: float, out: np.ndarray
) -> bool:
    """Move the slope in `out` to where the weight below the line has `balance` as its sum of time."""
    slope = out[-1] if points.sloped else 0.0
    sum_y, sum_time = _tangent(points, weights, active, wanted, slope, out)
    if not points.sloped:
        return True
    tolerance = 1e-11 * (abs(balance) + 1)
    stride = 0.1 * np.abs(out[:-1]).mean() + 1e-3
    stride /= abs(points.time[-1] - points.time[0]) + 1
    low_y = low_time = high_y = high_time = np.nan
    for _ in range(120):
        if abs(sum_time - balance) <= tolerance:
            return True
        if sum_time < balance:
            if sum_time <= low_time + tolerance and not np.isnan(high_time):
                return True
            low_y, low_time = sum_y, sum_time
        else:
            if sum_time >= high_time - tolerance and not np.isnan(low_time):
                return True
            high_y, high_time = sum_y, sum_time
        if np.isnan(high_time) or np.isnan(low_time):
            slope, stride = slope + (stride if np.isnan(high_time) else -stride), 2 * stride
        else:
            slope = (high_y - low_y) / (high_time - low_time)
        sum_y, sum_time = _tangent(points, weights, active, wanted, slope, out)
    return False


@compiled
def solve(points: Points, weights: np.ndarray, quantile: float, side: np.ndarray, out: np.ndarray) -> bool:
    """Fill `out`, which holds a starting slope in its last place, with the intercepts and the slope.

    `side` is −1 or 1 for rows assumed to lie below or above the line, and 0 for the others. False if an assumption
    turns out wrong, or a group has no weight.
    """
    y, time, starts, _ = points
    groups = len(starts) - 1
    order, ends = np.empty(len(y) + 1, np.int64), np.zeros(groups + 1, np.int64)
    wanted, balance, count = np.empty(groups), 0.0, 0
    for g in range(groups):
        total = below = free = 0.0
        for i in range(starts[g], starts[g + 1]):
            w = weights[i]
            under = w * (side[i] < 0)
            total, below, free = total + w, below + under, free + w * (side[i] == 0)
            balance += (quantile * w - under) * time[i]
            order[count] = i
            count += (w > 0) & (side[i] == 0)
        ends[g + 1], wanted[g] = count, quantile * total - below
        if not 1e-9 < wanted[g] <= free:
            return False
    if not _descend(points, weights, (order, ends, np.empty(len(y))), wanted, balance, out):
        return False
    wrong = 0
    for g in range(groups):
        for i in range(starts[g], starts[g + 1]):
            wrong += weights[i] * side[i] * (y[i] - out[g] - out[-1] * time[i]) < 0
    return wrong == 0


@compiled
def resolve(
    points: Points, weights: np.ndarray, quantile: float, side: np.ndarray, slope: float, out: np.ndarray
) -> bool:
    """`solve` from an earlier solution's sides and slope, then without assumptions. NaN if there is no solution."""
    out[-1] = slope
    if solve(points, weights, quantile, side, out):
        return True
    out[-1] = slope
    if solve(points, weights, quantile, np.zeros_like(side), out):
        return True
    out[:] = np.nan
    return False


@compiled
def refit(
    points: Points,
    quantile: float,
    side: np.ndarray,
    slope: float,
    counts: np.ndarray,
    unit: np.ndarray,
    out: np.ndarray,
) -> None:
    """Refit once for each row of `counts`, in which point i has the weight counts[unit[i]]."""
    weights = np.empty(len(unit))
    for b in range(len(counts)):
        for i in range(len(unit)):
            weights[i] = counts[b, unit[i]]
        resolve(points, weights, quantile, side, slope, out[b])
