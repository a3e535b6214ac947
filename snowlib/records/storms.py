"""Daily values merged into storms."""

import numpy as np
import pandas as pd

from snowlib.records.seasons import SeasonRule


def merge_storms(daily: pd.DataFrame, rule: SeasonRule) -> pd.DataFrame:
    """One row for each run of consecutive days with snow. A day of zero or a missing day ends a run.

    A storm belongs to the season of its first day.
    """
    daily = daily.asfreq("D")
    tables = []
    for station in daily:
        values = daily[station].to_numpy(dtype=float)
        snowy = values > 0
        edges = np.diff(snowy.astype(np.int8), prepend=0, append=0)
        first, after = np.flatnonzero(edges == 1), np.flatnonzero(edges == -1)
        totals = np.add.reduceat(np.where(snowy, values, 0.0), first) if len(first) else np.empty(0)
        tables.append(storm_table(station, daily.index[first], after - first, totals, rule))
    return pd.concat(tables, ignore_index=True)


def storm_table(
    station: str, start: pd.DatetimeIndex, days: np.ndarray, totals: np.ndarray, rule: SeasonRule
) -> pd.DataFrame:
    """The one layout of a list of storms."""
    # Rounding makes 0.1 + 0.2 tie with 0.3, as it does on the observer's sheet.
    columns = {"season": rule.label(start), "start": start, "days": days, "total": np.round(totals, 9)}
    return pd.DataFrame({"station": pd.Series([station] * len(start), dtype=str), **columns})
