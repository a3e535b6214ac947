"""Tables and plots for the study of return-level maps."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from snowlib.display import words
from snowlib.display.figure import BLUE, GREY, INK, Figure, legend, line, log_axis, new_figure, series, short
from snowlib.display.table import Format, Table, crossed, table
from snowlib.models.distribution import GEV

SCORES = {"rmse": "RMSE", "mae": "MAE", "mpe": "Largest", "bias": "Bias"}
CASES = {"fitted": "Fitted", "held out": "Held out", "observed mean": "Held out, observed mean"}
PRINTED = "In brackets: as printed in the paper, for its own stations."


def gev_gallery(unit: str) -> Figure:
    """Densities and return levels as each parameter changes."""
    canvas, panels = new_figure(6, 3, 1.9, sharex="row", sharey="row")
    amounts, periods, base = np.linspace(0, 250, 200), np.geomspace(1.2, 200, 60), GEV(80, 25, 0.0)
    changes = {"location": ("μ", (50, 80, 110)), "scale": ("σ", (15, 25, 35)), "shape": ("ξ", (-0.25, 0, 0.25))}
    for top, bottom, (name, (symbol, values)) in zip(panels, panels[3:], changes.items(), strict=False):
        for position, value in enumerate(values):
            law = base._replace(**{name: value})
            top.plot(amounts, law.pdf(amounts), label=f"{symbol} = {value:g}".replace("-", "−"), **line(position))
            bottom.plot(periods, law.level(periods), **line(position))
        top.legend(fontsize=8, handlelength=1.4, borderaxespad=0)
        top.set_xlabel(f"Depth ({unit})")
        log_axis(bottom, [2, 10, 100])
        bottom.set_xlabel("Return period (years)")
    panels[0].set_ylabel(f"Density (per {unit})")
    panels[3].set_ylabel(f"Level ({unit})")
    caption = "What each parameter does, about μ = 80, σ = 25 and ξ = 0. The counterpart of the paper's Figure 1."
    return Figure(canvas, caption, "Densities and return levels: μ shifts them, σ widens them, and ξ bends the tail.")


def level_panels(levels: pd.DataFrame, maxima: pd.DataFrame, sites: pd.DataFrame, unit: str, caption: str) -> Figure:
    """For each station in `levels`: the level against the period, its band, and the observed maxima."""
    names = list(levels["station"].unique())
    canvas, panels = new_figure(len(names), 4 if len(names) > 6 else 2, 1.6 if len(names) > 6 else 2.2, sharex=True)
    for axes, name in zip(panels, names, strict=True):
        own, observed = levels[levels["station"] == name], np.sort(maxima[name].dropna())
        axes.fill_between(own["period"], own["lower"].clip(lower=0), own["upper"], color=BLUE, alpha=0.2, linewidth=0)
        axes.plot(own["period"], own["estimate"].clip(lower=0), color=BLUE)
        axes.plot(len(observed) / (np.arange(len(observed), 0, -1) - 0.5), observed, ".", color=INK, markersize=3)
        axes.set_title(f"{short(name, 17)}\n{sites.at[name, 'elevation']:,.0f} m", fontsize=8.5)
        log_axis(axes, [2, 10, 100])
    canvas.supxlabel("Return period (years)")
    canvas.supylabel(f"Depth ({unit})")
    return Figure(canvas, caption, f"Return-level curves with bands and observations at {words.listing(names)}.")


def quantile_panels(observed: pd.DataFrame, predicted: Mapping[str, pd.DataFrame], unit: str, caption: str) -> Figure:
    """For each station: its sorted maxima against each method's quantiles."""
    canvas, panels = new_figure(observed.shape[1], 2, 2.3)
    for axes, name in zip(panels, observed, strict=True):
        axes.axline((0, 0), slope=1, color=GREY, linewidth=1)
        for position, (label, own) in enumerate(predicted.items()):
            axes.plot(own[name], observed[name], linestyle="", markersize=3.5, label=label, **series(position))
        axes.set_title(short(name))
    canvas.supxlabel(f"Predicted ({unit})")
    canvas.supylabel(f"Observed ({unit})")
    legend(canvas)
    return Figure(canvas, caption, f"Quantile plots for {words.listing(observed)}; points on the diagonal fit.")


def dependence_table(ours: pd.DataFrame, printed: Mapping[str, list[float]] | None, unit: str) -> Table:
    """The result of `linear_dependence`."""
    headings = ["Least", "Greatest", "R², elevation", "Slope per km", "R², mean depth", f"Slope per {unit}"]
    labels = {"location": f"μ ({unit})", "scale": f"σ ({unit})", "shape": "ξ"}
    rows = []
    for name, own in ours.iterrows():
        for k, value in enumerate(own):
            digits = 3 if (name, k) == ("shape", 5) else 2 if name == "shape" or k in (2, 4, 5) else 0
            theirs = [printed[name][k]] if printed else []
            text = words.with_errors(value, *theirs, digits=digits)
            rows.append({"parameter": labels[name], "quantity": headings[k], "ours": value, "text": text})
    caption = "How the parameters depend on elevation and mean depth. The counterpart of the paper's Table 1."
    return crossed(pd.DataFrame(rows), {"parameter": "Parameter"}, "quantity", caption, note=PRINTED * bool(printed))


