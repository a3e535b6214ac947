"""Daily values merged into storms."""

import numpy as np
import pandas as pd

from snowlib.records.seasons import SeasonRule


def merge_storms(daily: pd.DataFrame, rule: SeasonRule, window: int | None = None) -> pd.DataFrame:
    """One row for each run of consecutive days with snow. A day of zero or a missing day ends a run.

    With a `window`, a storm is the largest total over so many days, among windows that overlap. A storm belongs to
    the season of its first day.
    """
    daily, tables = daily.asfreq("D"), []
    for station in daily:
        values = np.nan_to_num(daily[station].to_numpy(dtype=float))
        first, days, totals = _runs(values) if window is None else _peaks(values, window)
        tables.append(storm_table(station, daily.index[first], days, totals, rule))
    return pd.concat(tables, ignore_index=True)


def _runs(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    edges = np.diff((values > 0).astype(np.int8), prepend=0, append=0)
    first, after = np.flatnonzero(edges == 1), np.flatnonzero(edges == -1)
    return first, after - first, np.add.reduceat(values, first) if len(first) else np.empty(0)


def _peaks(values: np.ndarray, window: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    ahead = np.lib.stride_tricks.sliding_window_view(np.r_[values, np.zeros(window - 1)], window)
    snowy = np.flatnonzero(values > 0)
    spell = np.cumsum(np.diff(snowy, prepend=-window - 1) > max(window - 1, 1))
    first = snowy[pd.Series(ahead[snowy].sum(axis=1).round(9)).groupby(spell).idxmax().to_numpy(int)]
    return first, window - np.argmax(ahead[first, ::-1] > 0, axis=1), ahead[first].sum(axis=1)


def storm_table(
    station: str, start: pd.DatetimeIndex, days: np.ndarray, totals: np.ndarray, rule: SeasonRule
) -> pd.DataFrame:
    """The one layout of a list of storms."""
    # Rounding makes 0.1 + 0.2 tie with 0.3, as it does on the observer's sheet.
    columns = {"season": rule.label(start), "start": start, "days": days, "total": np.round(totals, 9)}
    return pd.DataFrame({"station": pd.Series([station] * len(start), dtype=str), **columns})
