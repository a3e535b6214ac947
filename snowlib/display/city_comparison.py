"""Cities side by side, from what their summaries kept."""

from statistics import mode
from typing import Any

import numpy as np
import pandas as pd

from snowlib.display import sentences, words
from snowlib.display.figure import GREY, Figure, legend, new_figure, series, short
from snowlib.display.table import Format, Table, crossed, table
from snowlib.records import units

Found = dict[str, Any]
LIMITS = ["estimate", "lower", "upper"]


def in_one_unit(found: dict[str, Found]) -> list[Found]:
    """The cities that have levels, in the unit that most of them use, each under a title of its own."""
    fitted = {name: city for name, city in found.items() if "levels" in city}
    titles, cities = [city["title"] for city in fitted.values()], []
    for name, city in fitted.items():
        unit = mode(other["unit"] for other in fitted.values())
        factor, levels = units.factor(city["unit"], unit), pd.DataFrame(city["levels"])
        levels[LIMITS] = levels[LIMITS].astype(float).fillna(np.inf) * factor
        title = city["title"] + f" [{name}]" * (titles.count(city["title"]) > 1) + " (simulated)" * city["simulated"]
        trend = np.array(city["trend"], float) * factor
        cities.append(city | {"name": name, "title": title, "unit": unit, "levels": levels, "trend": trend})
    return cities


def change(city: Found) -> str:
    """A city's trend in a few words."""
    verdict = sentences.direction(city["trend"][0], 1.0 if city["trend_p"] is None else city["trend_p"])
    if not city["spread"]:
        return verdict
    spread = f"spread {'widening' if city['spread'] > 0 else 'narrowing'}"
    return spread if verdict in ("no clear change", "not fitted") else f"{verdict}, {spread}"


def _rows(cities: list[Found], panels: int) -> Any:
    canvas, axes = new_figure(panels, height=1.0 + 0.5 * len(cities), sharey=True)
    axes[0].set_yticks(range(len(cities)), [short(city["title"], 26) for city in cities])
    axes[0].set_ylim(len(cities) - 0.5, -0.5)
    for panel in axes:
        panel.grid(axis="y", visible=False)
    return canvas, axes


def levels_figure(cities: list[Found]) -> Figure:
    """The 10- and 100-year storms, with their intervals."""
    canvas, (axes,) = _rows(cities, 1)
    for position, period in enumerate((10, 100)):
        own = pd.concat([city["levels"][city["levels"]["period"] == period] for city in cities])
        y, edge = np.arange(len(cities)) + 0.3 * position - 0.15, 4 * own["estimate"].max()
        axes.hlines(y, own["lower"], own["upper"].clip(upper=edge), series(position)["color"], linewidth=2.5, alpha=0.6)
        axes.plot(own["estimate"], y, linestyle="", markersize=7, label=f"{period}-year storm", **series(position))
    axes.set(xlabel=f"Storm total ({cities[0]['unit']})", xlim=(0, min(edge, 1.04 * own["upper"].max())))
    legend(canvas)
    caption = "The storm that a winter brings with a chance of one in 10, and of one in 100, with 95% intervals."
    alt = f"Levels and intervals for {words.listing(city['title'] for city in cities)}. {ranking(cities)}"
    return Figure(canvas, caption, alt)


def levels_table(cities: list[Found]) -> Table:
    """Each city's levels."""
    data = pd.concat([city["levels"].assign(city=city["title"]) for city in cities])[
        ["city", "station", "period", *LIMITS]
    ]
    data["text"] = [words.amount_with_limits(row) for row in data.itertuples()]
    data["level"] = [f"{period}-year ({cities[0]['unit']})" for period in data["period"]]
    cut = [f"{city['title']} uses {city['storm_days']}-day totals." for city in cities if city["storm_days"]]
    note = " ".join(["In brackets: 95% intervals.", *cut])
    return crossed(data, {"city": "City", "station": "Station"}, "level", "Return levels in each city.", note=note)


def ranking(cities: list[Found]) -> str:
    """Which city's 100-year storm is the largest, and whether that is clear."""
    rows = sorted(((city["levels"].iloc[-1], city["title"]) for city in cities), key=lambda pair: -pair[0].estimate)
    (top, title), unit = rows[0], cities[0]["unit"]
    close = [other for row, other in rows[1:] if row.upper >= top.lower]
    verdict = (
        f" Its interval overlaps that of {words.listing(close)}." if close else " No other interval overlaps its own."
    )
    return f"{title} has the largest 100-year storm, {top.estimate:.1f} {unit}." + verdict * (len(rows) > 1)


def headline_table(cities: list[Found], found: dict[str, Found]) -> Table:
    """For the front page: two levels and the trend of each city, in its own unit, with a link to its summary."""
    rows, notes = [], []
    for city in cities:
        notes.append("{}: {}, seasons {} to {}.".format(city["title"], city["levels"]["station"][0], *city["seasons"]))
        notes += [f"It uses {city['storm_days']}-day totals."] * bool(city["storm_days"])
        own = found[city["name"]]
        levels = pd.DataFrame(own["levels"]).set_index("period").astype(dict.fromkeys(LIMITS, float)).fillna(np.inf)
        amounts = [
            f"{max(levels.at[k, 'estimate'], 0):.1f} {own['unit']} ({words.amount_span(levels.loc[k])})"
            for k in (10, 100)
        ]
        rows.append((city["title"], *amounts, change(city).capitalize()))
    cells = pd.DataFrame(rows, columns=["City", "10-year storm", "100-year storm", "Is it rising?"])
    links = {city["title"]: f"{city['name']}/summary" for city in cities}
    return Table(
        cells,
        "The 10- and 100-year storms of each city.",
        cells,
        f"In brackets: 95% intervals. {' '.join(notes)}",
        links=links,
    )


def parameters_figure(cities: list[Found]) -> Figure:
    """Trends and shapes, with 95% intervals from Smith's errors."""
    canvas, panels = _rows(cities, 2)
    labels = {"trend": f"Trend ({cities[0]['unit']} per decade)", "shape": "Shape ξ"}
    for axes, (key, label) in zip(panels, labels.items(), strict=True):
        estimate, error = np.array([city[key] for city in cities], float).T
        axes.axvline(0, color=GREY, linewidth=1)
        axes.errorbar(estimate, range(len(cities)), xerr=1.96 * error, linestyle="", **series(0))
        axes.set_xlabel(label)
    alt = "Two panels of estimates with intervals, a row for each city; the table below has the numbers."
    return Figure(canvas, "Trends and tails, with 95% intervals from Smith's standard errors.", alt)


def parameters_table(cities: list[Found]) -> Table:
    """The same in numbers."""
    data = pd.DataFrame(
        {
            "city": city["title"],
            "seasons": "{} to {} ({})".format(*city["seasons"]),
            "trend": words.with_errors(*city["trend"], digits=2),
            "verdict": change(city),
            "shape": words.with_errors(*np.array(city["shape"], float), digits=2),
        }
        for city in cities
    )
    names = ["City", "Seasons (usable)", f"Trend ({cities[0]['unit']}/decade)", "Verdict", "Shape ξ"]
    columns: dict[str, tuple[str, Format]] = {key: (name, None) for key, name in zip(data, names, strict=True)}
    note = "In brackets: Smith's standard errors. A verdict comes from a test, which now and then raises a false alarm."
    return table(data, "Trends and tails.", columns, note=note)
