"""`snowlib fit`: the fit and the return levels of a record, as text or as JSON."""

import json
from typing import Any

import pandas as pd

from snowlib.inference.fit import Fit
from snowlib.inference.methods import METHODS


def _records(table: pd.DataFrame) -> Any:
    return json.loads(table.to_json(orient="records"))


def as_json(fit: Fit, levels: pd.DataFrame, unit: str, remarks: dict[str, list[str]]) -> str:
    """Everything, for a program to read."""
    content = {
        "unit": unit,
        "stations": fit.stations,
        "groups": fit.groups,
        "seasons": {"first": int(fit.seasons[0]), "last": int(fit.seasons[-1]), "count": len(fit.seasons)},
        "loglik": fit.loglik,
        "params": fit.params.to_dict(),
        "standard_errors": json.loads(fit.summary()["se"].to_json()),
        "return_levels": _records(levels),
        "interval": {key: value for key, value in levels.attrs.items() if key != "groups"},
        **remarks,
    }
    return json.dumps(content, indent=2)


def as_text(fit: Fit, levels: pd.DataFrame, unit: str) -> str:
    """The same, for a person."""
    how = levels.attrs
    summary = fit.summary().drop(columns="naive_se").rename(columns={"se": "standard error"})
    failed = f"; {how['failed']:,} of {how['replicates']:,} replicates failed" if how["replicates"] else ""
    return "\n".join(
        [
            f"GEV fit ({unit}): {fit.size} maxima, {len(fit.seasons)} seasons, {fit.seasons[0]} to {fit.seasons[-1]}",
            summary.to_string(float_format="{:.4f}".format),
            f"log-likelihood {fit.loglik:.4f}",
            "",
            f"Return levels ({unit}), with {how['confidence']:.0%} intervals by the {METHODS[how['method']]}{failed}",
            levels.to_string(index=False, float_format="{:.1f}".format),
        ]
    )
