"""Reading large files, and `snowlib fit` from start to finish."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import machine, report, watched

SNOWLIB = [sys.executable, "-m", "snowlib"]
DAYS = 25_000


def write_simulated(path: Path, rows: int) -> None:
    """Many stations in the layout of Climate Data Online, with attributes."""
    rng, dates = np.random.default_rng(1), pd.date_range("1950-07-01", periods=DAYS)
    for station in range(rows // DAYS):
        snow = np.round(rng.exponential(2, DAYS) * (rng.random(DAYS) < 0.15) * dates.month.isin([11, 12, 1, 2, 3]), 1)
        table = pd.DataFrame({"STATION": f"USC00{station:06d}", "NAME": f"SIMULATED {station}, XX US", "DATE": dates})
        table = table.assign(PRCP=snow / 10, PRCP_ATTRIBUTES=",,7,0700", SNOW=snow, SNOW_ATTRIBUTES=",,7", SNWD=0.0)
        table = table.assign(TMAX=rng.integers(0, 99, DAYS), TMIN=rng.integers(-20, 70, DAYS))
        table.to_csv(path, mode="a", header=not station, index=False, quoting=1, float_format="%.2f")


def main() -> None:
    machine()
    seconds = {}
    with tempfile.TemporaryDirectory() as scratch:
        for rows in (750_000, 1_500_000, 3_000_000):
            write_simulated(path := Path(scratch) / f"{rows}.csv", rows)
            seconds[rows], memory = watched([*SNOWLIB, "maxima", str(path)])
            report(f"snowlib maxima, {rows:,} rows, {path.stat().st_size / 1e6:.0f} MB", seconds[rows], "s", under=15)
            report("  peak memory", memory, "GB", under=1.5)
    report("Time at 3 million rows over time at 1.5 million", seconds[3_000_000] / seconds[1_500_000], "×", under=2.5)
    if samples := os.environ.get("SNOWLIB_SAMPLES"):
        command = [*SNOWLIB, "fit", str(Path(samples).resolve() / "blue_hill_cdo.csv")]
        report("snowlib fit on Blue Hill", [watched(command)[0] for _ in range(2)][-1], "s", under=5)


if __name__ == "__main__":
    main()
