"""Finding stations in GHCN's list."""

import contextlib

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.files import write_whole
from snowlib.records import registry
from snowlib.records.geography import great_circle
from snowlib.records.readers.headings import plain
from snowlib.records.rfiles import read_r

LIST = "ghcn/ghcnd_stations.rda"
TEXT = ["id", "name", "state"]


def ghcn_stations() -> pd.DataFrame:
    """Every station: id, name, state, latitude, longitude and elevation (m). The R file is slow, so it is cached."""
    cached = registry.cache_folder() / f"stations-{registry.entry(LIST).sha256[:12]}.csv"
    if cached.is_file():
        return pd.read_csv(cached, keep_default_na=False, na_values={"elevation": ""})
    table = read_r(registry.fetch(LIST))["ghcnd_stations"].rename(columns=lambda name: str(name).lower())
    table = table[[*TEXT, "latitude", "longitude", "elevation"]].reset_index(drop=True)
    for column in TEXT:
        table[column] = table[column].fillna("").astype(str).str.strip()
    table["elevation"] = table["elevation"].where(table["elevation"] > -999)
    with contextlib.suppress(OSError):
        write_whole(cached, table.to_csv(index=False))
    return table


def position(text: str) -> tuple[float, float]:
    """Latitude and longitude from "LAT,LON"."""
    try:
        latitude, longitude = map(float, text.split(","))
    except ValueError:
        latitude = longitude = np.nan
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError(f"--near takes a latitude and a longitude in degrees, as in 42.9,-78.7, not '{text}'.")
    return latitude, longitude


def search(table: pd.DataFrame, text: str = "", near: tuple[float, float] | None = None) -> pd.DataFrame:
    """The stations that have all the words, nearest first. Without a position, long-running networks come first."""
    haystack = (table["name"] + " " + table["state"] + " " + table["id"]).str.lower().str.replace("'", "")
    for word in plain(text.replace("'", "")).split():
        table = table[haystack[table.index].str.contains(rf"\b{word}")]
    if near is not None:
        return table.assign(km=great_circle(table["latitude"], table["longitude"], *near).round(1)).sort_values("km")
    network = table["id"].str[2].map({"W": 0, "1": 2}).fillna(1)  # airports; the rest; volunteers since 1998
    return table.loc[network.sort_values(kind="stable").index]
