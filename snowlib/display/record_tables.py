"""Tables that describe a record."""

import pandas as pd

from snowlib.display import words
from snowlib.display.table import Format, Table, table
from snowlib.records.record import Record


def station_table(record: Record) -> Table:
    """Where each station is, and what it contributes."""
    maxima = record.season_maxima()
    data = record.stations.assign(seasons=maxima.count(), largest=maxima.max())
    data["span"] = [f"{own.index[0]} to {own.index[-1]}" if len(own := maxima[s].dropna()) else "" for s in maxima]
    columns: dict[str, tuple[str, Format]] = {"station": ("Station", None)}
    for name, heading, digits in [
        ("latitude", "Latitude (°)", 4),
        ("longitude", "Longitude (°)", 4),
        ("elevation", "Elevation (m)", 0),
    ]:
        if data[name].notna().any():
            columns[name] = (heading, digits)
    columns |= {"span": ("Seasons", None), "seasons": ("Usable", 0), "largest": (f"Largest ({record.unit})", 1)}
    ids = "; ".join(f"{name} {code}" for name, code in data["id"].items() if code and code != name)
    note = "A season is named by the year it starts in." + (f" Station ids: {ids}." if ids else "")
    return table(data.reset_index(), "The stations.", columns, note=note)


def missing_table(record: Record) -> Table:
    """Each station's missing days, in the months that count and in the others."""
    assert record.daily is not None
    daily = record.daily
    absent = daily.isna() & daily.ffill().notna() & daily.bfill().notna()
    counted = daily.index.month.isin(record.rule.months)
    data = pd.DataFrame({"winter": absent[counted].sum(), "other": absent[~counted].sum()})
    data["left_out"] = record.left_out()["station"].value_counts().reindex(data.index, fill_value=0)
    columns = {
        "station": ("Station", None),
        "winter": (f"Missing, {words.months(record.rule.months)}", 0),
        "other": ("Missing, other months", 0),
        "left_out": ("Seasons left out", 0),
    }
    caption = "Days with no value, between each station's first and last."
    return table(data.rename_axis("station").reset_index(), caption, columns)


def left_out_table(record: Record) -> Table:
    """The seasons that have data but are not used."""
    data = record.left_out()
    columns: dict[str, tuple[str, Format]] = {
        "station": ("Station", None),
        "season": ("Season", None),
        "missing": ("Winter days missing", words.percent),
        "largest": (f"Largest storm seen ({record.unit})", 1),
    }
    return table(data, f"The {words.count(len(data), 'season')} left out.", columns, stubs=2, folded=len(data) > 6)


def quality_table(record: Record) -> Table:
    """How many values each cleaning rule touched."""
    data = pd.DataFrame(record.quality.items(), columns=["rule", "values"])
    return table(
        data,
        "The rules of cleaning, and how many values each touched.",
        {"rule": ("Rule", None), "values": ("Values", 0)},
    )
