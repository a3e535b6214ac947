"""Checks of a two-step fit: of its margins, of its pairs, and beyond pairs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from snowlib.errors import FitError
from snowlib.inference.resampling import Seed
from snowlib.models.design import linear_predictors
from snowlib.models.distribution import GEV
from snowlib.spatial.margins import point_process
from snowlib.spatial.pairwise_model import madogram
from snowlib.spatial.two_step import SpatialFit

RIVALS = ("schlather", "geometric-gaussian"), ("exponential", "gaussian", "cauchy", "whittle-matern")
SIGMA2 = 9.0  # the paper holds the geometric Gaussian variance here


def _kolmogorov(reduced: np.ndarray) -> float:
    uniform = np.sort(np.exp(-np.exp(-reduced[~np.isnan(reduced)])))
    return float(np.abs(uniform - (np.arange(len(uniform)) + 0.5) / len(uniform)).max() + 0.5 / len(uniform))


def kolmogorov_smirnov(
    fit: SpatialFit, quantile: float, replicates: int, rng: Seed = None, by: str = "season"
) -> pd.DataFrame:
    """By station: the statistic of its maxima, and its p-value from daily values simulated and refitted."""
    margins, generator, rows = fit.model.margins, np.random.default_rng(rng), {}
    winters, beta = margins.winters, fit.model.split(fit.theta)[0]
    law, days = margins.law(beta), int((~np.isnan(winters.values)).sum(axis=2).max())
    for k, station in enumerate(winters.stations):
        own, designs = GEV(*np.array(law)[:, k, :, None]), [design[[k]] for design in margins.designs]
        seen, statistics = winters.exposure[[k]] > 0, []
        for _ in range(replicates):
            values = own.at_gumbel(-np.log(days * np.sort(generator.standard_exponential((seen.size, days)))))[None]
            made = replace(winters, values=np.where(seen[..., None], values, np.nan), exposure=seen * 1.0)
            try:
                refit = point_process(made, made.thresholds(quantile, by), designs, slice(None))[0].maximise(
                    margins.own(beta)[k]
                )
            except FitError:
                continue
            statistics.append(
                _kolmogorov(GEV(*linear_predictors(refit, [d[0] for d in designs])).gumbel(made.values[0, :, 0]))
            )
        observed = _kolmogorov(fit.dependence.gumbel[k])
        rows[station] = (
            observed,
            (1 + sum(s >= observed for s in statistics)) / (1 + len(statistics)),
            replicates - len(statistics),
        )
    return pd.DataFrame.from_dict(rows, "index", columns=["statistic", "p_value", "failed"])


def rank_models(fit: SpatialFit) -> pd.DataFrame:
    """The paper's 24 processes, best CLIC first. Without elevations, the 16 that need none."""
    heights = "elevation" in fit.sites and fit.sites["elevation"].notna().all()
    rows = []
    for model, correlation, distance in product(*RIVALS, ("isotropic", "anisotropic", "climate")[: 2 + heights]):
        fixed = {"sigma2": SIGMA2} if model == "geometric-gaussian" else {}
        fixed |= {"smooth": 1.0} if correlation in ("cauchy", "whittle-matern") else {}
        row = {"model": model, "correlation": correlation, "distance": distance}
        try:
            own = fit.with_dependence(**row, fixed=fixed)
            rows.append(row | {"clic": own.dependence.clic, "fit": own, **own.dependence.params})
        except (FitError, np.linalg.LinAlgError):
            rows.append(row | {"clic": np.nan})
    return pd.DataFrame(rows).sort_values("clic", kind="stable", ignore_index=True)


def pair_coefficients(fit: SpatialFit) -> pd.DataFrame:
    """Each pair's distance, and its extremal coefficient: fitted, by the madogram, and by CFG on ranks."""
    model, s = fit.model.dependence, fit.dependence.gumbel
    both = ~np.isnan(s[model.ends]).any(axis=1)
    rates = [pd.DataFrame(np.where(both, s[end], np.nan)) for end in model.ends.T]
    first, second = (-np.log(own.rank(axis=1).div(own.count(axis=1) + 1, axis=0)) for own in rates)
    cfg = np.exp(np.log(first).mean(axis=1) - np.log(np.minimum(first, second)).mean(axis=1))
    columns = {
        "distance": np.hypot(*model.lags[:, :2].T),
        "fitted": fit.dependence.process.extremal_coefficient(model.lags),
    }
    return pd.DataFrame(columns | {"madogram": madogram(s, model.ends), "cfg": cfg})


def subset_maxima(
    fit: SpatialFit, subsets: Mapping[str, Sequence[str]], replicates: int, rng: Seed = None
) -> pd.DataFrame:
    """For each subset of stations: its sorted maxima on the Gumbel scale, against simulations with the same gaps.

    ``lower`` and ``upper`` are pointwise 95% limits; ``least`` and ``most`` hold 95% of whole simulated curves.
    """
    s, tables = fit.dependence.gumbel.T, []
    fields = fit.dependence.process.gumbel_fields(
        fit.model.dependence.places, replicates * len(s), np.random.default_rng(rng)
    )
    records = np.where(np.isnan(s), -np.inf, np.vstack([s[None], fields.reshape(replicates, *s.shape)]))
    for name, stations in subsets.items():
        largest = records[:, :, [fit.position(station) for station in stations]].max(axis=2)
        curves = np.sort(largest[:, np.isfinite(largest[0])], axis=1)
        ranks = curves[1:].argsort(axis=0).argsort(axis=0)
        edge = int(np.quantile(np.minimum(ranks, replicates - 1 - ranks).min(axis=1), 0.05))
        least, most = np.sort(curves[1:], axis=0)[[edge, -1 - edge]]
        lower, expected, upper = np.quantile(curves[1:], [0.025, 0.5, 0.975], axis=0)
        limits = {"lower": lower, "upper": upper, "least": least, "most": most}
        tables.append(pd.DataFrame({"subset": name, "observed": curves[0], "expected": expected, **limits}))
    return pd.concat(tables, ignore_index=True)
