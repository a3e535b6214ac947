"""Damped Newton steps on the kernel, for one fit or for many reweighted ones."""

import math

import numpy as np

from snowlib.compiled import compiled
from snowlib.models.kernel import Rows, block_scores, evaluate

MAX_STEPS = 100
MAX_HALVINGS = 30
# The gain that a full step predicts, doubled. Below this the step is taken and the search ends: Newton's method
# converges quadratically, so what is then left to gain is about the square of it.
DECREMENT = 1e-4


@compiled
def _factor(hessian: np.ndarray, damping: float, lower: np.ndarray) -> bool:
    """Cholesky factor of −hessian + damping × I, or False if that is not positive definite."""
    for j in range(len(hessian)):
        for k in range(j + 1):
            value = -hessian[j, k] + (damping if j == k else 0.0)
            for i in range(k):
                value -= lower[j, i] * lower[k, i]
            if j > k:
                lower[j, k] = value / lower[k, k]
            elif value > 1e-12 * abs(hessian[j, j]):
                lower[j, j] = math.sqrt(value)
            else:
                return False
    return True


@compiled
def _solve(lower: np.ndarray, right: np.ndarray, out: np.ndarray) -> None:
    for j in range(len(right)):
        value = right[j]
        for k in range(j):
            value -= lower[j, k] * out[k]
        out[j] = value / lower[j, j]
    for j in range(len(right) - 1, -1, -1):
        value = out[j]
        for k in range(j + 1, len(right)):
            value -= lower[k, j] * out[k]
        out[j] = value / lower[j, j]


@compiled
def _direction(gradient: np.ndarray, hessian: np.ndarray, lower: np.ndarray, step: np.ndarray) -> float:
    """Fill in an uphill step. Returns the damping that it needed: 0 at a definite Hessian, NaN if none helps."""
    damping = 0.0
    for _ in range(40):
        if _factor(hessian, damping, lower):
            _solve(lower, gradient, step)
            return damping
        damping = max(4 * damping, 1e-3 * abs(np.trace(hessian)) / len(step), 1e-8)
    return np.nan


@compiled
def newton(rows: Rows, weights: np.ndarray, theta: np.ndarray) -> bool:
    """Move `theta` to the optimum. True only where the gradient vanishes, the Hessian is definite and ξ > −1."""
    size = len(theta)
    gradient, step, trial = np.empty(size), np.empty(size), np.empty(size)
    hessian, lower = np.empty((size, size)), np.empty((size, size))
    value = evaluate(rows, weights, theta, gradient, hessian)
    if not np.isfinite(value):
        return False
    for _ in range(MAX_STEPS):
        damping = _direction(gradient, hessian, lower, step)
        decrement = 0.0
        for j in range(size):
            decrement += gradient[j] * step[j]
        if np.isnan(damping) or np.isnan(decrement):
            return False
        if damping == 0 and decrement < DECREMENT:
            theta += step
            return True
        length = 1.0
        for _ in range(MAX_HALVINGS):
            for j in range(size):
                trial[j] = theta[j] + length * step[j]
            reached = evaluate(rows, weights, trial, gradient, hessian)
            if reached > value + 1e-4 * length * decrement:
                break
            length /= 2
        else:
            return False
        value = reached
        for j in range(size):
            theta[j] = trial[j]
    return False


@compiled
def solve_from(rows: Rows, weights: np.ndarray, starts: np.ndarray, theta: np.ndarray) -> bool:
    """Try each row of `starts` in turn. `theta` receives the first optimum found, or NaN."""
    for attempt in range(len(starts)):
        for j in range(len(theta)):
            theta[j] = starts[attempt, j]
        if newton(rows, weights, theta):
            return True
    theta[:] = np.nan
    return False


@compiled
def influence(rows: Rows, weights: np.ndarray, theta: np.ndarray, block: np.ndarray, blocks: int) -> np.ndarray:
    """Blocks by coefficients: how far one more copy of each block would move the optimum, to first order."""
    size = len(theta)
    gradient, hessian, lower = np.empty(size), np.empty((size, size)), np.empty((size, size))
    moves = np.full((blocks, size), np.nan)
    if np.isfinite(evaluate(rows, weights, theta, gradient, hessian)) and _factor(hessian, 0.0, lower):
        scores = block_scores(rows, weights, theta, block, blocks)
        for b in range(blocks):
            _solve(lower, scores[b], moves[b])
    return moves


@compiled
def sandwich(moves: np.ndarray, counts: np.ndarray, out: np.ndarray) -> None:
    """Smith's covariance H⁻¹VH⁻¹ from the blocks' influence, with V = m × the scores' sample covariance."""
    out[:] = 0
    total = counts.sum()
    for b in range(len(counts)):
        weight = counts[b] * total / (total - 1)
        for j in range(len(out)):
            for k in range(len(out)):
                out[j, k] += weight * moves[b, j] * moves[b, k]


@compiled
def refit(
    rows: Rows, starts: np.ndarray, counts: np.ndarray, unit: np.ndarray, thetas: np.ndarray, covariances: np.ndarray
) -> None:
    """Refit once for each row of `counts`, in which data row i has the weight counts[unit[i]].

    The first of `starts` is the full fit, and the search begins where that fit's influence predicts the optimum.
    Unless `covariances` is empty, it receives each refit's sandwich covariance over those same units.
    """
    weights, tries = np.ones(len(unit)), np.vstack((starts[:1], starts))
    moves = influence(rows, weights, starts[0], unit, counts.shape[1])
    for b in range(len(counts)):
        for i in range(len(unit)):
            weights[i] = counts[b, unit[i]]
        for j in range(len(starts[0])):
            tries[0, j] = starts[0, j]
            for u in range(len(moves)):
                tries[0, j] += (counts[b, u] - 1) * moves[u, j]
        if solve_from(rows, weights, tries, thetas[b]) and len(covariances):
            sandwich(influence(rows, weights, thetas[b], unit, counts.shape[1]), counts[b], covariances[b])


@compiled
def _of_sample(rows: Rows, y: np.ndarray, density: np.ndarray) -> Rows:
    return Rows(y, density, rows.exposure, rows.starts, rows.design, rows.part, rows.offset, rows.log_scale)


@compiled
def refit_samples(rows: Rows, starts: np.ndarray, ys: np.ndarray, densities: np.ndarray, thetas: np.ndarray) -> None:
    """Fit each row of `ys`, with that row of `densities`, in place of the observations."""
    weights = np.ones(len(rows.y))
    for b in range(len(ys)):
        solve_from(_of_sample(rows, ys[b], densities[b]), weights, starts, thetas[b])


@compiled
def evaluate_samples(
    rows: Rows, ys: np.ndarray, densities: np.ndarray, thetas: np.ndarray, block: np.ndarray, blocks: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each such sample, at its row of `thetas`: the log-likelihood, the Hessian and the blocks' scores."""
    (count, size), weights = thetas.shape, np.ones(len(rows.y))
    values, hessians, scores = np.empty(count), np.empty((count, size, size)), np.empty((count, blocks, size))
    for b in range(count):
        own = _of_sample(rows, ys[b], densities[b])
        values[b] = evaluate(own, weights, thetas[b], np.empty(size), hessians[b])
        found = block_scores(own, weights, thetas[b], block, blocks)
        for i in range(blocks):
            for j in range(size):
                scores[b, i, j] = found[i, j]
    return values, hessians, scores
