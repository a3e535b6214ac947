"""A fitted model, and the questions that it answers with intervals."""

from typing import Any, ClassVar

import pandas as pd
from numpy.typing import ArrayLike

from snowlib.inference.estimate import Estimate, Year
from snowlib.inference.resampling import Seed
from snowlib.inference.uncertainty import DEFAULT_METHOD, Uncertainty, prepare


class Fit(Estimate):
    """A fitted model of extremes. `fit_gev` and `fit_gp` make one."""

    _paper_scheme: ClassVar[str] = "stations"

    def uncertainty(
        self,
        method: str = DEFAULT_METHOD,
        *,
        scheme: str = "seasons",
        confidence: float = 0.95,
        replicates: int = 10_000,
        rng: Seed = None,
        threads: int | None = None,
    ) -> Uncertainty:
        """Prepare intervals once, to ask several questions of the same replicates.

        Parameters
        ----------
        method
            ``"bca"``, ``"percentile"``, ``"delta"``, or ``"paper"`` for the procedure of Lee and Lee (2020), which
            brings its own scheme and is too narrow when stations are close together.
        scheme
            What is resampled: whole ``"seasons"``; each of the ``"stations"`` on its own; or each station's
            observations in moving ``"blocks"`` of 50.
        confidence
            The intended coverage.
        replicates
            The size of the bootstrap.
        rng
            A seed or a NumPy generator. A seed gives the same result on any number of threads.
        threads
            How many to use; all cores by default.
        """
        scheme = self._paper_scheme if method == "paper" else scheme
        return prepare(self, method, scheme, confidence, replicates, rng, threads)

    def return_levels(self, periods: ArrayLike = (25, 50, 75, 100), *, year: Year = None, **how: Any) -> pd.DataFrame:
        """The amounts that a season passes with probability 1/period, with intervals.

        Parameters
        ----------
        periods
            Return periods in years.
        year
            With a trend, the season that the levels refer to: the record's last by default. ``"ahead"`` reads the
            K-year level K years after the record ends, as Lee and Lee do.
        **how
            The arguments of `uncertainty`: ``method``, ``replicates``, ``rng`` and so on.

        Returns
        -------
        DataFrame
            station, period, estimate, lower, upper and, with a trend, year. ``attrs`` holds the method and the
            number of failed replicates.
        """
        return self.uncertainty(**how).return_levels(periods, year=year)
