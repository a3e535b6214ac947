"""From the observations of several files to one record."""

from collections import defaultdict

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records import units
from snowlib.records.readers import cleaning, stations, unit_evidence
from snowlib.records.readers.batch import Batch
from snowlib.records.readers.options import Options
from snowlib.records.record import Record


def names_of(batches: list[Batch]) -> str:
    """How a message names some files."""
    names = list(dict.fromkeys(batch.file for batch in batches))
    return names[0] + (f" (and {len(names) - 1} more)" if len(names) > 1 else "")


def assemble(batches: list[Batch], options: Options, default_name: str) -> Record:
    """Settle the unit, join the stations, and apply the cleaning rules."""
    files, daily = names_of(batches), batches[0].daily
    if odd := [batch for batch in batches if batch.daily != daily]:
        raise InputError(
            f"{batches[0].file} and {odd[0].file}: daily values and season maxima cannot be read together."
        )
    if not any((batch.rows["value"] > 0).any() for batch in batches):
        raise InputError(f"{files}: there is no snowfall in the record: every amount is zero, a trace or missing.")
    unit, notes = _to_one_unit(batches, options.units)
    starts = np.cumsum([0] + [len(batch.sites) for batch in batches])
    for batch, start in zip(batches, starts, strict=False):
        batch.rows["site"] += np.int32(start)
    rows = pd.concat([batch.rows for batch in batches], ignore_index=True)
    station, table, joined = stations.join([site for batch in batches for site in batch.sites], rows, default_name)
    rows["station"] = station.astype(np.int32)[rows.pop("site")]
    rows = rows[rows["station"] >= 0] if (station < 0).any() else rows
    values, counts, cleaned = cleaning.tabulate(
        rows, len(table), daily, units.MILLIMETRES[unit], options.fill_zeros, files
    )
    counts[cleaning.SKIPPED] = sum(batch.skipped for batch in batches)
    notes += [note for batch in batches for note in batch.notes] + joined + cleaned
    values.columns = list(table.index)
    about = {"quality": counts, "notes": tuple(dict.fromkeys(filter(None, notes)))}
    if not daily:
        return Record(unit, table, listed_maxima=values.rename_axis("season"), **about)  # type: ignore[arg-type]
    values.index = pd.date_range(np.datetime64(int(values.index[0]), "D"), periods=len(values), name="date")
    return Record(unit, table, daily=values, **about)  # type: ignore[arg-type]


def _to_one_unit(batches: list[Batch], given: str | None) -> tuple[str, list[str]]:
    """Convert the batches in place. Each speaks for itself; one that shows nothing follows the files like it."""
    alike, notes = defaultdict(list), []
    for batch in batches:
        inferred = unit_evidence.infer(batch.evidence, batch.rows["value"].to_numpy())
        alike[batch.evidence, inferred[0] if inferred else None].append(batch)
    for (evidence, own), group in list(alike.items()):
        proven = [key for key in alike if key[0] == evidence and key[1]]
        if own is None and len(proven) == 1 and evidence.noaa:
            alike[proven[0]] += alike.pop((evidence, own))
        elif not any((batch.rows["value"] > 0).any() for batch in group):
            del alike[evidence, own]
    found = []
    for (evidence, _), group in alike.items():
        values = np.concatenate([batch.rows["value"].to_numpy() for batch in group])
        unit, note = unit_evidence.settle(names_of(group), evidence, values, given)
        found.append((unit, group))
        notes.append(note)
    target = given or found[0][0]
    for unit, group in found:
        for batch in group if unit != target else []:
            batch.rows["value"] *= units.factor(unit, target)
    return target, notes