def scores_table(scores: pd.DataFrame, printed: Mapping[str, list[float]] | None, unit: str, caption: str) -> Table:
    """The result of `score_table`."""
    rows = []
    for case, (stations, label) in enumerate(CASES.items()):
        for row in scores[scores["stations"] == stations].itertuples():
            for k, (key, heading) in enumerate(SCORES.items()):
                theirs = (printed or {}).get(row.method, [])[4 * case + k :][:1]
                text = words.with_errors(getattr(row, key), *theirs, digits=1)
                score = {"score": f"{heading} ({unit})", "ours": getattr(row, key), "text": text}
                rows.append({"stations": label, "method": row.method, **score})
    note = PRINTED * bool(printed)
    return crossed(pd.DataFrame(rows), {"stations": "Stations", "method": "Method"}, "score", caption, note=note)


def tic_figure(search: pd.DataFrame) -> Figure:
    """The TIC of every smooth model, by what its scale depends on."""
    canvas, (axes,) = new_figure()
    extra = search["scale"].map(lambda own: next((k for k in ("mean_depth", "location") if k in own.variables), ""))
    gap = search["tic"] - search["tic"].min()
    for position, (key, label) in enumerate({"": "terrain only", "mean_depth": "mean depth", "location": "μ"}.items()):
        if (extra == key).any():
            axes.plot(
                gap.index[extra == key] + 1,
                gap[extra == key],
                linestyle="",
                markersize=3,
                label=f"σ uses {label}",
                **series(position),
            )
    plain = int((~search["location"].map(lambda own: "mean_depth" in own.variables)).sum())
    caption = "The TIC of each smooth model, above the lowest. The counterpart of the paper's Figure 6."
    if plain < len(search):
        axes.axvline(plain + 0.5, color=INK, linewidth=1)
        caption += " Right of the line, μ uses the mean depth."
    axes.set_yscale("symlog", linthresh=10)
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.set(xlabel="Model", ylabel="TIC less the lowest", ylim=(-1, None))
    legend(canvas)
    return Figure(canvas, caption, f"TIC of {len(search)} models, which spans {gap.max():,.0f}.")


def validation_table(results: pd.DataFrame, unit: str) -> Table:
    """The result of `cross_validate`: the mean of the repeats, and their range."""
    data = results.groupby(["mean", "method"], sort=False).agg(
        rmse=("rmse", "mean"),
        least=("rmse", "min"),
        most=("rmse", "max"),
        median=("median", "mean"),
        bias=("bias", "mean"),
    )
    data = data.reset_index().sort_values("mean", kind="stable")
    data["mean"] = data["mean"].str.capitalize()
    columns: dict[str, tuple[str, Format]] = {"mean": ("Mean depth", None)} if data["mean"].nunique() > 1 else {}
    columns |= {
        "method": ("Method", None),
        "rmse": (f"RMSE ({unit})", 1),
        "least": ("Least", 1),
        "most": ("Greatest", 1),
    }
    columns |= {"median": ("Median station", 1), "bias": (f"Bias ({unit})", 1)}
    repeats = words.count(results["repeat"].nunique(), "repeat")
    caption = f"Cross-validated scores: the mean of {repeats}, and the range of their RMSE."
    return table(
        data,
        caption,
        columns,
        stubs=data["mean"].nunique(),
        note="The median station is the middle one of the stations' own RMSEs.",
    )


def thinning_figure(results: pd.DataFrame, unit: str) -> Figure:
    """The RMSE against the number of stations fitted."""
    sources = list(results["mean"].unique())
    canvas, panels = new_figure(len(sources), sharey=True)
    sizes = sorted(results["size"].unique())
    for axes, source in zip(panels, sources, strict=True):
        for position, (method, own) in enumerate(results[results["mean"] == source].groupby("method", sort=False)):
            rmse, x = own.groupby("size")["rmse"], np.arange(len(sizes)) + 0.11 * (position - 2.5)
            axes.vlines(x, rmse.min(), rmse.max(), series(position)["color"], alpha=0.6)
            axes.plot(x, rmse.median(), linestyle="", label=method, **series(position))
        axes.set_xticks(range(len(sizes)), map(str, sizes))
        axes.set(xlabel="Stations fitted", title=f"Mean depth {source}" * (len(sources) > 1))
    panels[0].set(
        ylabel=f"RMSE ({unit})", ylim=(0, 1.3 * results.groupby(["mean", "method", "size"])["rmse"].median().max())
    )
    legend(canvas)
    caption = "The error at unseen stations as the network is thinned: the median of the repeats, and their range."
    return Figure(canvas, caption, f"RMSE of each method with {words.listing(sizes)} stations fitted.")
