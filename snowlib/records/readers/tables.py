"""Tables that are not snowfall: covariates by season, sites and grid cells."""

from pathlib import Path

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records.readers import dates, headings, sources, workbook
from snowlib.records.readers.delimited import read_delimited
from snowlib.records.readers.encoding import as_utf8
from snowlib.records.readers.grid import Grid

_ABSENT = {"", "na", "nan", "n/a", "m", "null", "-9999", "-9999.0", "-999"}


def read_table(path: Path, text: tuple[str, ...] = ()) -> pd.DataFrame:
    """A table with a header, indexed by line. Its columns are numbers, except those that `text` names and those
    with no number in them."""
    content = next(sources.contents([path]))
    if content.data.startswith(workbook.SIGNATURES):
        grid = next(workbook.read_workbook(content.data, content.name), None)
    else:
        grid = read_delimited(as_utf8(content.data)[0], content.name)
    if grid is None or grid.unnamed:
        raise InputError(f"{path.name}: needs a header, and rows of numbers below it.")
    grid = grid.rows(np.any([grid.map(name, bool, bool) for name in grid.cells], axis=0))
    columns = {name: _column(grid, name, name.lower() in text) for name in grid.cells}
    return pd.DataFrame(columns, index=grid.cells.index).rename(columns=lambda n: n.lower() if n.lower() in text else n)


def _column(grid: Grid, name: str, as_text: bool) -> np.ndarray:
    cells = pd.Series(grid.texts(name), dtype=object)
    absent = cells.str.lower().isin(_ABSENT).to_numpy()
    numbers = pd.to_numeric(cells.str.replace(",", ".").str.replace("−", "-").mask(absent), errors="coerce").to_numpy(
        float
    )
    if as_text or (np.isnan(numbers).all() and not absent.all()):
        return cells.to_numpy()[grid.codes(name)]
    if (wrong := (~np.isfinite(numbers) & ~absent)[grid.codes(name)]).any():
        raise grid.error(wrong, name, f"in column '{name}' is not a number. Correct it, or leave the cell empty.")
    return numbers[grid.codes(name)]


def read_by_season(path: Path) -> pd.DataFrame:
    """A table indexed by its column of seasons."""
    table = read_table(path, ("season", "year", "winter"))
    if (column := headings.roles(list(table)).get("year")) is None:
        raise InputError(f"{path.name}: needs a column headed 'season'. It has: {', '.join(table)}.")
    seasons = table.pop(column).astype(str).map(dates.season_of)
    for wrong, problem in [
        (seasons == dates.NONE, "has no season such as 1999"),
        (seasons.duplicated(), "repeats a season"),
    ]:
        if wrong.any():
            raise InputError(f"{path.name}, line {wrong.idxmax()}: {problem}.")
    return table.set_axis(pd.Index(seasons, name="season")).sort_index()
