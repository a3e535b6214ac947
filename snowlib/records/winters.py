"""Daily values at a network of stations, cut into seasons of a few months."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records.seasons import MIN_SEASONS, SeasonRule


@dataclass(frozen=True, eq=False)
class Winters:
    """`values` is stations by seasons by days, largest first, and NaN where missing. `exposure` is the share of each
    season that a station saw; 0 where too much is missing for it to count."""

    values: np.ndarray
    exposure: np.ndarray
    stations: pd.Index
    seasons: pd.Index

    @classmethod
    def of(cls, daily: pd.DataFrame, months: Sequence[int] | None = None, max_missing: float = 0.1) -> "Winters":
        """Seasons of these months, named by the year of the first; by default calendar years."""
        if (
            not isinstance(daily, pd.DataFrame)
            or not isinstance(daily.index, pd.DatetimeIndex)
            or not daily.index.is_unique
        ):
            raise InputError("The daily values must be a table of dates by stations, with each date once.")
        months = tuple(months or range(1, 13))
        rule = SeasonRule(months[0], months, max_missing)
        seen = 1 - rule.missing_share(daily)
        seen = seen.where(seen >= 1 - max_missing - 1e-12, 0.0)
        seen = seen[seen.any(axis=1)]
        if (counts := (seen > 0).sum()).min() < MIN_SEASONS:
            raise InputError(
                f"{counts.idxmin()} has {counts.min()} usable seasons, and needs {MIN_SEASONS}. Leave it out."
            )
        inside = daily[daily.index.month.isin(months)]
        label, values = rule.label(inside.index), np.full((*seen.T.shape, 31 * len(months)), np.nan)
        for place, season in enumerate(seen.index):
            own = inside[label == season].to_numpy(float).T
            values[:, place, : own.shape[1]] = own
        values[seen.T == 0] = np.nan
        return cls(-np.sort(-values), seen.to_numpy().T, seen.columns.map(str), seen.index)

    @cached_property
    def maxima(self) -> pd.DataFrame:
        """Seasons by stations."""
        return pd.DataFrame(self.values[:, :, 0].T, self.seasons, self.stations)

    def thresholds(self, quantile: float, by: str = "season") -> np.ndarray:
        """Stations by seasons: the sample quantile of each ``"season"``'s own days, or of all a ``"site"``'s days."""
        values = self.values if by == "season" else -np.sort(-self.values.reshape(len(self.values), 1, -1))
        place = np.maximum((~np.isnan(values)).sum(axis=2, keepdims=True) - 1, 0) * (1 - quantile)
        above, below = (np.take_along_axis(values, end(place).astype(int), 2) for end in (np.floor, np.ceil))
        return np.broadcast_to((above + (below - above) * (place % 1))[:, :, 0], self.exposure.shape)
