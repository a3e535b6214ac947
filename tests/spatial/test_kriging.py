"""Kriging's variances, exclusions and restricted likelihood, against the textbook's dense equations."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import null_space
from scipy.spatial.distance import cdist
from scipy.stats import multivariate_normal

from snowlib.spatial.kriging import Kriging
from snowlib.spatial.kriging_search import fit_kriging

RNG = np.random.default_rng(4)
ALL = pd.DataFrame(RNG.random((90, 3)) * [200, 100, 2000], columns=["x", "y", "elevation"]).rename(index="s{}".format)
SITES, NEW = ALL[:80], ALL[80:]
SIGNAL = 2 * (0.8 * np.exp(-cdist(ALL[["x", "y"]], ALL[["x", "y"]]) / 30) + 0.2 * np.eye(90))
DRIFT = np.c_[np.ones(90), ALL["elevation"]]
VARIANCES = RNG.uniform(0.05, 0.5, 80)
NOISES = {"none": None, "vector": VARIANCES, "matrix": np.diag(VARIANCES) + 0.1 * SIGNAL[:80, :80] ** 2}
VALUES = DRIFT[:80] @ [1, 0.002] + np.linalg.cholesky(SIGNAL[:80, :80] + np.diag(VARIANCES)) @ RNG.normal(size=80)


def covariance(noise):
    return SIGNAL[:80, :80] + (0 if noise is None else np.diag(noise) if noise.ndim == 1 else noise)


def textbook(noise, used, target):
    system = np.block([[covariance(noise)[np.ix_(used, used)], DRIFT[used]], [DRIFT[used].T, np.zeros((2, 2))]])
    right = np.r_[SIGNAL[used, target], DRIFT[target]]
    weights = np.linalg.solve(system, right)
    return weights[:-2] @ VALUES[used], 2 - weights @ right


def kriging(noise, **changes):
    stated = {"range": 30, "nugget": 0.2, "variance": 2} | changes
    return Kriging(SITES, VALUES, ["elevation"], "exponential", noise=noise, restricted=True, **stated)


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
@pytest.mark.parametrize("out", [[], [3, 17, 40]])
def test_a_new_site_has_the_textbooks_mean_and_variance(noise, out):
    expected = [textbook(noise, np.delete(np.arange(80), out), target) for target in range(80, 90)]
    found = kriging(noise).at(NEW, exclude=[*SITES.index[out], "unknown"])
    assert np.transpose(found) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
def test_leaving_one_out_needs_no_refit(noise):
    expected = [textbook(noise, np.delete(np.arange(80), target), target) for target in range(80)]
    assert np.transpose(kriging(noise).leave_one_out()) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
def test_reml_is_the_likelihood_of_contrasts(noise):
    contrasts = null_space(DRIFT[:80].T)
    expected = multivariate_normal.logpdf(contrasts.T @ VALUES, cov=contrasts.T @ covariance(noise) @ contrasts)
    assert kriging(noise).loglik == pytest.approx(expected - np.linalg.slogdet(DRIFT[:80].T @ DRIFT[:80])[1] / 2)


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
def test_a_fit_beats_the_truth_and_can_be_stored(noise):
    fit = fit_kriging(SITES, VALUES, noise=noise, restricted=True)
    assert fit.loglik > kriging(noise).loglik
    again = Kriging(SITES, VALUES, noise=noise, **json.loads(json.dumps(fit.hyperparameters)))
    assert np.array(again.at(NEW)) == pytest.approx(np.array(fit.at(NEW)))


def test_predicting_loads_no_optimiser():
    code = "import sys, snowlib.spatial.kriging; sys.exit(bool({'scipy.optimize', 'scipy.stats'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_distances_may_be_measured_along_other_axes():
    def turned(sites):
        return sites.assign(x=0.6 * sites["x"], z=0.8 * sites["x"])

    flat, solid = fit_kriging(SITES, VALUES, ()), fit_kriging(turned(SITES), VALUES, (), axes=("x", "y", "z"))
    again = Kriging(turned(SITES), VALUES, **solid.hyperparameters)
    assert np.array(again.at(turned(NEW))) == pytest.approx(np.array(flat.at(NEW)))
