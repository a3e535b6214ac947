"""Files to records."""

from pathlib import Path

import pandas as pd

from snowlib.errors import InputError
from snowlib.records.readers.ghcn import parse_dly
from snowlib.records.readers.storm_list import read_storm_list
from snowlib.records.record import Record, station_table


def read(source: str | Path, units: str | None = None) -> Record:
    """Read a snowfall record from a GHCN .dly file, a list of storms in an R file, or a tidy CSV."""
    path = Path(source)
    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    if path.suffix.lower() in {".rda", ".rdata"}:
        return read_storm_list(path)
    if path.suffix.lower() == ".dly":
        rows = parse_dly(path.read_bytes(), "SNOW", path.name)
        daily = rows[rows["quality"] == ""].pivot(index="date", columns="id", values="value").asfreq("D")
        return Record("mm", station_table(list(daily)), daily=daily.rename_axis(columns=None))
    if units is None:
        raise InputError(f"{path.name} does not state its unit. Give units as in, cm or mm.")
    rows = pd.read_csv(path)
    names = list(rows["name"].unique())
    if "date" not in rows:
        maxima = rows.pivot(index="year", columns="name", values="ann_max_snowf")[names]
        return Record(units, station_table(names), listed_maxima=maxima.rename_axis(index="season", columns=None))
    daily = rows.assign(date=pd.to_datetime(rows["date"])).pivot(index="date", columns="name", values="snowf")
    stations = rows.groupby("name")[["station", "lat", "long", "elevation"]].last().loc[names]
    stations = stations.set_axis(["id", "latitude", "longitude", "elevation"], axis=1).rename_axis("station")
    return Record(units, stations, daily=daily[names].asfreq("D").rename_axis(columns=None))
