"""Tables of fitted models and of their return levels."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from snowlib.display import words
from snowlib.display.table import Format, Table, crossed, table
from snowlib.inference.fit import Fit
from snowlib.inference.gp import GPFit
from snowlib.inference.methods import METHODS

SYMBOLS = {
    "location": "Location μ ({unit})",
    "threshold": "Threshold u ({unit})",
    "trend": "Trend β ({unit}/decade)",
    "scale": "Scale σ ({unit})",
    "log_scale": "Log scale, log σ",
    "scale_trend": "Trend in log σ (a decade)",
    "shape": "Shape ξ",
    "extremal_index": "Extremal index θ",
    "rate": "Rate λ (a season)",
}
Row = dict[str, Any]


def _parameter_rows(fit: Fit, summary: pd.DataFrame, unit: str, by_station: tuple[str, ...]) -> Iterator[Row]:
    """Rows of a model's column. A parameter that belongs to a group stands at its first station."""
    groups, several = fit.model.groups, len(fit.stations) > 1
    for parameter in dict.fromkeys(name.partition("[")[0] for name in summary.index):
        label = (
            SYMBOLS[parameter].format(unit=unit)
            if parameter in SYMBOLS
            else parameter.replace(":", " per ", 1).capitalize()
        )
        for station in fit.stations if parameter in by_station else fit.stations[:1]:
            row = summary.loc[groups.name(parameter, station) if parameter in by_station else parameter]
            first = groups.first_member(station)
            text = words.with_errors(row["estimate"], row["naive_se"], row["se"]) if station == first else f"as {first}"
            yield {"parameter": label, "station": station * (several and parameter in by_station), "text": text, **row}


def _plain_row(label: str, value: float, digits: int = 3) -> Row:
    return {"parameter": label, "station": "", "text": words.number(value, digits).replace(",", ""), "estimate": value}


def _models(columns: Mapping[str, list[Row]], caption: str, note: str) -> Table:
    data = pd.DataFrame([{"model": name, **row} for name, rows in columns.items() for row in rows])
    rows = {"parameter": "Parameter"} | ({"station": "Station"} if data["station"].any() else {})
    return crossed(data, rows, "model", caption, note=note)


def _own_scale(fit: Fit) -> list[str]:
    return [name for name in ("scale", "log_scale") if any(own.startswith(f"{name}[") for own in fit.model.names)]


def gev_table(fits: Mapping[str, Fit], unit: str, caption: str) -> Table:
    """GEV models side by side."""
    columns = {
        name: [
            *_parameter_rows(fit, fit.summary(), unit, ("location", *_own_scale(fit))),
            *(_plain_row(*item) for item in [("Log-likelihood ℓ", fit.loglik), ("AICc", fit.aicc), ("TIC", fit.tic)]),
        ]
        for name, fit in fits.items()
    }
    return _models(
        columns, caption, "In brackets, two standard errors and not an interval: the naive one, then Smith's."
    )


def gp_table(fits: Mapping[str, tuple[GPFit, pd.Series, pd.DataFrame]], unit: str, caption: str) -> Table:
    """Threshold models side by side, each with its `threshold_errors` and its `extremal_index`."""
    columns, failed = {}, 0
    for name, (fit, errors, index) in fits.items():
        summary = pd.concat([fit.summary().drop(fit.model.groups.names("rate")), index[["estimate", "se"]]])
        summary.loc[errors.index, "se"] = errors
        rows = _parameter_rows(fit, summary, unit, ("threshold", "extremal_index"))
        columns[name] = [*rows, _plain_row("Exceedances", fit.size, 0), _plain_row("Log-likelihood ℓ", fit.loglik)]
        failed += errors.attrs["failed"]
    note = "In brackets: for u, β and θ a bootstrap standard error; otherwise the naive one, then Smith's."
    return _models(columns, caption, f"{note} Failed refits of a threshold: {failed:,}.")


def method_note(results: Mapping[str, pd.DataFrame]) -> str:
    """How the intervals in some result tables were made, and how many replicates failed."""
    ways: dict[str, list[int]] = {}
    for result in results.values():
        how = result.attrs
        text = f"{words.percent(how['confidence'])} intervals by the {METHODS[how['method']]}"
        text += ", resampling whole seasons" * (how["scheme"] == "seasons")
        text += f", {how['replicates']:,} replicates" if how["replicates"] else ""
        ways.setdefault(text, []).extend([how["failed"]] * bool(how["replicates"]))
    failures = {
        text: f" (failed: {', '.join(f'{n:,}' for n in failed)})" * any(failed) for text, failed in ways.items()
    }
    return "In brackets: " + "; ".join(text + failed for text, failed in failures.items()) + "."


def by_group(result: pd.DataFrame) -> pd.DataFrame:
    """A result with one station's rows for each group, named for the whole group."""
    names = {group[0]: words.listing(group, 4) for group in result.attrs["groups"]}
    kept = result[result["station"].isin(names)]
    return kept.assign(station=kept["station"].map(names))


def levels_table(results: Mapping[str, pd.DataFrame], unit: str, caption: str, note: str = "") -> Table:
    """Return levels from one or more models or methods, with a column for each period."""
    data = pd.concat([by_group(result).assign(model=name) for name, result in results.items()], ignore_index=True)
    data = data.sort_values("station", key=lambda names: pd.Series(pd.factorize(names)[0]), kind="stable")
    data["text"] = [words.amount_with_limits(row) for row in data.itertuples()]
    data["level"] = [f"{period:g}-year ({unit})" for period in data["period"]]
    rows = {"station": "Stations"} | ({"model": "Model"} if len(results) > 1 else {})
    return crossed(data, rows, "level", caption, note=f"{note} {method_note(results)}".strip())


def periods_table(amounts: pd.Series, periods: pd.DataFrame, unit: str, caption: str, note: str = "") -> Table:
    """A storm's total at each station, and its return period under each model (the columns of `periods`)."""
    data = periods.assign(amount=amounts).rename_axis("station").reset_index()
    columns: dict[str, tuple[str, Format]] = {"station": ("Station", None), "amount": (f"Storm ({unit})", 1)}
    return table(data, caption, columns | {name: (f"{name} (years)", words.years) for name in periods}, note=note)


def gamma_table(gamma: pd.DataFrame, unit: str, caption: str) -> Table:
    """The result of `gamma_comparison`."""
    columns: dict[str, tuple[str, Format]] = {
        "station": ("Station", None),
        "shape": ("Shape", 3),
        "rate": (f"Rate (per {unit})", 3),
        "storms": ("Storms a season", 1),
        "amount": (f"Storm ({unit})", 1),
        "period": ("Return period (years)", words.years),
    }
    return table(gamma.rename_axis("station").reset_index(), caption, columns)


def refit_table(changes: pd.DataFrame, unit: str, season: int, caption: str) -> Table:
    """Estimates without and with one season: model, quantity, without and with."""
    labels = {name: symbol.format(unit=unit) for name, symbol in SYMBOLS.items()}
    data = changes.assign(quantity=changes["quantity"].replace(labels), change=changes["with"] - changes["without"])
    columns: dict[str, tuple[str, Format]] = {
        "model": ("Model", None),
        "quantity": ("Quantity", None),
        "without": (f"Without season {season}", 3),
        "with": ("With it", 3),
        "change": ("Change", lambda value: words.number(value, 3, sign=True)),
    }
    return table(data, caption, columns, stubs=2)
