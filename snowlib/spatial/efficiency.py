"""The simulation study of Shang, Yan and Zhang (2015): two steps against pairwise likelihood on maxima alone."""

from dataclasses import asdict, dataclass
from itertools import product

import numpy as np
import pandas as pd

from snowlib.errors import FitError
from snowlib.models.distribution import GEV
from snowlib.records.winters import Winters
from snowlib.spatial.dependence import MaxStable
from snowlib.spatial.margins import Margins
from snowlib.spatial.two_step import second_step

# The paper's design: the one dependence parameter at each strength, and margins that are linear in x and y.
STRENGTHS = {
    "smith": {"weak": 20.0, "moderate": 200.0, "strong": 2000.0},
    "schlather": {"weak": 5.2, "moderate": 24.3, "strong": 242.9},
    "geometric-gaussian": {"weak": 25.2, "moderate": 135.2, "strong": 1252.0},
}
SITES, SEASONS, DATASETS = (25, 50), (20, 50, 100), 1000
DAYS, QUANTILE, HALF_WIDTH = 122, 0.95, 20.0
TRUTH = {
    "location": 15,
    "location:x": -0.2,
    "location:y": 0.25,
    "scale": 4,
    "scale:x": -0.04,
    "scale:y": 0.08,
    "shape": 0.2,
}


@dataclass(frozen=True)
class Setting:
    """One cell of the design."""

    model: str = "smith"
    dependence: str = "moderate"
    sites: int = 25
    seasons: int = 50

    @property
    def arguments(self) -> dict:
        """Those of `fit_max_stable`."""
        fixed = {"sigma2": 8.0} if self.model == "geometric-gaussian" else {}
        return {"model": self.model, "correlation": "exponential", "distance": "isotropic", "fixed": fixed}

    def draw(self, rng: np.random.Generator) -> tuple[Margins, pd.DataFrame]:
        """Daily fields whose seasonal maxima follow the process exactly, as a model of margins; and the sites."""
        places, own = rng.uniform(-HALF_WIDTH, HALF_WIDTH, (self.sites, 2)), self.arguments
        params = own.pop("fixed") | {
            "cov11" if self.model == "smith" else "range": STRENGTHS[self.model][self.dependence]
        }
        fields = MaxStable(params=params, **own).gumbel_fields(places, self.seasons * DAYS, rng) - np.log(DAYS)
        design, beta = np.c_[np.ones(self.sites), places], list(TRUTH.values())
        values = GEV(design @ beta[:3], design @ beta[3:6], beta[6]).at_gumbel(fields).T.reshape(self.sites, -1, DAYS)
        sites = pd.DataFrame(places, map(str, range(self.sites)), ["x", "y"])
        winters = Winters(-np.sort(-values), np.ones(values.shape[:2]), sites.index, pd.RangeIndex(self.seasons))
        wide = np.repeat(design[:, None], self.seasons, axis=1)
        return Margins(winters, winters.thresholds(QUANTILE), [wide, wide, wide[:, :, :1]], list(TRUTH), False), sites


def grid() -> list[Setting]:
    """All 54 settings."""
    return [Setting(*case) for case in product(STRENGTHS, STRENGTHS["smith"], SITES, SEASONS)]


def run(setting: Setting, number: int, seed: int = 1) -> pd.DataFrame:
    """One data set: for each parameter, both estimators' errors and standard errors. NaN where a fit failed."""
    margins, sites = setting.draw(np.random.default_rng([seed, number, *repr(setting).encode()]))
    truth = np.array([*TRUTH.values(), STRENGTHS[setting.model][setting.dependence]])
    table = pd.DataFrame({**asdict(setting), "dataset": number, "parameter": [*TRUTH, "dependence"]})
    table[["two_step", "two_step_se", "maxima", "maxima_se"]] = np.nan
    try:
        fit = second_step(margins, margins.maximise(), sites, **setting.arguments)
        for name in ("two_step", "maxima"):
            summary = (fit if name == "two_step" else fit.on_maxima()).summary()
            table[name], table[f"{name}_se"] = summary["estimate"] - truth, summary["se"]
    except (FitError, np.linalg.LinAlgError):
        pass  # counted in the summary
    return table


def summarise(trials: pd.DataFrame) -> pd.DataFrame:
    """For each setting and parameter: the two-step's mean squared error over the rival's (``efficiency``), and the
    ``coverage`` of its 95% Godambe interval, each with its Monte Carlo error."""
    keys, rows = [*asdict(Setting()), "parameter"], []
    for key, own in trials.groupby(keys, sort=False):
        good = own.dropna()
        ours, theirs = good["two_step"] ** 2, good["maxima"] ** 2
        ratio, covered = (
            ours.mean() / theirs.mean(),
            (good["two_step"].abs() < 1.96 * good["two_step_se"]).astype(float),
        )
        error = (ours - ratio * theirs).sem() / theirs.mean()
        rows.append((*key, len(good), len(own) - len(good), ratio, error, covered.mean(), covered.sem()))
    return pd.DataFrame(
        rows, columns=[*keys, "datasets", "failed", "efficiency", "efficiency_error", "coverage", "coverage_error"]
    )
