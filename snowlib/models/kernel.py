"""The one log-likelihood behind the GEV, r-largest, point-process and GP models, with exact derivatives.

With t = 1 + ξ(y − μ)/σ, each row adds `density` × (−log σ − (1 + 1/ξ) log t) and `exposure` × (−t^(−1/ξ)).
"""

import math
from typing import NamedTuple

import numpy as np

from snowlib.compiled import compiled, inlined, summing

SERIES_BELOW = 0.01  # |ξz| under which the closed forms cancel and a power series takes over
SECOND = [[3, 4, 6], [4, 5, 7], [6, 7, 8]]  # where `by_cell` keeps each second derivative


class Rows(NamedTuple):
    """Observations, in cells of consecutive rows that share their μ, σ and ξ."""

    y: np.ndarray
    density: np.ndarray
    exposure: np.ndarray
    starts: np.ndarray  # cell c holds rows starts[c] up to starts[c + 1]
    design: np.ndarray  # coefficients by cells
    part: np.ndarray  # for each coefficient, in rising order: 0 if it belongs to μ, 1 to σ, 2 to ξ
    offset: np.ndarray  # 3 by cells: what is added to the three linear predictors
    log_scale: bool


def cell_rows(y: np.ndarray, density: np.ndarray, exposure: np.ndarray, starts: np.ndarray) -> Rows:
    """Rows with no design, for `by_cell`, which is handed each cell's parameters."""
    no_design = (np.empty((0, len(starts) - 1)), np.empty(0, np.int64), np.empty((3, 0)))
    return Rows(y, density, exposure, starts, *no_design, False)


@inlined
def _reduced(z: float, xi: float, inverse: float) -> tuple[float, float, float]:
    """L = log(1 + ξz)/ξ and its first two derivatives in ξ. `inverse` is 1/(1 + ξz)."""
    x = xi * z
    if abs(x) < SERIES_BELOW:
        h0 = 1 + x * (-1 / 2 + x * (1 / 3 + x * (-1 / 4 + x * (1 / 5 + x * (-1 / 6 + x * (1 / 7 - x / 8))))))
        h1 = -1 / 2 + x * (2 / 3 + x * (-3 / 4 + x * (4 / 5 + x * (-5 / 6 + x * (6 / 7 - x * 7 / 8)))))
        h2 = 2 / 3 + x * (-3 / 2 + x * (12 / 5 + x * (-10 / 3 + x * (30 / 7 - x * 21 / 4))))
        return z * h0, z * z * h1, z * z * z * h2
    over = 1 / xi
    value = math.log(1 + x) * over
    first = (z * inverse - value) * over
    return value, first, -((z * inverse) ** 2 + 2 * first) * over


@inlined
def _row(z: float, xi: float, a: float, b: float) -> tuple[float, float, float, float, float, float]:
    """A row's terms without −log σ, and their derivatives in z, ξ, zz, zξ and ξξ."""
    if 1 + xi * z <= 0:
        harmless = a == 0 and xi < 0  # a threshold above the upper end point is simply never passed
        return (0.0 if harmless else -np.inf), 0.0, 0.0, 0.0, 0.0, 0.0
    inverse = 1 / (1 + xi * z)
    value, first, second = _reduced(z, xi, inverse)
    tail = b * math.exp(-value) if b != 0 else 0.0
    slope = tail - a * (1 + xi)
    return (
        -a * (1 + xi) * value - tail,
        slope * inverse,
        slope * first - a * value,
        -(tail + slope * xi) * inverse * inverse,
        -(a + tail * first + slope * z * inverse) * inverse,
        slope * second - (2 * a + tail * first) * first,
    )


@summing
def _predictors(design: np.ndarray, part: np.ndarray, offset: np.ndarray, theta: np.ndarray) -> np.ndarray:
    """The three linear predictors in each cell."""
    linear = offset.copy()
    for j in range(len(theta)):
        row, coefficient = linear[part[j]], theta[j]
        for cell in range(len(row)):
            row[cell] += design[j, cell] * coefficient
    return linear


