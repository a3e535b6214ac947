"""Figures that describe a record."""

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from snowlib.display import words
from snowlib.display.figure import BLUE, GREY, ORANGE, SKY, Figure, legend, new_figure, series, short
from snowlib.records.geography import great_circle
from snowlib.records.record import Record


def station_map(stations: pd.DataFrame) -> Figure:
    """The stations that have coordinates, on a plane with equal distances both ways."""
    placed = stations.dropna(subset=["latitude", "longitude"])
    squeeze = np.cos(np.radians(placed["latitude"].mean()))
    canvas, (axes,) = new_figure(height=3.4)
    axes.plot(placed["longitude"], placed["latitude"], "o", markersize=8)
    crowded = len(placed) > 8
    for name, row in placed.iterrows():
        label = str(stations.index.get_loc(name) + 1) if crowded else short(str(name))
        axes.annotate(label, (row["longitude"], row["latitude"]), (0, 7), textcoords="offset points", ha="center")
    axes.margins(0.25)
    axes.set_aspect(1 / max(squeeze, 0.05), adjustable="datalim")
    axes.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    north, east = placed["latitude"].to_numpy(), placed["longitude"].to_numpy()
    across = great_circle(north[:, None], east[:, None], north, east).max()
    caption = "Where the stations are." + (" Numbers are rows of the table of stations." if crowded else "")
    caption += f" The two farthest are {across:,.0f} km apart." if len(placed) > 1 else ""
    return Figure(canvas, caption, f"Map of {words.listing(placed.index)} by latitude and longitude.")


def completeness_figure(record: Record) -> Figure:
    """Which seasons each station contributes."""
    share, usable = record.missing_share(), record.usable()
    state = np.select([share == 0, usable, share < 1], [0, 1, 2], 3).T
    kinds = {"Complete": BLUE, "Small gaps, used": SKY, "Left out": ORANGE, "No data": "#E2E2E2"}
    canvas, (axes,) = new_figure(height=0.8 + 0.24 * len(state))
    edges, rows = np.r_[share.index, share.index[-1] + 1] - 0.5, np.arange(len(state) + 1) - 0.5
    colours = ListedColormap(list(kinds.values()))
    axes.pcolormesh(edges, rows, state, cmap=colours, vmin=-0.5, vmax=3.5, edgecolors="white", linewidth=0.6)
    axes.set_yticks(range(len(state)), [short(name, 22) for name in share])
    axes.invert_yaxis()
    axes.grid(False)
    axes.set_xlabel("Season")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    patches = [Patch(color=colour, label=label) for label, colour in kinds.items()]
    canvas.legend(handles=patches, loc="outside upper center", ncols=4)
    alt = f"A strip of seasons for each station; {usable.sum().sum()} of {usable.size} are usable."
    return Figure(canvas, "How complete each season is.", alt)


def storms_figure(record: Record) -> Figure:
    """Every storm over time, with the maxima that are fitted. Many stations share one panel."""
    storms, maxima = record.storms(), record.season_maxima().dropna(axis=1, how="all")
    panels = {name: [name] for name in maxima} if maxima.shape[1] <= 4 else {"All stations": list(maxima)}
    canvas, all_axes = new_figure(len(panels), 1, 1.45 if len(panels) > 2 else 2.4, sharex=True, sharey=True)
    for axes, (title, names) in zip(all_axes, panels.items(), strict=True):
        own = storms[storms["station"].isin(names)]
        axes.vlines(own["start"], 0, own["total"], color=GREY, alpha=0.6, linewidth=0.8, label="Storm")
        top = own.loc[own.groupby(["station", "season"])["total"].idxmax()]
        top = top[[pd.notna(maxima[row.station].get(row.season)) for row in top.itertuples()]]
        axes.plot(top["start"], top["total"], "o", color=BLUE, markersize=3.5, label="Largest of a usable season")
        axes.set_title(short(title, 60))
        axes.set_ylim(0, 1.08 * storms["total"].max())
    canvas.supylabel(f"Storm total ({record.unit})")
    legend(canvas)
    alt = f"Storm totals over time; the largest is {storms['total'].max():.1f} {record.unit}."
    return Figure(canvas, "Every storm in the record.", alt)


def maxima_figure(maxima: pd.DataFrame, unit: str) -> Figure:
    """Season maxima over time."""
    canvas, (axes,) = new_figure()
    for position, name in enumerate(maxima):
        style = (
            series(position) | {"label": short(name, 20)} if maxima.shape[1] <= 6 else {"color": GREY, "marker": "."}
        )
        axes.plot(maxima.index, maxima[name], linestyle="", markersize=4, **style)
    axes.set(xlabel="Season", ylabel=f"Largest storm ({unit})", ylim=(-0.02 * maxima.max().max(), None))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    if 1 < maxima.shape[1] <= 6:
        legend(canvas, 4 if maxima.shape[1] == 4 else 3)
    alt = f"Season maxima by year, from {maxima.min().min():.1f} to {maxima.max().max():.1f} {unit}."
    return Figure(canvas, f"The largest storm of each season{', at each station' * (maxima.shape[1] > 1)}.", alt)
