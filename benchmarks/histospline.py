"""One log-histospline fit to Houston's wet days, with its cross-validation."""

import snowlib as sl
from benchmarks.measure import ROOT, machine, report, timed


def main() -> None:
    machine()
    daily = sl.load_study("houston", ROOT).series
    report(
        "One fit with cross-validation", timed(lambda: sl.fit_log_histospline(daily, factor=0.01))[0], "s", under=0.5
    )


if __name__ == "__main__":
    main()