@summing
def _chain(design: np.ndarray, part: np.ndarray, local: np.ndarray, gradient: np.ndarray, hessian: np.ndarray) -> None:
    """From each cell's derivatives in its three predictors (3 first, then 6 second ones) to those in θ."""
    for j in range(len(part)):
        first, total = local[part[j]], 0.0
        for cell in range(len(first)):
            total += design[j, cell] * first[cell]
        gradient[j] = total
        for k in range(j + 1):
            second, total = local[3 + part[j] * (part[j] + 1) // 2 + part[k]], 0.0
            for cell in range(len(second)):
                total += design[j, cell] * design[k, cell] * second[cell]
            hessian[j, k] = hessian[k, j] = total


@compiled
def by_cell(rows: Rows, weights: np.ndarray, linear: np.ndarray, local: np.ndarray) -> float:
    """The weighted log-likelihood at these linear predictors, 3 by cells. −inf outside the support, or if ξ ≤ −1.

    `local`, which starts as zeros, receives each cell's derivatives in μ, σ, ξ, μμ, σμ, σσ, ξμ, ξσ and ξξ.
    """
    y, density, exposure, starts, _, _, _, log_scale = rows
    total, last_eta, over, log_sigma = 0.0, np.nan, 0.0, 0.0
    for cell in range(len(starts) - 1):
        if starts[cell + 1] - starts[cell] == 1 and weights[starts[cell]] == 0:
            continue
        mu, eta, xi = linear[0, cell], linear[1, cell], linear[2, cell]
        if xi <= -1 or not (log_scale or eta > 0):
            return -np.inf
        if eta != last_eta:
            over, log_sigma = (math.exp(-eta), eta) if log_scale else (1 / eta, math.log(eta))
            last_eta = eta
        n = s_z = s_zz = s_x = s_xx = s_zx = z_z = z_zz = zz_zz = z_zx = 0.0
        for i in range(starts[cell], starts[cell + 1]):
            w = weights[i]
            if w == 0:
                continue
            z = (y[i] - mu) * over
            f, f_z, f_x, f_zz, f_zx, f_xx = _row(z, xi, w * density[i], w * exposure[i])
            total += f
            n += w * density[i]
            s_z, s_x, s_zz, s_zx, s_xx = s_z + f_z, s_x + f_x, s_zz + f_zz, s_zx + f_zx, s_xx + f_xx
            z_z, z_zz, zz_zz, z_zx = z_z + z * f_z, z_zz + z * f_zz, zz_zz + z * z * f_zz, z_zx + z * f_zx
        total -= n * log_sigma
        if not total > -np.inf:
            return -np.inf
        link = 1.0 if log_scale else over  # d log σ / d eta
        local[0, cell], local[1, cell], local[2, cell] = -s_z * over, -(n + z_z) * link, s_x
        local[3, cell], local[4, cell] = s_zz * over * over, (s_z + z_zz) * over * link
        local[5, cell] = z_z + zz_zz if log_scale else (n + 2 * z_z + zz_zz) * over * over
        local[6, cell], local[7, cell], local[8, cell] = -s_zx * over, -z_zx * link, s_xx
    return total


@compiled
def evaluate(rows: Rows, weights: np.ndarray, theta: np.ndarray, gradient: np.ndarray, hessian: np.ndarray) -> float:
    """`by_cell` at these coefficients; fills in the gradient and the Hessian."""
    local = np.zeros((9, len(rows.starts) - 1))
    total = by_cell(rows, weights, _predictors(rows.design, rows.part, rows.offset, theta), local)
    _chain(rows.design, rows.part, local, gradient, hessian)
    return total


@compiled
def block_scores(rows: Rows, weights: np.ndarray, theta: np.ndarray, block: np.ndarray, blocks: int) -> np.ndarray:
    """Blocks by coefficients: the gradient of each block's rows, taken once. Rows of weight zero are passed over."""
    y, density, exposure, starts, design, part, offset, log_scale = rows
    scores, g, linear = np.zeros((blocks, len(theta))), np.empty(3), _predictors(design, part, offset, theta)
    for cell in range(len(starts) - 1):
        mu, eta, xi = linear[0, cell], linear[1, cell], linear[2, cell]
        over = math.exp(-eta) if log_scale else 1 / eta
        for i in range(starts[cell], starts[cell + 1]):
            if weights[i] == 0:
                continue
            z = (y[i] - mu) * over
            _, f_z, f_x, _, _, _ = _row(z, xi, density[i], exposure[i])
            g[0], g[1], g[2] = -f_z * over, -(density[i] + z * f_z) * (1.0 if log_scale else over), f_x
            for j in range(len(theta)):
                scores[block[i], j] += design[j, cell] * g[part[j]]
    return scores
