"""A fit's uncertainty by one method: prepared once, then asked any number of questions."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowlib.errors import FailedReplicatesWarning, FitError
from snowlib.inference import intervals, resampling, validation
from snowlib.inference.estimate import Estimate, Year
from snowlib.inference.intervals import Band, Quantity

METHODS = {
    "bca": "BCa bootstrap",
    "percentile": "percentile bootstrap",
    "delta": "delta method with Smith's errors",
    "paper": "BCa bootstrap of Lee and Lee",
}
DEFAULT_METHOD = "bca"
WARN_FAILED = 0.01
REFUSE_FAILED = 0.5


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Intervals for one fit, by one method. `Fit.uncertainty` makes one.

    Attributes
    ----------
    method, scheme, confidence
        How the intervals are made.
    replicates, failed
        How many bootstrap replicates were drawn, and how many had no regular optimum. Intervals use the others.
    """

    fit: Estimate
    method: str
    scheme: str
    confidence: float
    replicates: int
    failed: int
    _limits: intervals.Method

    def band(self, quantity: Quantity) -> Band:
        """The estimate and limits of any function of the coefficients."""
        return self._limits(quantity, self.confidence)

    def return_levels(self, periods: ArrayLike = (25, 50, 75, 100), *, year: Year = None) -> pd.DataFrame:
        """See `Fit.return_levels`."""
        table, quantity = self.fit.level_question(periods, year)
        return self._answer(table, self.band(quantity))

    def _answer(self, table: pd.DataFrame, band: Band) -> pd.DataFrame:
        table = table.assign(**band._asdict())
        if "year" in table:
            table["year"] = table.pop("year")
        table.attrs = {key: getattr(self, key) for key in ("method", "scheme", "confidence", "replicates", "failed")}
        table.attrs["groups"] = self.fit.groups
        return table


def prepare(
    fit: Estimate,
    method: str,
    scheme: str,
    confidence: float,
    replicates: int,
    rng: resampling.Seed,
    threads: int | None,
) -> Uncertainty:
    """Do the refits that the method needs."""
    validation.check_choice("method", method, METHODS)
    validation.check_probability("confidence", confidence)
    if method == "delta":
        return Uncertainty(fit, method, "", confidence, 0, 0, intervals.Delta(fit.theta, fit.sandwich))
    validation.check_replicates(replicates)
    thetas, _ = resampling.bootstrap(fit.model, fit.theta, scheme, replicates, rng, False, threads)
    good = ~np.isnan(thetas).any(axis=1)
    _report_failures(~good, "bootstrap replicates")
    limits: intervals.Method = intervals.Percentile(fit.theta, thetas[good])
    if method != "percentile":
        lost = np.isnan(fit.jackknife).any(axis=1)
        _report_failures(lost, "jackknife refits")
        limits = intervals.BCa(fit.theta, thetas[good], fit.jackknife[~lost], -1.0 if method == "paper" else 1.0)
    return Uncertainty(fit, method, scheme, confidence, replicates, int((~good).sum()), limits)


def _report_failures(failed: np.ndarray, what: str) -> None:
    message = f"{failed.sum():,} of {len(failed):,} {what} had no regular optimum"
    if failed.mean() > REFUSE_FAILED:
        raise FitError(f"{message}, so there is no interval. The record is too short or too tied for this model.")
    if failed.mean() > WARN_FAILED:
        warnings.warn(f"{message}. The interval rests on the others.", FailedReplicatesWarning, stacklevel=4)
