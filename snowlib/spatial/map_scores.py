"""How well each way of mapping predicts stations that it has not seen."""

import contextlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from snowlib.errors import FitError
from snowlib.spatial.map_methods import INTERPOLATIONS, LINEAR, SMOOTH, Mapper
from snowlib.spatial.network import MIN_STATIONS, Network, scores

POINTWISE = "Each station alone"
DRAWS = 300  # sets of knots, where the whole search is repeated many times


def score_table(mapper: Mapper, held: Network, methods: Sequence[str], use_mean: bool) -> pd.DataFrame:
    """Scores by method and by stations: those fitted; those held out; and, with `use_mean`, those held out but with
    their observed mean depth in place of the kriged one."""
    fitted = mapper.network
    cases = {"fitted": (fitted, fitted.sites), "held out": (held, mapper.with_kriged_mean(held.sites))}
    cases |= {"observed mean": (held, held.sites)} if use_mean and held.has_mean else {}
    rows = []
    for method in methods:
        for name, (network, sites) in cases.items():
            law = network.pointwise if method == POINTWISE else mapper.predict(method, sites, use_mean)
            rows.append({"method": method, "stations": name, **scores(network.errors(law))})
    return pd.DataFrame(rows)


def _errors(network: Network, train: pd.Index, seed: int) -> dict[tuple[str, str], pd.DataFrame]:
    """Every choice is made again on the training stations, and the others are predicted."""
    mapper, test = Mapper(network.select(train), DRAWS, seed), network.select(network.sites.index.difference(train))
    cases = {"kriged": mapper.with_kriged_mean(test.sites)} | ({"observed": test.sites} if network.has_mean else {})
    errors: dict[tuple[str, str], pd.DataFrame] = {}
    for method in (*INTERPOLATIONS, SMOOTH, LINEAR):
        with contextlib.suppress(FitError):  # a method with no fit has no score in this repeat
            errors |= {(method, name): test.errors(mapper.predict(method, sites)) for name, sites in cases.items()}
    return errors


def _rows(parts: list[dict[tuple[str, str], pd.DataFrame]], **labels: int) -> list[dict[str, object]]:
    return [
        {**labels, "method": method, "mean": mean, **scores(pd.concat([part[method, mean] for part in parts], axis=1))}
        for method, mean in parts[0]
        if all((method, mean) in part for part in parts)
    ]


def cross_validate(network: Network, folds: int = 5, repeats: int = 3, seed: int = 1) -> pd.DataFrame:
    """Scores for each repeat, method, and source of the mean depth. Each repeat predicts every station once."""
    rng, stations, rows = np.random.default_rng(seed), network.sites.index, []
    for repeat in range(repeats):
        fold = rng.permutation(len(stations)) % folds
        rows += _rows([_errors(network, stations[fold != k], seed) for k in range(folds)], repeat=repeat)
    return pd.DataFrame(rows)


def thinned(network: Network, repeats: int = 5, seed: int = 1) -> pd.DataFrame:
    """The same scores when only a quarter, or a half, of the stations are fitted, drawn at random."""
    rng, stations, rows = np.random.default_rng(seed), network.sites.index, []
    for size in sorted({max(len(stations) // share, MIN_STATIONS - 5) for share in (4, 2)}):
        for repeat in range(repeats):
            rows += _rows(
                [_errors(network, stations[rng.permutation(len(stations))[:size]], seed)], size=size, repeat=repeat
            )
    return pd.DataFrame(rows)
