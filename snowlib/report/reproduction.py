"""Printed values beside ours, with a verdict on each."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from snowlib.records import registry
from snowlib.records.readers import read
from snowlib.records.record import Record
from snowlib.report import published
from snowlib.report.city import City
from snowlib.report.published import Printed, Published
from snowlib.report.refits import Refit

ESTIMATE = 0.01  # general-purpose optimisers stop about this far from the optimum
EXACT = 0.002  # log-likelihoods and formula-based errors, which hardly move near the optimum
BOOTSTRAP = 0.15  # relative: three Monte Carlo errors of a standard error from 200 replicates, quantreg's default
UNEXPLAINED = "The cause was not found."
COLUMNS = {1: ["estimate"], 2: ["estimate", "se"], 3: ["estimate", "naive_se", "se"]}


def tolerance(quantity: str, column: str, printed: str, bootstrapped: bool) -> float:
    """How far ours may lie from a printed value and still match. Never less than its rounding."""
    rounding = 0.5 * 10.0 ** -len(printed.partition(".")[2])
    if column != "estimate":
        return max(rounding, BOOTSTRAP * float(printed) if bootstrapped else EXACT)
    by_quantity = {"loglik": EXACT, "minus_loglik": EXACT, "aicc": 2 * EXACT, "latitude": 0.0, "longitude": 0.0}
    return max(rounding, by_quantity.get(quantity, ESTIMATE))


def authors_maxima(city: City) -> Record | None:
    """The maxima that the authors fitted, where they published them."""
    name = published.load(city).maxima
    return None if name is None else city.named(read(registry.fetch(name), units=city.file.data.units)).to(city.unit)


def reproduce(city: City, replicates: int = 10_000) -> pd.DataFrame:
    """A row for each printed number: where it stands, the text printed, ours, whether they match, and if not why.

    ``described`` is ours from the daily values, where ``ours`` is from the authors' own maxima. ``slip`` is what we
    get on repeating a suspected mistake.
    """
    source, theirs = published.load(city), authors_maxima(city)
    rows: list[dict[str, Any]] = []
    refits = {}
    for printed in source.printed:
        if (key := printed.recipe.model_dump_json()) not in refits:
            usual = Refit(city, city.study_period, printed.recipe, replicates)
            own = Refit(city, theirs, printed.recipe, replicates) if theirs and printed.recipe.own_maxima else None
            refits[key] = (own, usual) if own else (usual, None)
        rows += _rows(source, printed, *refits[key])
    return pd.DataFrame(rows)


def _rows(source: Published, printed: Printed, refit: Refit, described: Refit | None) -> Iterator[dict[str, Any]]:
    for key, entry in printed.values.items():
        texts = [entry] if isinstance(entry, str) else entry
        quantity, _, station = key.partition("@")
        for column, text in zip(COLUMNS[len(texts)], texts, strict=True):
            ours = refit.value(key, column)
            if text.startswith("<"):
                matches = ours < float(text[1:])
            else:
                matches = abs(ours - float(text)) <= tolerance(quantity, column, text, refit.is_bootstrapped(quantity))
            reason = printed.reasons.get(f"{key}.{column}", printed.reasons.get(key, printed.reason))
            yield {
                "table": printed.table,
                "column": printed.column,
                "kind": printed.recipe.kind,
                "quantity": quantity,
                "station": station,
                "statistic": column,
                "printed": text,
                "ours": ours,
                "matches": matches,
                "reason": "" if matches else source.reasons.get(reason or "", UNEXPLAINED),
                "slip": refit.value(printed.slips[key]) if key in printed.slips else np.nan,
                "described": described.value(key, column) if described else np.nan,
            }
