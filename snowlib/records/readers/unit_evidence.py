"""A file's unit: as it states it, as the user gives it, or as its values prove it."""

import warnings
from dataclasses import dataclass

import numpy as np

from snowlib.errors import DataWarning, InputError
from snowlib.records.readers import amounts, headings
from snowlib.records.readers.grid import Grid
from snowlib.records.readers.stations import Site, is_ghcn
from snowlib.records.units import NAMES

ENOUGH_DISTINCT = 15  # a third of all whole millimetres are tenths of an inch, so 15 of 15 is one chance in a million


@dataclass(frozen=True)
class Evidence:
    """What one table shows of its unit."""

    stated: str | None = None
    raw_ghcn: bool = False
    noaa: bool = False  # a NOAA download: inches to a tenth, or whole millimetres
    rain_unit: str | None = None  # what the precipitation beside it is in
    likely: tuple[str, str] | None = None  # a unit and the reason, which the user may overrule


def gather(grid: Grid, roles: dict[str, str], column: str, label: str, cells: set[str], sites: list[Site]) -> Evidence:
    """Look at the headings, the cells and the layout."""
    raw = headings.plain(column) == "data value" or ("element" in roles and "quality" in roles and "unit" not in roles)
    texts = [label, column, grid.about.get("unit", ""), *(grid.texts(roles["unit"]) if "unit" in roles else [])]
    stated = cells | {unit for text in texts if (unit := headings.unit_in(text))}
    if "other" in stated:
        raise InputError(f"{grid.name}: '{label}' is in a unit that snowlib does not take. Convert it to in, cm or mm.")
    if len(stated) > 1:
        raise InputError(f"{grid.name}: mixes {' and '.join(sorted(stated))}. Put each unit in a file of its own.")
    ghcn = all(is_ghcn(site.id) for site in sites)
    if not stated and headings.plain(column) == "total snow" and headings.plain(roles.get("date", "")) == "local date":
        stated = {"cm"}
    raw = raw and ghcn and not stated
    likely = (grid.about["hint"], "its title or label says so") if "hint" in grid.about else None
    title = grid.about.get("title", "")
    if grid.unnamed and (title.isupper() or title.endswith(" Area")) and {"T", "M"} & set(grid.texts(column)):
        likely = likely or ("in", "it has the layout of ACIS")
    rain = next((name for name in grid.cells if name.upper() == "PRCP"), None)
    unit = "mm" if raw else next(iter(stated), None)
    return Evidence(unit, raw, ghcn and label.upper() == "SNOW", rain and _rain_unit(grid, rain), likely)


def _rain_unit(grid: Grid, column: str) -> str | None:
    values = amounts.parse(grid.texts(column))[0]
    values = values[values > 0]
    if len(values) < ENOUGH_DISTINCT:
        return None
    return "mm" if _whole(10 * values).all() else "in" if _whole(100 * values).all() else None


def _whole(values: np.ndarray) -> np.ndarray:
    return np.abs(values - np.round(values)) < 1e-4


def infer(evidence: Evidence, values: np.ndarray) -> tuple[str, str] | None:
    """The unit and the reason, where the evidence leaves no doubt."""
    if evidence.likely:
        return evidence.likely
    distinct = np.unique(values[values > 0])
    for unit, size in (("mm", 1), ("cm", 10)):
        mm = distinct * size
        converted = _whole(mm) & (np.abs(mm - 2.54 * np.round(mm / 2.54)) < 0.501)
        if len(distinct) >= ENOUGH_DISTINCT and converted.mean() > 0.95 and not _whole(mm / 5).all():
            return unit, f"its values are tenths of an inch converted to {NAMES[unit]}"
    if not evidence.noaa or not len(distinct):
        return None
    whole, either = _whole(distinct).all(), "NOAA gives snowfall in inches or in whole millimetres, and"
    if not whole and evidence.rain_unit != "mm" and _whole(10 * values[values > 0]).mean() > 0.9:
        return "in", f"{either} these have tenths"
    if whole and evidence.rain_unit:
        return evidence.rain_unit, f"{either} the precipitation beside it is in {NAMES[evidence.rain_unit]}"
    return ("mm", f"{either} these are too large for inches") if whole and np.median(distinct) > 40 else None


def settle(files: str, evidence: Evidence, values: np.ndarray, given: str | None) -> tuple[str, str]:
    """The unit of some files with the same evidence, and a note on how it is known."""
    if evidence.stated:
        note = (
            f"{files} states {NAMES[evidence.stated]}; amounts are converted to the {NAMES[given or 'in']} asked for."
        )
        return evidence.stated, note if given not in (None, evidence.stated) else ""
    inferred = infer(evidence, values)
    if given:
        if inferred and inferred[0] != given:
            message = f"{files} is read in {NAMES[given]}, as told, but its unit looks like {NAMES[inferred[0]]}: "
            warnings.warn(f"{message}{inferred[1]}. Check --units.", DataWarning, stacklevel=2)
        return given, ""
    if inferred is None:
        raise InputError(
            f"{files}: does not state its unit, and its values (up to {np.nanmax(values, initial=0):g}) do not settle "
            "it. Give --units in, cm or mm."
        )
    return inferred[0], f"The unit of {files} is inferred to be {NAMES[inferred[0]]}: {inferred[1]}."
