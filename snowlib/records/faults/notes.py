"""What screening did, in sentences."""

from dataclasses import replace
from typing import Any

import pandas as pd

from snowlib.records.faults.lone_values import REJECTED
from snowlib.records.record import KEPT, LEFT_OUT, SUSPECT, Record

PREFIX = "Screening: "
MOST_NOTES = 25
UNCHECKED = (
    "NOAA's checks are missing: a file has no quality flags, so values that failed them may be in it. Order it "
    "with its data flags (attributes), or use the station's GHCN-Daily file."
)
VERBS = {LEFT_OUT: "left out", KEPT: "kept as asked", SUSPECT: "kept but surprising"}


def when(finding: Any) -> str:
    """A row of findings as ``keep`` and ``leave_out`` take it: a season, a day, or a span of days."""
    if pd.isna(finding.first):
        return str(finding.season)
    return "..".join(dict.fromkeys(f"{day:%Y-%m-%d}" for day in (finding.first, finding.last)))


def notes(record: Record) -> list[str]:
    """A note for each station, action and reason, which names the seasons and days."""
    groups: dict[tuple[str, str, str, str, bool], list[Any]] = {}
    for row in record.findings.itertuples():
        groups.setdefault((row.station, row.action, row.fault, row.reason, pd.isna(row.first)), []).append(row)
    found = []
    for (station, action, fault, reason, whole), rows in groups.items():
        where = f" at {station}" if len(record.stations) > 1 else ""
        what = (
            _seasons([row.season for row in rows])
            if whole
            else _days(rows, record.unit, 3 if fault == REJECTED else 12)
        )
        why = f"though {reason}" if action == KEPT else f"as {reason}"
        each = "each " if len(rows) > 1 and reason.startswith("it ") else ""
        found.append(f"{VERBS[action]}{where}: {what}, {why.replace(' it ', f' {each}', 1) if each else why}.")
    if len(found) > MOST_NOTES:
        found[MOST_NOTES:] = [
            f"{len(found) - MOST_NOTES} more findings are listed in the data chapter and in Record.findings."
        ]
    if (record.findings["action"] == LEFT_OUT).any():
        found.append("--keep and --leave-out, or [screening] in a city file, overrule any of this.")
    return [PREFIX + note for note in found] + ([UNCHECKED] if record.evidence.unchecked else [])


def reworded(record: Record) -> Record:
    """The record with screening's notes in its present unit, and with its stations' present names."""
    own = [note for note in notes(record) if note.startswith(PREFIX)]
    return replace(record, notes=(*(note for note in record.notes if not note.startswith(PREFIX)), *own))


def _seasons(years: list[int]) -> str:
    if len(years) == 1:
        return f"season {years[0]}"
    if len(years) > 10 and years[-1] - years[0] == len(years) - 1:
        return f"seasons {years[0]}..{years[-1]}"
    return f"seasons {', '.join(map(str, years))}"


def _days(rows: list[Any], unit: str, most: int) -> str:
    """The largest, in order of time, and a count of the rest."""
    named = sorted(sorted(rows, key=lambda row: -row.amount)[:most], key=lambda row: row.first)
    listed = ", ".join(f"{when(row)} ({row.amount:.1f} {unit})" for row in named)
    return listed if len(rows) <= most else f"{listed} and {len(rows) - most} no larger"
