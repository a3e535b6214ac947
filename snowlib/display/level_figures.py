"""Figures of return levels."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from snowlib.display import words
from snowlib.display.figure import INK, Figure, legend, new_figure, series, short, some


def levels_figure(results: Mapping[str, pd.DataFrame], storm: pd.Series, unit: str, caption: str) -> Figure:
    """A panel for each station: the levels and intervals of each result, against the featured storm."""
    first = next(iter(results.values()))
    stations, periods = list(first["station"].unique()), first["period"].unique()
    shown = some(stations)
    canvas, panels = new_figure(len(shown), 3 if len(shown) in (3, 5, 6) else 2, 2.5, sharex=True, sharey=True)
    top = 3 * max(result["estimate"].max() for result in results.values())
    for axes, station in zip(panels, shown, strict=True):
        for position, (name, result) in enumerate(results.items()):
            own = result[result["station"] == station]
            x = np.arange(len(periods)) + 0.7 * ((position + 0.5) / len(results) - 0.5)
            axes.vlines(x, own["lower"].clip(lower=0), own["upper"].clip(upper=top), color=series(position)["color"])
            axes.plot(x, own["estimate"], linestyle="", label=name, **series(position))
        if station in storm:
            axes.axhline(storm[station], color=INK, linestyle="--", linewidth=1, label="Featured storm")
        axes.set_xticks(range(len(periods)), [f"{period:g}" for period in periods])
        axes.set_title(short(station, 20 if len(shown) > 1 else 60))
        axes.grid(axis="x", visible=False)
    canvas.supxlabel("Return period (years)")
    canvas.supylabel(f"Return level ({unit})")
    legend(canvas, 2 if len(results) == 3 else 3)
    caption += f" {len(shown)} of the {len(stations)} stations are drawn." if len(shown) < len(stations) else ""
    alt = (
        f"Return levels with intervals for {words.listing(results)}. For the first, the estimates run from "
        f"{words.span(first['estimate'].min(), first['estimate'].max())} {unit}."
    )
    return Figure(canvas, caption, alt)
