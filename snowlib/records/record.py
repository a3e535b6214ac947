"""A snowfall record: daily values, a list of storms or season maxima, at one or more stations."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records import units
from snowlib.records.events import Events
from snowlib.records.evidence import Evidence
from snowlib.records.seasons import SeasonRule
from snowlib.records.storms import merge_storms

STATION_COLUMNS = ["id", "latitude", "longitude", "elevation"]


@dataclass(frozen=True, eq=False)
class Record:
    """Snowfall at one or more stations. `snowlib.read` makes one.

    Attributes
    ----------
    unit
        ``"in"``, ``"cm"`` or ``"mm"``.
    stations
        Indexed by name: id, latitude, longitude and elevation (m), NaN where unknown.
    daily
        Days by stations, NaN where missing; None if the source has no daily values.
    listed_storms
        The storms as the source lists them, where it has no daily values.
    listed_maxima
        The same for the season maxima.
    rule
        How days fall into seasons, and which seasons are usable.
    quality
        How many values each cleaning rule touched.
    notes
        What the reader inferred or noticed.
    storm_days
        None if a storm is a whole run of snowy days; see `totals`.
    measure
        ``"snowfall"``, ``"depth"`` on the ground, or that snow's ``"water"`` equivalent.
    evidence
        What else the files say of the same days, against which the values are screened.
    """

    unit: str
    stations: pd.DataFrame
    daily: pd.DataFrame | None = None
    listed_storms: pd.DataFrame | None = None
    listed_maxima: pd.DataFrame | None = None
    rule: SeasonRule = field(default_factory=SeasonRule)
    quality: dict[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    storm_days: int | None = None
    measure: str = "snowfall"
    evidence: Evidence = field(default_factory=Evidence)

    def __repr__(self) -> str:
        seasons = self.usable().index
        return f"Record({', '.join(self.stations.index)}; seasons {seasons[0]}–{seasons[-1]}; {self.unit})"

    @property
    def has_storms(self) -> bool:
        """Whether single storms are known, and not only each season's largest."""
        return self.daily is not None or self.listed_storms is not None

    def storms(self) -> pd.DataFrame:
        """Every storm, in usable seasons or not: station, season, start, days and total."""
        if self.daily is not None:
            return merge_storms(self.daily, self.rule, self.storm_days)
        if self.listed_storms is None:
            raise InputError("This record holds season maxima only. Storms and thresholds need daily values.")
        return self.listed_storms.copy()

    def totals(self, days: int | None) -> "Record":
        """The same record, with a storm measured as its largest total over so many consecutive days."""
        if days is not None and days not in range(1, 31):
            raise InputError(f"A storm's total is taken over 1 to 30 days, not {days}.")
        if days is not None and self.daily is None:
            raise InputError(f"{days}-day totals need daily values, and this record has none.")
        return replace(self, storm_days=days and int(days))

    def missing_share(self) -> pd.DataFrame:
        """Seasons by stations: the share of winter days with no value (0 or 1 without daily values)."""
        if self.daily is not None:
            return self.rule.missing_share(self.daily)
        assert self.listed_maxima is not None
        return self.listed_maxima.isna().astype(float)

    def usable(self) -> pd.DataFrame:
        """Seasons by stations: whether little enough is missing for the season to be used."""
        return self.missing_share() <= self.rule.max_missing + 1e-12

    def left_out(self) -> pd.DataFrame:
        """The seasons that have data but are not used: station, season, share missing and largest storm seen."""
        share = self.missing_share()
        partial = share.where(~self.usable() & (share < 1)).rename_axis(columns="station").unstack().dropna()
        table = partial.rename("missing").reset_index()
        largest = self._largest_storms()
        table["largest"] = [largest.at[row.season, row.station] for row in table.itertuples()]
        return table

    def season_maxima(self) -> pd.DataFrame:
        """Seasons by stations: the largest storm total; 0 for a winter without snow; NaN where unusable."""
        maxima = self._largest_storms().where(self.usable())
        maxima.attrs["unit"] = self.unit
        return maxima

    def _largest_storms(self) -> pd.DataFrame:
        if self.listed_maxima is not None:
            return self.listed_maxima
        largest = self.storms().groupby(["season", "station"])["total"].max().unstack()
        return largest.reindex_like(self.missing_share()).fillna(0.0).astype(float)

    def events(self) -> Events:
        """The storms of the usable seasons, as threshold models take them."""
        usable = self.usable()
        used = usable.index[usable.any(axis=1)]
        if used.empty:
            raise InputError("No season is complete enough to use.")
        usable = usable.loc[used[0] : used[-1], usable.any()]
        return Events.from_storms(self.storms(), usable, self.rule.start(used[0]))

    def between(self, first: int | None = None, last: int | None = None) -> "Record":
        """The part of the record from season `first` to season `last`, both included."""
        low, high = -np.inf if first is None else first, np.inf if last is None else last
        seasons = self.usable().index
        if not ((seasons >= low) & (seasons <= high)).any():
            raise InputError(f"The record's seasons, {seasons[0]} to {seasons[-1]}, are all outside those asked for.")
        daily, storms, maxima = self.daily, self.listed_storms, self.listed_maxima
        if daily is not None:
            label = self.rule.label(daily.index)
            daily = daily[(label >= low) & (label <= high)]
        if storms is not None:
            storms = storms[storms["season"].between(low, high)].reset_index(drop=True)
        if maxima is not None:
            maxima = maxima.loc[first:last]
        return replace(self, daily=daily, listed_storms=storms, listed_maxima=maxima)

    def select(self, stations: str | list[str]) -> "Record":
        """The record of one station, or of several in this order."""
        stations = [stations] if isinstance(stations, str) else list(stations)
        if unknown := [name for name in stations if name not in self.stations.index]:
            raise InputError(f"No station is called '{unknown[0]}'. The record has: {', '.join(self.stations.index)}.")
        storms = self.listed_storms
        return replace(
            self,
            stations=self.stations.loc[stations],
            daily=None if self.daily is None else self.daily[stations],
            listed_storms=None if storms is None else storms[storms["station"].isin(stations)],
            listed_maxima=None if self.listed_maxima is None else self.listed_maxima[stations],
        )

    def rename(self, names: dict[str, str]) -> "Record":
        """The same record with stations renamed, from old name to new."""
        self.select(list(names))
        stations, storms = self.stations.rename(index=names), self.listed_storms
        if not stations.index.is_unique:
            raise InputError(f"Two stations would both be called '{stations.index[stations.index.duplicated()][0]}'.")
        return replace(
            self,
            stations=stations,
            daily=None if self.daily is None else self.daily.rename(columns=names),
            listed_storms=None if storms is None else storms.replace({"station": names}),
            listed_maxima=None if self.listed_maxima is None else self.listed_maxima.rename(columns=names),
        )

    def to(self, unit: str) -> "Record":
        """The same record in another unit."""
        factor = units.factor(self.unit, unit)
        storms = self.listed_storms
        return replace(
            self,
            unit=unit,
            daily=None if self.daily is None else self.daily * factor,
            listed_storms=None if storms is None else storms.assign(total=storms["total"] * factor),
            listed_maxima=None if self.listed_maxima is None else self.listed_maxima * factor,
        )


def station_table(names: list[str]) -> pd.DataFrame:
    """A table of stations about which nothing is known but their names."""
    table = pd.DataFrame(np.nan, index=pd.Index(names, name="station"), columns=STATION_COLUMNS)
    return table.assign(id="")
