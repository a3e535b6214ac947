"""The default intervals for New York, at 10,000 replicates."""

import snowlib as sl
from benchmarks.measure import ROOT, machine, report, timed


def main() -> None:
    machine()
    city = sl.load_city("nyc", ROOT)
    record, groups = city.study_period, city.file.analysis.groups
    fits = {
        "GEV": sl.fit_gev(record, groups),
        "GEV with trend": sl.fit_gev(record, groups, trend=True),
        "GP, automatic threshold": sl.fit_gp(record, groups),
    }
    for name, fit in fits.items():
        report(name, timed(lambda fit=fit: fit.return_levels(replicates=10_000, rng=1))[0], "s", under=2)


if __name__ == "__main__":
    main()
