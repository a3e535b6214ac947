"""One station's posterior, by importance sampling on the likelihood kernel."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, softmax

from snowlib.atlas.draws import POINTS, Draws, even_points
from snowlib.atlas.prior import WIDER, Prior, law, log_densities
from snowlib.compiled import compiled
from snowlib.errors import FitError
from snowlib.models.kernel import _row

CENSORED = 0.25  # the share of the maxima of which only the number counts
SCOUTS, MOST_ROUNDS = 512, 40  # the points and rounds that find the posterior, before it is drawn
STRETCH = 0.66  # of the logistic proposal, whose standard deviation is then 1.2


class Posterior(NamedTuple):
    """Draws of θ with their weights; and for each part of the prior, the probability that it misled."""

    theta: np.ndarray
    draws: Draws
    misled: np.ndarray


def censor(maxima: np.ndarray, least: float) -> tuple[np.ndarray, float, int]:
    """The maxima that count by their size, the threshold under which the others lie, and how many those are.

    The threshold is at least `least`, and otherwise halfway between two values, because amounts are rounded.
    """
    ordered = np.sort(maxima)
    below = int(np.searchsorted(ordered, max(ordered[int(CENSORED * len(ordered))], least)))
    if below == 0 or ordered[below - 1] < least:
        return ordered[below:], least, below
    return ordered[below:], float(ordered[below - 1] + ordered[below]) / 2, below


@compiled
def _logliks(
    y: np.ndarray, density: np.ndarray, exposure: np.ndarray, mu: np.ndarray, sigma: np.ndarray, xi: np.ndarray
) -> np.ndarray:
    totals, count = np.empty(len(mu)), density.sum()
    for draw in range(len(mu)):
        total, over = -count * math.log(sigma[draw]), 1 / sigma[draw]
        for row in range(len(y)):
            total += _row((y[row] - mu[draw]) * over, xi[draw], density[row], exposure[row])[0]
        totals[draw] = total if abs(xi[draw]) < 1 and total > -np.inf else -np.inf
    return totals


def _rows(maxima: np.ndarray, least: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each distinct amount once, with its count. A censored winter adds exposure at the threshold, and no density."""
    kept, threshold, below = censor(maxima, least)
    y, counts = np.unique(kept, return_counts=True)
    if below == 0:
        return y, counts.astype(float), counts.astype(float)
    return np.append(y, threshold), np.append(counts, 0.0), np.append(counts, float(below))


def _start(maxima: np.ndarray, prior: Prior, least: float, means: np.ndarray, sds: np.ndarray) -> list[np.ndarray]:
    """A first mean and covariance: a rough Gumbel fit, joined with the prior or, if that is far off, its wide form."""
    size = max(np.sort(maxima)[int(0.8 * len(maxima))], least) + prior.offset
    spread = np.clip(0.78 * maxima.std() / size, 0.05, 1.0)
    rough = np.array([np.log(size), np.log(spread), 0.05])
    noise = np.array([2 * max(spread, 0.3), 1.2, 1.2]) ** 2 / max((maxima >= least).sum(), 1)
    far = (np.abs(rough - means) > 3 * np.sqrt(noise + sds**2)) & (prior.doubt > 0)
    variances = np.where(far, WIDER * sds, sds) ** 2
    share = variances / (variances + noise)
    return [means + share * (rough - means), np.diag(1.5 * share * noise)]


def posterior(maxima: np.ndarray, prior: Prior, least: float, points: int = POINTS) -> Posterior:
    """The posterior after these maxima. Those under `least` count only as winters with less."""
    rows, (means, sds) = _rows(maxima, least), prior.normal(maxima.mean() + least)

    def weighed(centre: np.ndarray, covariance: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        cube = even_points(count)
        theta = centre + STRETCH * logit(cube) @ np.linalg.cholesky(covariance).T
        logs = np.logaddexp(*log_densities((theta - means) / sds, prior.doubt)) - np.log(cube * (1 - cube))
        with np.errstate(over="ignore", invalid="ignore"):
            logs = logs.sum(axis=1) + _logliks(*rows, *map(np.ascontiguousarray, law(theta, prior.offset)))
        return theta, softmax(logs) if np.isfinite(logs).any() else np.zeros(count)

    centre, covariance = _start(maxima, prior, least, means, sds)
    for _ in range(MOST_ROUNDS):
        theta, weights = weighed(centre, covariance, SCOUTS)
        if not weights.any():
            covariance = 4 * covariance
            continue
        worth, centre = 1 / (weights @ weights), weights @ theta
        seen = (theta - centre).T * weights @ (theta - centre)
        covariance = (worth * seen + 3 * covariance) / (worth + 3)  # a few heavy points must not shrink it to nothing
        if worth > 0.3 * SCOUTS:
            break
    theta, weights = weighed(centre, covariance, points)
    if not weights.any() or 1 / (weights @ weights) < 20:
        raise FitError("No GEV distribution that the prior allows fits these maxima. Check their values and unit.")
    theta, weights = theta[weights > 1e-12], weights[weights > 1e-12]
    stated, wide = log_densities((theta - means) / sds, prior.doubt)
    return Posterior(theta, Draws(law(theta, prior.offset), weights / weights.sum()), weights @ expit(wide - stated))
