"""Tables of sites and of grid cells, with their positions in kilometres."""

from pathlib import Path

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records.geography import local_system, project
from snowlib.records.readers import headings
from snowlib.records.readers.tables import read_table

LABELS = ("station", "name", "id", "site")


def read_sites(path: Path) -> tuple[pd.DataFrame, str | None]:
    """Sites indexed by station, with x and y; and the projection, if the file has degrees."""
    table = _positions(path)
    if not (label := next((column for column in LABELS if column in table), None)):
        raise InputError(f"{path.name}: needs a column headed 'station'. It has: {', '.join(table)}.")
    system = None if _is_flat(table) else local_system(table["longitude"].dropna(), table["latitude"].dropna())
    return _projected(table.set_index(label), system), system


def read_cells(path: Path, system: str | None) -> pd.DataFrame:
    """The cells that have an x, a y and an elevation. `system` is the sites' projection."""
    table = _positions(path)
    if _is_flat(table) != (system is None):
        own, theirs = ("degrees", "x and y") if system is None else ("x and y", "degrees")
        raise InputError(f"{path.name}: has {own}, but the sites have {theirs}. Give both the same coordinates.")
    if "elevation" not in table:
        raise InputError(f"{path.name}: has no column 'elevation'.")
    return _projected(table, system)[["x", "y", "elevation"]].dropna().reset_index(drop=True)


def _positions(path: Path) -> pd.DataFrame:
    table = read_table(path, LABELS).rename(columns=str.lower)
    roles = headings.roles([column for column in table if column not in ("x", "y")])
    table = table.rename(columns={roles[role]: role for role in roles.keys() & {"latitude", "longitude", "elevation"}})
    if not (_is_flat(table) or {"longitude", "latitude"} <= set(table)):
        raise InputError(f"{path.name}: needs columns 'x' and 'y' in km, or 'longitude' and 'latitude'.")
    return table


def _is_flat(table: pd.DataFrame) -> bool:
    return {"x", "y"} <= set(table)


def _projected(table: pd.DataFrame, system: str | None) -> pd.DataFrame:
    if system is None:
        return table
    x, y = (np.where(np.isinf(km), np.nan, km) for km in project(table["longitude"], table["latitude"], system))
    return table.assign(x=x, y=y)
