"""Choosing a threshold by the expected quantile discrepancy (EQD) of Murphy, Tawn and Varty (2025).

For each candidate, the GP is refitted to many bootstrap samples, and the mean absolute distance between the fitted and
the observed quantiles of the excesses is averaged. The candidate with the least is chosen. The samples are of whole
seasons, because stations see the same storms.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from snowlib.errors import FitError
from snowlib.inference.resampling import with_replacement
from snowlib.models.distribution import from_gumbel
from snowlib.models.excess import ExcessModel
from snowlib.models.groups import Groups
from snowlib.models.threshold import Threshold
from snowlib.records.events import Events

CANDIDATES = (0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)  # quantiles of the storms
LEAST = 25  # exceedances for an average station, below which a candidate other than the lowest is not tried
SAMPLES, SEED = 100, 0  # fixed, so that the choice is a function of the data alone
PROBABILITIES = np.arange(1, 101) / 101


@dataclass(frozen=True, eq=False)
class ThresholdChoice:
    """The candidates' models and optima, and a `table` of them: quantile, threshold (its mean over the storms),
    exceedances, discrepancy, and the share of bootstrap samples in which it did best."""

    models: list[ExcessModel]
    thetas: list[np.ndarray]
    table: pd.DataFrame

    @property
    def best(self) -> int:
        """The position of the chosen candidate."""
        return int(np.argmin(self.table["discrepancy"].to_numpy()))


def choose(events: Events, groups: Groups, trend: bool, shape: float | None, count_days: bool) -> ThresholdChoice:
    """Try each candidate that leaves enough storms to fit."""
    models: list[ExcessModel] = []
    thetas, problem = [], FitError("There are too few storms for a threshold model.")
    counts: list[int] = []
    for quantile in CANDIDATES:
        try:
            line = Threshold.at_quantile(events, groups, quantile, trend)
            if (passed := int(line.exceeds.sum())) in counts or (models and passed < LEAST * len(events.stations)):
                continue
            model = ExcessModel(line, shape, count_days, np.ones(len(groups)))
            thetas.append(model.maximise())
        except FitError as error:
            problem = error
            continue
        models.append(model)
        counts.append(passed)
    if not models:
        raise problem
    samples = with_replacement(len(models[0].seasons), SAMPLES, np.random.default_rng(SEED))
    distances = np.array([_discrepancies(model, theta, samples) for model, theta in zip(models, thetas, strict=True)])
    failed = np.isnan(distances)
    columns = {
        "quantile": [model.threshold.quantile for model in models],
        "threshold": [(events.amount - model.threshold.excess).mean() for model in models],
        "exceedances": counts,
        "discrepancy": np.where(
            failed.mean(axis=1) > 0.5, np.inf, np.nansum(distances, 1) / np.maximum((~failed).sum(1), 1)
        ),
        "share": np.bincount(np.where(failed, np.inf, distances).argmin(axis=0), minlength=len(models)) / SAMPLES,
    }
    return ThresholdChoice(models, thetas, pd.DataFrame(columns))


def _discrepancies(model: ExcessModel, theta: np.ndarray, samples: np.ndarray) -> np.ndarray:
    over = model.threshold.exceeds
    excess, season = model.threshold.excess[over], model.season[over]
    refits = model.likelihood.refit(theta[model.tail], samples, season, threads=1)[0]
    fitted = refits[:, :1] * from_gumbel(
        -np.log1p(-PROBABILITIES), refits[:, 1:] if model.shape is None else model.shape
    )
    return np.abs(fitted - sample_quantiles(excess, samples[:, season], PROBABILITIES)).mean(axis=1)


def sample_quantiles(values: np.ndarray, weights: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    """For each row of whole-number `weights`, NumPy's quantiles of the values repeated so many times."""
    order = np.argsort(values)
    weights = weights[:, order]
    sizes = weights.sum(axis=1, keepdims=True, dtype=np.int64)
    pooled = np.r_[np.repeat(np.tile(values[order], len(weights)), weights.ravel()), np.nan]
    places = np.cumsum(sizes)[:, None] - sizes + (sizes - 1) * probabilities
    return np.where(sizes > 0, np.interp(places, np.arange(len(pooled)), pooled), np.nan)
