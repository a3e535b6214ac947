"""Choosing among nested GEV models, allowing for dependence within a season."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import block_diag, null_space
from scipy.special import chdtrc

from snowlib.errors import InputError
from snowlib.inference.gev import GEVFit

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class LikelihoodRatio:
    """The adjusted statistic, its degrees of freedom and p-value, and the statistic before adjustment."""

    statistic: float
    df: int
    p_value: float
    unadjusted: float


def likelihood_ratio_test(small: GEVFit, large: GEVFit) -> LikelihoodRatio:
    """Test a model against a larger one that contains it, as adjusted by Chandler and Bate (2007).

    The usual statistic is multiplied by the ratio of the Wald statistics from Smith's covariance and the naive one.
    That ratio is held to at most 1, because dependence adds no information.
    """
    constraints, embedded = _nesting(small, large)
    gap = constraints @ (large.theta - embedded)
    robust, naive = (gap @ np.linalg.solve(constraints @ c @ constraints.T, gap) for c in (large.sandwich, large.naive))
    unadjusted = max(2 * (large.loglik - small.loglik), 0.0)
    statistic = float(unadjusted * min(robust / naive, 1.0)) if naive > 0 else 0.0
    return LikelihoodRatio(statistic, len(gap), float(chdtrc(len(gap), statistic)), unadjusted)


def _nesting(small: GEVFit, large: GEVFit) -> tuple[np.ndarray, np.ndarray]:
    """The linear constraints that make the large model the small one, and the small one's optimum in its terms."""
    if not (isinstance(small, GEVFit) and isinstance(large, GEVFit)):
        raise InputError("Only fits with GEV parameters can be tested against each other.")
    rows, design = (large.model.station, large.model.year), large.model.design
    if not np.array_equal(small.model.amounts, large.model.amounts):
        raise InputError("The two models were not fitted to the same data.")
    narrow, wide = small.model.design.matrices(*rows), design.matrices(*rows)
    location, scale, shape = small.model.design.distribution(small.theta, narrow)
    targets = [location, np.log(scale) if design.log_scale else scale, np.subtract(shape, design.offsets[2])]
    blocks = []
    for own, theirs, target in zip(narrow, wide, targets, strict=True):
        wanted = np.column_stack([own, target])
        blocks.append(np.linalg.lstsq(theirs, wanted, rcond=None)[0])
        if len(small.theta) >= len(large.theta) or not np.allclose(theirs @ blocks[-1], wanted, atol=1e-8):
            raise InputError("The first model is not nested in the second, so there is no test. Compare their TIC.")
    return null_space(block_diag(*(block[:, :-1] for block in blocks)).T).T, np.concatenate([b[:, -1] for b in blocks])


def compare_models(fits: Mapping[str, GEVFit]) -> pd.DataFrame:
    """Recommend one of some models, given from the simplest on.

    The first stands until a later one that contains it has both a lower TIC and an adjusted p-value under 0.05.
    Returns, by name: parameters, loglik, tic, the model it was tested ``against``, statistic, df, p_value, recommended.
    """
    if not fits:
        raise InputError("There are no models to compare.")
    rows, best = {}, next(iter(fits))
    for name, fit in fits.items():
        rows[name] = {"parameters": len(fit.theta), "loglik": fit.loglik, "tic": fit.tic, "against": ""}
        if name != best:
            test = likelihood_ratio_test(fits[best], fit)
            rows[name] |= {"against": best, "statistic": test.statistic, "df": test.df, "p_value": test.p_value}
            best = name if test.p_value < SIGNIFICANCE and fit.tic < fits[best].tic else best
    columns = ["parameters", "loglik", "tic", "against", "statistic", "df", "p_value"]
    table = pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("model")
    return table.assign(recommended=table.index == best)
