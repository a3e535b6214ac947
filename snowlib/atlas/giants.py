"""How much the recommended level owes to one surprising value that screening let stand."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from snowlib.errors import FitError, SnowlibWarning
from snowlib.records.faults.notes import when
from snowlib.records.record import LEFT_OUT, SUSPECT, Record

PERIOD = 100


def giant_warnings(record: Record) -> list[str]:
    """A warning for each value that screening found surprising: its date, and the 100-year level with and without it.

    The levels are `fit_recommended`'s. Without a storm, the season's next largest takes its place. Without a depth, a
    water equivalent or a listed maximum, the whole season goes.
    """
    return [_warning(record, row) for row in record.findings[record.findings["action"] == SUSPECT].itertuples()]


def _warning(record: Record, row: Any) -> str:
    own = record.select(row.station)
    if own.has_storms and own.daily is not None:
        daily = own.daily.copy()
        daily.loc[row.first : row.last] = np.nan
        without, item = replace(own, daily=daily), when(row)
    else:
        findings = own.findings.copy()
        findings.loc[findings["action"] == SUSPECT, ["first", "action"]] = pd.NaT, LEFT_OUT
        without, item = replace(own, findings=findings), str(row.season)
    date = f"season {row.season}" if pd.isna(row.first) else when(row).replace("..", " to ")
    place = ""
    if len(record.stations) > 1:
        place, item = f" at {row.station}", f"{row.station}:{item}"
    try:
        effect = (
            f"The {PERIOD}-year level is {_level(own):.1f} {record.unit} with it, and would be {_level(without):.1f} "
            f"{record.unit} without it."
        )
    except FitError:
        effect = "Without it the record is too slight to be fitted."
    return (
        f"The {record.noun} of {date}{place}, {row.amount:.1f} {record.unit}, stays in the record although "
        f"{row.reason}. {effect} If you find it wrong, give --leave-out '{item}', or leave_out in the city file."
    )


def _level(record: Record) -> float:
    from snowlib.atlas.recommended import fit_recommended  # slow to load, and most records have no giant

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SnowlibWarning)  # the caller's own fit has given them
        return float(fit_recommended(record).return_levels([PERIOD], rng=1)["estimate"].iloc[0])
