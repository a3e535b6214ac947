"""The two-step estimator of Shang, Yan and Zhang (2015), and its rival on maxima alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from snowlib.errors import FitError, InputError
from snowlib.inference import argument_checks, methods
from snowlib.inference.estimate import covariance_of
from snowlib.inference.resampling import Seed, with_replacement
from snowlib.models.ascent import ascend
from snowlib.models.design import linear_predictors
from snowlib.models.distribution import GEV
from snowlib.models.formulas import Terms
from snowlib.records.winters import Winters
from snowlib.spatial.joint_model import JointModel
from snowlib.spatial.margins import Margins, labels_of
from snowlib.spatial.pairwise import MaxStableFit, pairwise_model


@dataclass(frozen=True, eq=False, repr=False)
class SpatialFit:
    """Margins and dependence together. `fit_two_step` makes one, and its `on_maxima` the rival."""

    model: JointModel
    theta: np.ndarray
    sites: pd.DataFrame
    two_step: bool = True

    def __repr__(self) -> str:
        how = "two-step" if self.two_step else "maxima alone"
        return f"SpatialFit({how}, {len(self.sites)} stations; {self.dependence})"

    @cached_property
    def dependence(self) -> MaxStableFit:
        """The max-stable process. Its ``clic`` is conditional on these margins."""
        beta, free = self.model.split(self.theta)
        return MaxStableFit(self.model.dependence, self.model.margins.gumbel(beta), free)

    @property
    def frechet(self) -> pd.DataFrame:
        """The maxima on the unit Fréchet scale, as seasons by stations."""
        winters = self.model.margins.winters
        return pd.DataFrame(np.exp(self.dependence.gumbel.T), winters.seasons, winters.stations)

    @property
    def marginal_clic(self) -> float:
        """The criterion of step one, for choosing among margins with the same thresholds."""
        return self.model.margins.clic(self.model.split(self.theta)[0])

    @cached_property
    def influence(self) -> np.ndarray:
        """Seasons by coefficients: each season's first-order pull. In two steps, that on β passes on to step two."""
        hessian = self.model.evaluate(self.theta)[2]
        if not self.two_step:
            return np.linalg.solve(-hessian, self.model.scores(self.theta).T).T
        beta, _ = self.model.split(self.theta)
        first, count = self.model.margins.influence(beta), len(beta)
        passed = np.linalg.solve(-hessian[count:, count:], hessian[count:, :count] @ first.T).T
        return np.hstack([first, self.dependence.influence + passed])

    def summary(self, refits: np.ndarray | None = None) -> pd.DataFrame:
        """station, parameter, estimate and se: Godambe's, or that of `refits` from `bootstrap`.

        The station is empty for what all of them share.
        """
        spread = covariance_of(self.influence) if refits is None else np.atleast_2d(np.cov(refits, rowvar=False))
        margins, (beta, _) = self.model.margins, self.model.split(self.theta)
        index = pd.MultiIndex.from_product([margins.winters.stations if margins.sitewise else [""], margins.labels])
        first = index.to_frame(False, ["station", "parameter"]).assign(
            estimate=beta, se=np.diag(spread)[: len(beta)] ** 0.5
        )
        errors = self.dependence.errors(spread[len(beta) :, len(beta) :])
        second = pd.DataFrame(
            {"station": "", "parameter": errors.index, "estimate": self.dependence.params[errors.index], "se": errors}
        )
        return pd.concat([first, second], ignore_index=True)

    def with_dependence(self, **process: Any) -> "SpatialFit":
        """Step two again, with another process. The arguments are those of `fit_max_stable`."""
        return second_step(self.model.margins, self.model.split(self.theta)[0], self.sites, **process)

    def on_maxima(self) -> "SpatialFit":
        """The same model by pairwise likelihood on the maxima alone, with all parameters estimated at once."""
        return replace(self, theta=self._jointly(None), two_step=False)

    def _jointly(self, weights: np.ndarray | None) -> np.ndarray:
        size = 1 / np.sqrt(np.abs(np.diag(self.model.evaluate(self.theta)[2])))

        def standardised(free: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
            value, gradient, hessian = self.model.evaluate(self.theta + size * free, weights)
            return value, gradient * size, hessian * np.outer(size, size)

        with np.errstate(all="ignore"):
            return self.theta + size * ascend(standardised, np.zeros(len(size)), tolerance=1e-3)

    def bootstrap(self, replicates: int = 1000, rng: Seed = None) -> np.ndarray:
        """The coefficients refitted to resampled winters, less the replicates that failed."""
        argument_checks.check_replicates(replicates)
        margins, (beta, free) = self.model.margins, self.model.split(self.theta)
        counts, refits = with_replacement(len(margins.winters.seasons), replicates, np.random.default_rng(rng)), []
        for weights, own in zip(counts, margins.refit(beta, counts), strict=True):
            try:
                if not self.two_step:
                    refits.append(self._jointly(weights))
                elif not np.isnan(own).any():
                    refits.append(np.r_[own, self.model.dependence.maximise(margins.gumbel(own), free, weights)])
            except FitError:
                continue
        methods.report_failures(replicates - len(refits), replicates, "bootstrap replicates")
        return np.array(refits)

    def draws(self, count: int, rng: Seed = None) -> np.ndarray:
        """Coefficients from the estimator's approximate normal distribution."""
        pull = (self.influence - self.influence.mean(axis=0)) * np.sqrt(len(self.influence) / (len(self.influence) - 1))
        return self.theta + np.random.default_rng(rng).standard_normal((count, len(pull))) @ pull

    def position(self, station: str) -> int:
        """Where a station stands among all of them."""
        if station not in self.sites.index:
            raise InputError(f"The fit has no station '{station}'. It has: {', '.join(self.sites.index)}.")
        return int(self.sites.index.get_loc(station))

    def law(self, station: str, theta: np.ndarray | None = None, **covariates: float) -> GEV:
        """A station's GEV in a season with these covariates, at the estimate or at a stack of coefficients."""
        beta, _ = self.model.split(self.theta if theta is None else theta)
        margins, position = self.model.margins, self.position(station)
        matrices = margins.matrices(margins.terms, self.sites.loc[[station]].assign(**covariates))
        return GEV(*(values[..., 0] for values in linear_predictors(margins.own(beta)[..., position, :], matrices)))


def second_step(margins: Margins, beta: np.ndarray, sites: pd.DataFrame, **process: Any) -> SpatialFit:
    """The dependence, given the margins."""
    dependence = pairwise_model(sites, **process)
    return SpatialFit(JointModel(margins, dependence), np.r_[beta, dependence.maximise(margins.gumbel(beta))], sites)


def first_step(
    winters: Winters,
    sites: pd.DataFrame,
    formulas: Sequence[str],
    covariates: pd.DataFrame | None,
    thresholds: np.ndarray,
    sitewise: bool,
) -> Margins:
    """The margins' model. `sites` is in the order of the stations."""
    seasons = np.tile(winters.seasons, len(sites))
    table = sites.iloc[np.repeat(np.arange(len(sites)), len(winters.seasons))].set_axis(seasons)
    table = (
        table
        if covariates is None
        else table.assign(**{k: v.to_numpy() for k, v in covariates.reindex(seasons).items()})
    )
    terms = tuple(Terms.of(formula, table) for formula in formulas)
    designs = [matrix.reshape(*thresholds.shape, -1) for matrix in Margins.matrices(terms, table)]
    return Margins(winters, thresholds, designs, labels_of(terms), sitewise, terms)


def fit_two_step(
    daily: pd.DataFrame | Winters,
    sites: pd.DataFrame,
    location: str = "1",
    scale: str = "1",
    shape: str = "1",
    *,
    covariates: pd.DataFrame | pd.Series | None = None,
    months: Sequence[int] | None = None,
    quantile: float = 0.98,
    threshold: str = "season",
    sitewise: bool = True,
    **process: Any,
) -> SpatialFit:
    """Fit GEV margins to daily values by the point process, and then a max-stable process to the maxima.

    Parameters
    ----------
    daily
        Dates by stations. A station's season counts if at most a tenth of it is missing.
    sites
        Indexed by station: x, y, and anything else that the formulas or the distance use.
    location, scale, shape
        Formulas in the sites' columns and the `covariates`, a table indexed by season.
    months
        Those of a season, in order, such as ``[12, 1, 2, 3]``. By default the calendar year.
    quantile, threshold
        The threshold is this quantile of each ``"season"``'s days at a station, or of all a ``"site"``'s days.
        The first is the paper's. It hangs on the season's few largest days, and biases ξ low unless it falls just below
        one of them.
    sitewise
        Whether each station has its own coefficients.
    **process
        ``model``, ``correlation``, ``distance`` and ``fixed``, as in `fit_max_stable`.
    """
    argument_checks.check_probability("quantile", quantile)
    argument_checks.check_choice("threshold", threshold, ("season", "site"))
    winters, known = daily if isinstance(daily, Winters) else Winters.of(daily, months), sites.rename(index=str)
    if len(absent := winters.stations.difference(known.index)) or not known.index.is_unique:
        raise InputError(f"The sites must list each station once{f', and lack {absent[0]}' if len(absent) else ''}.")
    known, levels = known.loc[winters.stations], winters.thresholds(quantile, threshold)
    margins = first_step(
        winters, known, (location, scale, shape), argument_checks.as_covariates(covariates), levels, sitewise
    )
    return second_step(margins, margins.maximise(), known, **process)
