"""The GEV distribution as plain array functions, smooth through ξ = 0. ξ > 0 is the heavy tail."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel


def from_gumbel(reduced: ArrayLike, shape: ArrayLike) -> np.ndarray:
    """(exp(ξg) − 1)/ξ: a standard Gumbel value to a standard GEV one, or an exponential value to a GP one."""
    return np.multiply(reduced, exprel(np.multiply(shape, reduced)))


def to_gumbel(standard: ArrayLike, shape: ArrayLike) -> np.ndarray:
    """log(1 + ξz)/ξ, the inverse of `from_gumbel`; infinite beyond the end point."""
    x = np.multiply(shape, standard)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.multiply(standard, np.where(x == 0, 1.0, np.log1p(np.maximum(x, -1.0)) / x))


def gumbel_of_period(period: ArrayLike) -> np.ndarray:
    """The standard Gumbel value that is passed once in `period` seasons."""
    return -np.log(-np.log1p(-1 / np.asarray(period, float)))


def period_of_gumbel(reduced: ArrayLike) -> np.ndarray:
    """The inverse of `gumbel_of_period`."""
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / np.abs(np.expm1(-np.exp(-np.asarray(reduced, float))))


class GEV(NamedTuple):
    """The distribution of a season's maximum. The parameters may be arrays.

    Attributes
    ----------
    location
        μ, a typical maximum.
    scale
        σ, the spread of the maxima.
    shape
        ξ, which is positive for a heavy tail. SciPy's ``c`` is −ξ.

    Examples
    --------
    >>> round(float(GEV(6.75, 3.8, 0.165).level(100)), 1)
    32.9
    """

    location: np.ndarray | float
    scale: np.ndarray | float
    shape: np.ndarray | float

    def at_gumbel(self, reduced: ArrayLike) -> np.ndarray:
        """The amount whose probability is that of a standard Gumbel value."""
        return self.location + self.scale * from_gumbel(reduced, self.shape)

    def gumbel(self, amount: ArrayLike) -> np.ndarray:
        """An amount on the standard Gumbel scale: its residual."""
        return to_gumbel((np.asarray(amount, float) - self.location) / self.scale, self.shape)

    def level(self, period: ArrayLike) -> np.ndarray:
        """The amount passed with probability 1/period in a season."""
        return self.at_gumbel(gumbel_of_period(period))

    def period(self, amount: ArrayLike) -> np.ndarray:
        """One over the probability that a season passes the amount."""
        return period_of_gumbel(self.gumbel(amount))

    def quantile(self, probability: ArrayLike) -> np.ndarray:
        """The amount that a season stays below with this probability."""
        return self.at_gumbel(-np.log(-np.log(probability)))

    def cdf(self, amount: ArrayLike) -> np.ndarray:
        """The probability that a season stays below the amount."""
        return 1 - 1 / self.period(amount)

    def pdf(self, amount: ArrayLike) -> np.ndarray:
        """The density."""
        reduced = self.gumbel(amount)
        with np.errstate(over="ignore", invalid="ignore"):
            density = np.exp(-(1 + self.shape) * reduced - np.exp(-reduced)) / self.scale
        return np.where(np.isfinite(reduced), density, 0.0)


def poisson_gp(threshold: ArrayLike, scale: ArrayLike, shape: ArrayLike, rate: ArrayLike) -> GEV:
    """The season maximum when `rate` storms a season pass the threshold, by GP excesses. Holds above the threshold."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log_rate = np.log(rate)
        location = np.add(threshold, np.multiply(scale, from_gumbel(log_rate, shape)))
        return GEV(location, np.multiply(scale, np.exp(np.multiply(shape, log_rate))), np.asarray(shape))
