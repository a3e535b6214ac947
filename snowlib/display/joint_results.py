"""Figures and tables for extremes at several places at once."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from snowlib.display import words
from snowlib.display.figure import BLUE, GREY, INK, PALE, Figure, legend, line, log_axis, new_figure, series, short
from snowlib.display.table import Format, Table, crossed, table

NAMES = {
    "smith": "Smith",
    "schlather": "Schlather",
    "geometric-gaussian": "Geometric Gaussian",
    "brown-resnick": "Brown–Resnick",
    "extremal-t": "Extremal-t",
}
SYMBOLS = {
    "dependence": "Dependence",
    "location": "μ",
    "location:x": "Slope of μ in x",
    "location:y": "Slope of μ in y",
    "scale": "σ",
    "scale:x": "Slope of σ in x",
    "scale:y": "Slope of σ in y",
    "shape": "ξ",
}


def together_table(chances: pd.DataFrame, unit: str) -> Table:
    """The result of `risk.together`."""
    data = chances.assign(
        text=[
            "{} ({} to {})".format(*(words.percent(p, 1) if p >= 0.0005 else "under 0.1%" for p in row))
            for row in chances[["estimate", "lower", "upper"]].to_numpy()
        ],
        question=chances["event"].map({"any": "At any station", "all": "At every station"}),
        level=[f"Over {amount:g} {unit}" for amount in chances["amount"]],
    )
    note = (
        "In brackets: the middle 95% of a bootstrap over winters, which tends to be too narrow for rare amounts. "
        f"Failed replicates: {chances.attrs['failed']}."
    )
    return crossed(data, {"question": "In one winter"}, "level", "The chance of a storm above an amount.", note=note)


def fields_figure(fields: Mapping[str, np.ndarray], size: float) -> Figure:
    """Square fields on the Gumbel scale."""
    canvas, panels = new_figure(len(fields), 3, 2.1, sharex=True, sharey=True)
    for axes, (name, field) in zip(panels, fields.items(), strict=True):
        picture = axes.imshow(
            field, origin="lower", extent=(0, size, 0, size), vmin=-1.5, vmax=3.5, interpolation="bilinear"
        )
        axes.set_title(NAMES[name])
        axes.grid(False)
    canvas.colorbar(picture, ax=panels, label="Season maximum (Gumbel scale)", shrink=0.8, extend="both")
    canvas.supxlabel("Distance (km)")
    alt = "Five simulated fields. Smith's is made of smooth round hills, and the others are rough."
    return Figure(canvas, "One simulated season of each process.", alt)


def efficiency_table(results: pd.DataFrame, printed: Mapping[str, list[float]] | None) -> Table:
    """The result of `efficiency.summarise`, for one setting of each model."""
    data = results.sort_values("parameter", key=lambda names: names.map(list(SYMBOLS).index), kind="stable")
    rows = []
    for row in data.itertuples():
        names = {"model": NAMES[row.model], "parameter": SYMBOLS[row.parameter]}
        theirs = printed[row.model][list(SYMBOLS).index(row.parameter)] if printed else np.nan
        for label, value, error in [
            ("MSE ratio (%)", 100 * row.efficiency, 100 * row.efficiency_error),
            *[("Printed", theirs, np.nan)] * bool(printed),
            ("Coverage (%)", 100 * row.coverage, 100 * row.coverage_error),
        ]:
            rows.append(
                names
                | {"score": label, "value": value, "error": error, "text": words.with_errors(value, error, digits=0)}
            )
    caption = "Relative efficiency, and coverage. A slice of the paper's Table 1."
    failed = results.groupby("model")["failed"].max().sum()
    note = f"In brackets: Monte Carlo errors. Data sets with a failed fit: {failed}."
    long = pd.DataFrame(rows).sort_values(
        "model", key=lambda names: names.map(list(NAMES.values()).index), kind="stable"
    )
    return crossed(long, {"model": "Process", "parameter": "Parameter"}, "score", caption, note=note)


def ratio_figure(ratios: pd.DataFrame) -> Figure:
    """Stations by parameters: one method's standard error over another's."""
    canvas, (axes,) = new_figure(height=2.5)
    axes.boxplot(
        ratios.to_numpy(),
        tick_labels=list(ratios),
        orientation="horizontal",
        medianprops={"color": BLUE, "linewidth": 2},
    )
    axes.axvline(1, color=INK, linewidth=1)
    axes.invert_yaxis()
    axes.set(xlabel="Standard error in two steps, over that from maxima alone", xlim=(0, None))
    alt = "Box plots with medians of " + words.listing(
        f"{value:.2f} for {name}" for name, value in ratios.median().items()
    )
    return Figure(canvas, "What the daily values gain, over all stations.", alt + ".")


def ranking_table(ranking: pd.DataFrame) -> Table:
    """The result of `rank_models`."""
    data = ranking.assign(gap=ranking["clic"] - ranking["clic"].min())
    columns: dict[str, tuple[str, Format]] = {
        "gap": ("CLIC above the best", 1),
        "model": ("Process", NAMES.__getitem__),
        "correlation": ("Correlation", lambda name: name.replace("whittle-matern", "Whittle–Matérn").title()),
        "distance": ("Distance", str.capitalize),
        "range": ("Range (km)", 0),
    }
    return table(
        data,
        f"The {len(data)} processes, best first.",
        columns,
        stubs=0,
        note="A dash marks a fit with no optimum." * bool(data["gap"].isna().any()),
    )


def coefficients_figure(pairs: pd.DataFrame) -> Figure:
    """The result of `pair_coefficients`."""
    canvas, panels = new_figure(2, sharey=True)
    pairs = pairs.sort_values("distance")
    bins = pairs.groupby(np.arange(len(pairs)) * min(20, len(pairs)) // len(pairs)).mean()
    for axes, (key, title) in zip(panels, {"madogram": "Madogram", "cfg": "CFG"}.items(), strict=True):
        axes.plot(pairs["distance"], pairs[key], ".", color=PALE, markersize=3, label="Pair")
        axes.plot(bins["distance"], bins[key], linestyle="", label="Mean of a bin", **series(1))
        axes.plot(pairs["distance"], pairs["fitted"], color=BLUE, label="Fitted")
        axes.set(title=title, xlabel="Distance (km)")
    panels[0].set(ylabel="Extremal coefficient", ylim=(1, None))
    legend(canvas)
    alt = f"Extremal coefficients of {len(pairs)} pairs against distance, by two estimators, with the fitted curve."
    return Figure(canvas, "How dependence fades: 1 is complete dependence, and 2 is independence.", alt)


def subsets_figure(curves: pd.DataFrame) -> Figure:
    """The result of `subset_maxima`."""
    canvas, panels = new_figure(curves["subset"].nunique(), height=2.3)
    for axes, (name, own) in zip(panels, curves.groupby("subset", sort=False), strict=True):
        axes.fill_between(
            own["expected"], own["least"], own["most"], color=BLUE, alpha=0.12, lw=0, label="95% of whole curves"
        )
        axes.fill_between(
            own["expected"], own["lower"], own["upper"], color=BLUE, alpha=0.25, lw=0, label="95% pointwise"
        )
        axes.plot(own["expected"], own["expected"], color=GREY, linewidth=1)
        axes.plot(own["expected"], own["observed"], ".", color=INK, markersize=4)
        axes.set_title(str(name))
    canvas.supxlabel("Model (Gumbel scale)")
    canvas.supylabel("Observed")
    legend(canvas)
    return Figure(
        canvas,
        "The largest value in each group of stations, against the process.",
        "Quantile plots with two bands each.",
    )


def levels_table(levels: Mapping[str, pd.DataFrame], covariate: str, period: int, unit: str) -> Table:
    """The results of `joint_levels` by each method."""
    data = pd.concat([own.assign(method=name) for name, own in levels.items()]).sort_values("value", kind="stable")
    data["text"] = [words.with_limits(row.estimate, row.lower, row.upper) for row in data.itertuples()]
    data["value"] = [f"{value:g}".replace("-", "−") for value in data["value"]]
    caption = f"Joint {period}-year levels ({unit}), with 95% intervals. The counterpart of the paper's Table 2."
    return crossed(data, {"value": covariate, "pair": "Pair"}, "method", caption)


def printed_levels_table(printed: Mapping[str, list[float]]) -> Table:
    """The paper's Table 2."""
    cases = [(method, value) for method in ("Maxima alone", "Two steps") for value in ("−1", "−0.15", "1")]
    rows = [
        {
            "value": value,
            "pair": pair,
            "method": method,
            "lower": lower,
            "upper": upper,
            "text": words.span(lower, upper, 2),
        }
        for k, (method, value) in enumerate(cases)
        for pair, own in printed.items()
        for lower, upper in [own[2 * k : 2 * k + 2]]
    ]
    caption = "As printed in the paper: 95% intervals of the joint 50-year level (cm)."
    return crossed(pd.DataFrame(rows), {"value": "SOI", "pair": "Pair"}, "method", caption)


