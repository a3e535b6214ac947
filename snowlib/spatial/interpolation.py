"""The two exact interpolators: inverse distance with a gradient correction, and universal kriging."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.spatial.distance import cdist, pdist, squareform
from scipy.special import expit

from snowlib.errors import FitError
from snowlib.spatial.correlations import FAMILIES
from snowlib.spatial.surfaces import positions

TABLE = 400  # distances at which a costly correlation function is computed, to be interpolated between


def _drift(sites: pd.DataFrame, names: Sequence[str]) -> np.ndarray:
    return np.column_stack([np.ones(len(sites)), sites[list(names)].to_numpy(float)])


def _exact(predicted: np.ndarray, sites: pd.DataFrame, known: pd.DataFrame, values: np.ndarray) -> np.ndarray:
    """A station of the fit, asked for as it stands there, gets its own value."""
    at = known.index.get_indexer(sites.index)
    names = [name for name in known if name in sites]
    same = (at >= 0) & (known[names].to_numpy()[at] == sites[names].to_numpy()).all(axis=1)
    return np.where(same, values[at], predicted)


@dataclass(frozen=True, eq=False)
class InverseDistance:
    """A weighted mean of the stations' values, each first moved along a gradient in the `drift` covariates."""

    sites: pd.DataFrame
    values: np.ndarray
    drift: Sequence[str]

    def _weights(self, sites: pd.DataFrame) -> np.ndarray:
        nearest = 1e-4 * np.ptp(positions(self.sites))  # two stations at one place then share the weight
        return 1 / np.maximum(cdist(positions(sites), positions(self.sites)), nearest)

    @cached_property
    def gradients(self) -> np.ndarray:
        """Those with the least leave-one-out error. That error is linear in them, so no search is needed."""
        weights = self._weights(self.sites) * (1 - np.eye(len(self.sites)))
        contrast = np.eye(len(weights)) - weights / weights.sum(axis=1, keepdims=True)
        return np.linalg.lstsq(contrast @ _drift(self.sites, self.drift)[:, 1:], contrast @ self.values, rcond=None)[0]

    def predict(self, sites: pd.DataFrame) -> np.ndarray:
        """The interpolated values."""
        here, there = (_drift(table, self.drift)[:, 1:] @ self.gradients for table in (self.sites, sites))
        weights = self._weights(sites)
        return _exact(there + weights @ (self.values - here) / weights.sum(axis=1), sites, self.sites, self.values)


@dataclass(frozen=True, eq=False)
class Kriging:
    """A linear drift plus a Gaussian process. `nugget` is the share of the variance that is local to a station."""

    sites: pd.DataFrame
    values: np.ndarray
    drift: Sequence[str]
    family: str
    range: float
    nugget: float
    smooth: float = 1.0

    def correlation(self, distances: np.ndarray) -> np.ndarray:
        """Between two different stations."""
        function = FAMILIES[self.family].function
        if self.family != "whittle-matern":
            return (1 - self.nugget) * function(distances / self.range, self.smooth)
        roots = np.sqrt(distances)
        top = max(roots.max(), 1e-9)
        table = function(np.linspace(0, top, TABLE + 2) ** 2 / self.range, self.smooth)
        place = roots * ((TABLE + 1 - 1e-9) / top)
        below = place.astype(int)
        return (1 - self.nugget) * (table[below] + np.diff(table)[below] * (place - below))

    def solve(self, distances: np.ndarray, data: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The profile log-likelihood, the drift's coefficients and the Cholesky factor. `data` ends with the values."""
        matrix = squareform(self.correlation(distances), checks=False)
        np.fill_diagonal(matrix, 1.0)
        factor, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
        if failed:
            return -np.inf, np.empty(0), factor
        white = lapack.dtrtrs(factor, data, lower=True)[0]
        coefficients = np.linalg.lstsq(white[:, :-1], white[:, -1], rcond=None)[0]
        variance = max(np.mean((white[:, -1] - white[:, :-1] @ coefficients) ** 2), 1e-300)
        return (
            -len(data) / 2 * (np.log(2 * np.pi * variance) + 1) - np.log(factor.diagonal()).sum(),
            coefficients,
            factor,
        )

    @cached_property
    def _solved(self) -> tuple[float, np.ndarray, np.ndarray]:
        return self.solve(pdist(positions(self.sites)), np.c_[_drift(self.sites, self.drift), self.values])

    @property
    def loglik(self) -> float:
        """At the best drift and variance."""
        return self._solved[0]

    @property
    def aic(self) -> float:
        """Lower is better."""
        return 2 * (len(self.drift) + 4 + (FAMILIES[self.family].smooth is not None) - self.loglik)

    def predict(self, sites: pd.DataFrame) -> np.ndarray:
        """The best linear unbiased prediction."""
        _, coefficients, factor = self._solved
        weights = lapack.dpotrs(factor, self.values - _drift(self.sites, self.drift) @ coefficients, lower=True)[0]
        pieces = np.array_split(positions(sites), 1 + len(sites) // 5000)
        local = np.concatenate([self.correlation(cdist(piece, positions(self.sites))) @ weights for piece in pieces])
        return _exact(_drift(sites, self.drift) @ coefficients + local, sites, self.sites, self.values)


def fit_kriging(sites: pd.DataFrame, values: np.ndarray, drift: Sequence[str], family: str) -> Kriging:
    """One covariance family, by maximum likelihood."""
    distances, data = pdist(positions(sites)), np.c_[_drift(sites, drift), values]
    typical, limits = float(np.median(distances)), FAMILIES[family].smooth

    def model(free: np.ndarray) -> Kriging:
        smooth = limits[1] * expit(np.clip(free[2], -6, 6)) if limits else 1.0
        reach, nugget = typical * np.exp(np.clip(free[0], -6, 4)), expit(np.clip(free[1], -8, 8))
        return Kriging(sites, values, drift, family, reach, nugget, smooth)

    def loss(free: np.ndarray) -> float:
        return min(-model(free).solve(distances, data)[0], 1e30)

    size = 3 if limits else 2
    start = min(
        (
            np.array([reach, -1, np.log(1 / (limits[1] - 1)) if limits else 0])[:size]
            for reach in (-2.5, -1.5, -0.5, 0.5)
        ),
        key=loss,
    )
    options = {"initial_simplex": np.vstack([start, start + 0.7 * np.eye(size)]), "xatol": 0.3, "fatol": 0.01}
    return model(minimize(loss, start, method="Nelder-Mead", options=options).x)


def best_kriging(sites: pd.DataFrame, values: np.ndarray, drift: Sequence[str]) -> Kriging:
    """The family with the lowest AIC."""
    best = min((fit_kriging(sites, values, drift, family) for family in FAMILIES), key=lambda fit: round(fit.aic, 6))
    if not np.isfinite(best.loglik):
        raise FitError("No covariance family could be fitted to these stations.")
    return best
