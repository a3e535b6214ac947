"""One long daily record, whose tail is fitted without a threshold."""

from functools import cached_property

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.report.study import Study


class TailStudy(Study):
    """A daily series, and the amount whose rarity is in question."""

    @cached_property
    def whole(self) -> pd.Series:
        """Every day on record."""
        daily, step = self.daily().daily, self.file.data.resolution
        assert daily is not None
        if daily.shape[1] > 1:
            raise InputError(f"{self.path.name}: this study takes one station, and its files have {daily.shape[1]}.")
        return daily.iloc[:, 0] if step is None else (daily.iloc[:, 0] / step).round() * step

    @cached_property
    def series(self) -> pd.Series:
        """The years that are fitted."""
        years = self.whole.index.year
        return self.whole[(years >= (self.analysis.first or 0)) & (years <= (self.analysis.last or 9999))]

    def _wet_quantile(self, share: float) -> float:
        wet = self.series[self.series > 0]
        if wet.empty:
            raise InputError(f"{self.path.name}: the years from 'first' to 'last' have no wet day.")
        return float(f"{np.quantile(wet, share):.3g}")

    @property
    def amount(self) -> float:
        """The file's, or the largest day on record."""
        return self.analysis.amount or float(self.whole.max())

    @property
    def threshold(self) -> float:
        """That of the threshold model."""
        return self.analysis.threshold or self._wet_quantile(0.93)

    @property
    def cuts(self) -> list[float]:
        """One spline is fitted to the days above each of these."""
        return sorted(set(self.analysis.above or [0.0, self._wet_quantile(0.4), self._wet_quantile(0.6)]))