def contours_figure(draws: Mapping[str, pd.DataFrame], period: int, unit: str) -> Figure:
    """For each method and pair of stations: the regions that hold 50, 75, 90 and 95% of the draws."""
    from scipy.stats import gaussian_kde  # slow to load, and every city's chapters import this module

    pairs = list(combinations(next(iter(draws.values())).columns, 2))
    canvas, panels = new_figure(len(draws) * len(pairs), len(pairs), 2.3, sharex=True, sharey=True)
    logs = {name: np.log(own[(own > 0).all(axis=1)]) for name, own in draws.items()}
    low, high = np.quantile(pd.concat(logs.values()), [0.0005, 0.997]) + [-0.2, 0.1]
    grid = np.mgrid[low:high:60j, low:high:60j]
    cases = [(k, name, pair) for k, name in enumerate(logs) for pair in pairs]
    for axes, (k, name, pair) in zip(panels, cases, strict=True):
        density = gaussian_kde(points := logs[name][list(pair)].to_numpy().T)
        heights = np.quantile(density(points), [0.05, 0.1, 0.25, 0.5])
        axes.contour(
            *np.exp(grid), density(grid.reshape(2, -1)).reshape(60, 60), heights, colors=line(k)["color"], linewidths=1
        )
        axes.set(title=name, xlabel=f"{short(pair[0], 16)} ({unit})", ylabel=f"{short(pair[1], 16)} ({unit})")
        for which in "xy":
            log_axis(axes, [float(f"{tick:.1g}") for tick in np.exp(np.linspace(low + 0.2, high - 0.2, 3))], which)
    caption = (
        f"The largest day in {period} seasons, at each pair: the regions that hold 50, 75, 90 and 95% of the draws, on "
        "log scales. The counterpart of the paper's Figure 3."
    )
    return Figure(canvas, caption, f"Nested contours for each pair of stations, by {words.listing(draws)}.")
