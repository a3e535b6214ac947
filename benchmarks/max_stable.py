"""Pairwise fits: beside a NumPy baseline, as the network grows, and the whole part on California."""

import sys

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.spatial.distance import pdist
from scipy.special import ndtr

import snowlib as sl
from benchmarks.measure import build_part, machine, report, timed, watched
from snowlib.records.rfiles import read_r


def baseline(frechet: np.ndarray, places: np.ndarray) -> float:
    """The Brown–Resnick fit as one would first write it: the density in NumPy, and Nelder–Mead."""
    first, second = (frechet[:, end] for end in np.triu_indices(len(places), 1))
    distances, gap = pdist(places), np.log(second / first)

    def loss(free: np.ndarray) -> float:
        a = np.sqrt(2 * (distances / np.exp(free[0])) ** free[1])
        up, down = ndtr(a / 2 + gap / a), ndtr(a / 2 - gap / a)
        mixed = second * np.exp(-((a / 2 + gap / a) ** 2) / 2) / (a * np.sqrt(2 * np.pi))
        return -(np.log((up * down + mixed) / (first * second) ** 2) - up / first - down / second).sum()

    return -minimize(loss, [np.log(np.median(distances)), 1.0], method="Nelder-Mead").fun


def simulated_fit(sites: int) -> float:
    places = np.random.default_rng(1).uniform(0, 100, (sites, 2))
    frechet = sl.MaxStable("brown-resnick", {"range": 30, "smooth": 0.7}).simulate(places, 50, rng=1)
    return timed(lambda: sl.fit_max_stable(frechet, places).summary(), 3)[0]


def main() -> None:
    machine()
    objects = read_r(sl.fetch("classic/swiss_rainfall.RData"))
    rain, places = pd.DataFrame(np.asarray(objects["rain"])), np.asarray(objects["coord"])[:, :2]
    frechet = (-1 / np.log(rain.rank() / (len(rain) + 1))).to_numpy()
    seconds, ours = timed(lambda: sl.fit_max_stable(frechet, places).loglik)
    slow, theirs = timed(lambda: baseline(frechet, places), 3)
    assert abs(ours - theirs) < 0.01, "the optima differ"
    report("Brown–Resnick on the Swiss rainfall", seconds, "s", under=0.3)
    report("  NumPy and Nelder–Mead", slow, "s")
    for sites in (88, 175, 350):
        seconds = simulated_fit(sites)
        report(f"{sites} sites with errors, {seconds:.2f} s", 2e6 * seconds / (sites * (sites - 1)), "µs a pair")
    command = [sys.executable, "-c", "from benchmarks.max_stable import simulated_fit; simulated_fit(350)"]
    report("  peak memory at 350 sites", watched(command)[1], "GB", under=2)
    build_part("--study", "california", seconds=120, memory=2)


if __name__ == "__main__":
    main()
