"""Tables that run across the page, turned into one row for each day."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records.readers import dates, headings
from snowlib.records.readers.grid import Grid, as_text


def lengthen(grid: Grid) -> Grid:
    """Melt columns that are days of the month, dates or years. Other tables come back as they are."""
    names = list(grid.cells)
    roles = headings.roles(names)
    days = {name: found[1] for name in names if (found := re.fullmatch(r"(?i)(?:day|d|value)?[ _]?(\d\d?)", name))}
    if len(days) >= 28 and "date" not in roles and "day" not in roles and "month" in roles:
        return _real_days(_melt(grid, days, "day"))
    years = {name: name for name in names if dates.season_of(name) != dates.NONE}
    if len(years) >= 3 and not {"date", "year"} & set(roles):
        melted = _melt(grid, years, "year")
        return _real_days(melted) if {"month", "day"} <= set(roles) else melted
    if len(dated := {name: name for name in names if dates.fields(name)}) >= 5:
        return _melt(grid, dated, "date")
    by_month = sum(name[:1].isalpha() and dates.month_of(name) > 0 for name in names) >= 5
    if "date" not in roles and "day" not in roles and (by_month or {"year", "month"} <= set(roles)):
        raise InputError(f"{grid.name}: holds months, not days. A storm cannot be told from a monthly total.")
    return grid


def _melt(grid: Grid, across: dict[str, str], role: str) -> Grid:
    count, others = len(grid.cells), [name for name in grid.cells if name not in across]
    roles = headings.roles(others)
    kept = {name: name for name in roles.values()}
    if others and not set(roles) & {"name", "id", "month"}:
        kept[others[0]] = "name"
    long = grid.cells[list(kept)].rename(columns=kept).iloc[np.tile(np.arange(count), len(across))].copy()
    long[role] = as_text(np.repeat(np.array(list(across.values()), object), count))
    long["value"] = as_text(grid.cells[list(across)].astype(object).to_numpy().ravel("F"))
    return replace(grid, cells=long, unnamed=False)


def calendar_days(grid: Grid, roles: dict[str, str]) -> np.ndarray:
    """Day numbers from separate columns of year, month and day."""
    year = grid.map(roles["year"], dates.season_of, np.int64)
    day = grid.map(roles["day"], lambda text: int(float(text)) if re.fullmatch(r"\d\d?(\.0+)?", text) else 0, np.int64)
    return dates.day_numbers(year, grid.map(roles["month"], dates.month_of, np.int64), day)


def _real_days(grid: Grid) -> Grid:
    """Without the cells that only pad a short month."""
    roles = headings.roles(list(grid.cells))
    if "year" not in roles:
        raise InputError(f"{grid.name}: has months and days but no column of years.")
    late = grid.map(roles["day"], lambda text: text in {"29", "30", "31"}, bool)
    padded = grid.rows(~late | (calendar_days(grid, roles) != dates.NONE))
    seasons = pd.Series(padded.texts(roles["year"])).str.contains(r"\d[-–/]\d")
    if seasons.any():
        raise InputError(f"{grid.name}: its days are listed by season, as in 1999-00. Give them calendar years.")
    return padded
