"""The log-histospline: the time of a fit, how its default smoothing was chosen, and a check on other tails.

Each simulated record is scored by the return period that its fit gives to the true 50-year level. The rule for the
default is the candidate whose median period, on the worst of the `CHOOSING` tails, is nearest to 50 years in ratio.
The `CHECKING` tails had no part in that choice. ``python -m benchmarks.histospline choose`` repeats the choice.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import snowlib as sl
from benchmarks.measure import ROOT, machine, report, timed

PERIOD, LOWEST, HIGHEST = 50, 35, 70
FACTORS = (1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001)
PENALTIES = (3, 1, 0.3, 0.1, 0.03, 0.01, 0.003)
CHOOSING = {
    "GP, ξ = 0.1": stats.genpareto(0.1, scale=10),
    "GP, ξ = 0.2": stats.genpareto(0.2, scale=8),
    "GP, ξ = 0.4": stats.genpareto(0.4, scale=6),
    "Burr, ξ = 0.25": stats.burr12(0.9, 1 / (0.9 * 0.25), scale=50),
    "Burr, ξ = 0.15": stats.burr12(1.5, 1 / (1.5 * 0.15), scale=30),
    "Fréchet, ξ = 0.3": stats.invweibull(1 / 0.3, scale=10),
}
CHECKING = {
    "F, ξ = 0.17": stats.f(1.5, 12, scale=10),
    "Inverse gamma, ξ = 0.2": stats.invgamma(5, scale=50),
    "Dagum, ξ = 0.33": stats.burr(3, 0.3, scale=20),
    "Log-logistic, ξ = 0.25": stats.fisk(4, scale=12),
    "Pareto, ξ = 0.3": stats.pareto(1 / 0.3, scale=5),
    "Beta prime, ξ = 0.5": stats.betaprime(2, 2, scale=5),
}
# Years, wet days a year, the share of them that is cut off, and the gauge's step. They take turns.
DESIGNS = ((60, 100, 0.0, 0.254), (60, 100, 0.5, None), (30, 100, 0.0, None), (100, 15, 0.5, 0.254))


def records(law: Any, count: int, rng: np.random.Generator) -> Iterator[tuple[pd.Series, float, float]]:
    """Daily series, each with its cut-off and its true level."""
    for number in range(count):
        years, wet, cut, step = DESIGNS[number % len(DESIGNS)]
        days = pd.date_range("1900", str(1900 + years), inclusive="left")
        amounts = law.rvs(len(days), random_state=rng) * (rng.random(len(days)) < wet / 365.25)
        daily = pd.Series(amounts if step is None else np.round(amounts / step) * step, days)
        yield daily, float(law.ppf(cut)) if cut else 0.0, law.isf(1 / (wet * PERIOD))


def period(fit: Callable[[float], Any], setting: float, level: float) -> float:
    """That which the fit with this setting gives the level; NaN if there is no fit."""
    try:
        return fit(setting).return_period(level)
    except sl.FitError:
        return np.nan


def choose(count: int = 120) -> None:
    """Print every candidate's median period on each tail, and the best candidate."""
    rng, rows = np.random.default_rng(1), []
    for name, law in CHOOSING.items():
        for daily, above, level in records(law, count, rng):
            fit = sl.fit_log_histospline(daily, above, factor=1)
            row = {f"cross-validated λ × {own:g}": period(fit.with_factor, own, level) for own in FACTORS}
            row |= {f"λ = {own:g}": period(fit.with_penalty, own, level) for own in PENALTIES}
            rows.append({"tail": name, **row})
    periods = pd.DataFrame(rows).set_index("tail")
    medians = periods.groupby("tail", sort=False).median().T
    worst = np.exp(abs(np.log(medians / PERIOD)).max(axis=1))
    typical = np.exp(abs(np.log(periods / PERIOD)).median())
    print(medians.round().assign(worst=worst.round(2), miss=typical.round(2), failed=periods.isna().sum()).to_string())
    print("The best:", worst.idxmin())


def check(count: int = 400) -> None:
    """The default's median period on each of the other tails, and the coverage of its intervals."""
    rng = np.random.default_rng(2)
    for name, law in CHECKING.items():
        found = pd.concat(
            sl.fit_log_histospline(daily, above).return_periods(level, confidence=0.9, replicates=500, rng=rng)
            for daily, above, level in records(law, count, rng)
        )
        low, median, high = found["estimate"].quantile([0.25, 0.5, 0.75])
        verdict = "met" if LOWEST <= median <= HIGHEST else "MISSED"
        print(f"{name}: median period {median:.1f} years  [target {LOWEST} to {HIGHEST}: {verdict}]")
        held = ((found["lower"] <= PERIOD) & (found["upper"] >= PERIOD)).mean()
        print(f"  quartiles {low:.0f} and {high:.0f}; the 90% interval holds the truth in {held:.0%} of {count}")


def main() -> None:
    machine()
    daily = sl.load_study("houston", ROOT).series
    report(
        "One fit with cross-validation", timed(lambda: sl.fit_log_histospline(daily, factor=0.01))[0], "s", under=0.5
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sl.SnowlibWarning)
        if sys.argv[1:] == ["choose"]:
            choose()
        else:
            check()


if __name__ == "__main__":
    main()
