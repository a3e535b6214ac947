"""From a grid to observations: for each a station, a day or a season, a value and its state."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records.readers import amounts, columns, dates, headings, reshape, unit_evidence
from snowlib.records.readers.amounts import State
from snowlib.records.readers.grid import Grid, NoSnowTableError
from snowlib.records.readers.options import Options
from snowlib.records.readers.stations import Site, sites_of

WHOLE_MM = {"SNOW", "MDSF", "DASF"}  # GHCN's other amounts are in tenths of a millimetre


@dataclass(eq=False)
class Batch:
    """One column's observations. `rows` has site (a position in `sites`), time, value, state and span."""

    file: str
    rows: pd.DataFrame
    sites: list[Site]
    daily: bool
    evidence: unit_evidence.Evidence
    named: bool  # the file or the user says that this is snowfall
    skipped: int = 0
    notes: list[str] = field(default_factory=list)


def batches(grid: Grid, options: Options) -> Iterator[Batch]:
    """Each column of snowfall in a table."""
    grid = reshape.lengthen(grid)
    roles = columns.find_roles(grid)
    element = None
    if "element" in roles:
        grid, element = _one_element(grid, roles, options)
    chosen = columns.snow_columns(grid, roles, () if element else options.columns)
    grid, time, daily, skipped, notes = _dated(grid, roles, chosen, options)
    if not options.columns and (others := columns.passed_over(grid, roles, chosen)):
        notes.append(
            f"The snowfall is read from '{chosen[0]}', not from {', '.join(others[:8])}. --column changes that."
        )
    labelled = all(headings.kind(name) == "snowfall" for name in chosen)
    place = headings.place_in if labelled else headings.without_unit
    for column in chosen:
        rows, units = _values(grid, roles, column)
        rows["site"], sites = sites_of(grid, roles, place(column) if len(chosen) > 1 else None)
        rows["time"], label = time, element or column
        evidence = unit_evidence.gather(grid, roles, column, label, units, sites)
        if daily:
            _check_daily(grid, roles, rows)
        if grid.unnamed and not options.columns and "in" in (evidence.stated, *(evidence.likely or ())):
            _check_not_rain(grid, rows["value"].to_numpy())
        if evidence.raw_ghcn and label.upper() not in WHOLE_MM:
            rows["value"] /= 10
        named = bool(options.columns) or headings.kind(label) == "snowfall"
        if not daily and re.search("total|sum|annual", label, re.I) and not re.search("max|storm|larg", label, re.I):
            notes.append(f"'{label}' is read as each season's largest storm. A season's whole snowfall is not that.")
        rows = _with_multi_day(rows, grid, roles) if label.upper() == "SNOW" or "mdsf" in label.lower() else rows
        yield Batch(grid.name, rows, sites, daily, evidence, named, skipped, notes)
        skipped, notes = 0, []


def _one_element(grid: Grid, roles: dict[str, str], options: Options) -> tuple[Grid, str]:
    """The rows of a long table that hold snowfall, or its multi-day totals."""
    names = [text for text in dict.fromkeys(grid.texts(roles["element"])) if text and text != roles["element"]]
    snow = [name for name in names if headings.kind(name) == "snowfall"]
    if options.columns:
        snow = [columns.pick(grid.name, options.columns[0], names)]
    if not snow:
        raise columns.no_snowfall(grid.name, names)
    if len({name.upper() for name in snow}) > 1:
        raise InputError(f"{grid.name}: more than one element could be snowfall. Give --column {' or '.join(snow)}.")
    wanted = WHOLE_MM if snow[0].upper() == "SNOW" else {snow[0].upper()}
    return grid.rows(grid.map(roles["element"], lambda text: text.upper() in wanted, bool)), snow[0]


def _dated(
    grid: Grid, roles: dict[str, str], chosen: list[str], options: Options
) -> tuple[Grid, np.ndarray, bool, int, list[str]]:
    """The rows that have a time; their times; whether those are days; how many rows of text were passed over."""
    notes: list[str] = []
    daily, split = (
        True,
        {"year", "month", "day"} <= set(roles) or ({"year", "ordinal"} <= set(roles) and "date" not in roles),
    )
    valued = np.any([grid.map(column, _is_value, bool) for column in chosen], axis=0)
    if split:
        column, time = roles["year"], _days_of_parts(grid, roles, options)
        what = "starts a date that does not exist. Correct it, or delete the row."
    elif "date" in roles and not columns.is_list_of_seasons(grid, roles):
        column, what = roles["date"], "is not a date. Correct it; or, if it is one, give --date-order dmy, mdy or ymd."
        time = _days(grid, column, options, notes)
    elif "year" in roles:
        column, daily, what = roles["year"], False, "is not a season. Write it as 1999, or as 1999-00."
        time = grid.map(column, dates.season_of, np.int32)
    elif len(grid.cells.columns) == 1:
        return _undated(grid, chosen[0])
    else:
        raise NoSnowTableError(f"{grid.name}: no column of dates or seasons was found. Head it 'date' or 'season'.")
    undated = time == dates.NONE
    attempt = grid.map(column, lambda text: bool(re.match(r"[^#]{0,12}\d", text)) and len(text) < 36, bool)
    if (wrong := undated & attempt & valued).any():
        if daily and re.fullmatch(
            r"[12]\d{3}[-/]?\d\d?|[A-Za-z]{3,9}[- ]\d{2,4}", grid.cells[column].iloc[wrong.argmax()]
        ):
            what = "is a month, not a day. A storm cannot be told from a monthly total."
        raise grid.error(wrong, column, what)
    if undated.all():
        raise NoSnowTableError(f"{grid.name}: its column '{column}' holds no dates or seasons.")
    if daily and _are_months(time[~undated]):
        raise InputError(f"{grid.name}: has one value a month. A storm cannot be told from a monthly total.")
    skipped = int((undated & (valued | grid.map(column, bool, bool))).sum())
    return grid.rows(~undated), time[~undated], daily, skipped, notes


def _days_of_parts(grid: Grid, roles: dict[str, str], options: Options) -> np.ndarray:
    """Year, month and day cannot be swapped by a spreadsheet, so they overrule a date beside them. But their year may
    be a season's: a whole date that differs by just a year is believed."""
    parts = reshape.calendar_days(grid, roles)
    if "date" not in roles:
        return parts
    try:
        days, short = dates.parse(grid.texts(roles["date"]), options.date_order)
    except dates.AmbiguousDatesError:
        return parts
    whole = days[grid.codes(roles["date"])].astype(np.int64)
    believed = (whole != dates.NONE) & ((parts == dates.NONE) | np.isin(np.abs(whole - parts), (365, 366)))
    return parts if short else np.where(believed, whole, parts).astype(np.int32)


def _are_months(time: np.ndarray) -> bool:
    days = pd.DatetimeIndex(pd.unique(time).astype("datetime64[D]"))
    return len(days) > max(12, 3 * days.year.nunique()) and (days.day.nunique() == 1 or bool(days.is_month_end.all()))


def _check_daily(grid: Grid, roles: dict[str, str], rows: pd.DataFrame) -> None:
    """Readings at several times of a day would otherwise pass for duplicates where they are equal."""
    if "date" in roles and any(":" in text for text in grid.texts(roles["date"])[:5]):
        stamps = (
            rows[["site", "time"]].assign(minute=grid.map(roles["date"], dates.minute_of, np.int16)).drop_duplicates()
        )
        if stamps.duplicated(["site", "time"]).mean() > 0.2:
            raise InputError(
                f"{grid.name}: has readings at several times of a day. Sum them to days first; or, if they are from "
                "several stations, head that column 'station'."
            )


def _check_not_rain(grid: Grid, values: np.ndarray) -> None:
    """ACIS names no elements, but gives snowfall in tenths of an inch and precipitation in hundredths."""
    wet = 10 * values[values > 0]
    if len(wet) > 50 and (np.abs(wet - np.round(wet)) > 0.01).mean() > 0.5:
        raise InputError(
            f"{grid.name}: its amounts are in hundredths, as precipitation is. If it is snowfall, give --column 1."
        )


def _is_value(text: str) -> bool:
    return bool(text) and amounts.is_amount(text) and not re.fullmatch(r"(?i)m|na|nan|-9+(\.9*)?|-+", text)


def _undated(grid: Grid, column: str) -> tuple[Grid, np.ndarray, bool, int, list[str]]:
    grid = grid.rows(grid.map(column, bool, bool))
    if len(grid.cells) > dates.LAST_YEAR - dates.FIRST_YEAR:
        raise InputError(f"{grid.name}: has {len(grid.cells):,} values and no dates. Daily values need their dates.")
    note = f"{grid.name} has no dates, so its values are read as the maxima of seasons 1 to {len(grid.cells)}."
    return grid, np.arange(1, len(grid.cells) + 1), False, 0, [note]


def _days(grid: Grid, column: str, options: Options, notes: list[str]) -> np.ndarray:
    try:
        days, short = dates.parse(grid.texts(column), options.date_order)
    except dates.AmbiguousDatesError as error:
        example = grid.map(column, str(error).__eq__, bool)
        raise grid.error(
            example, column, "could have its day or its month first. Give --date-order dmy or mdy."
        ) from None
    if short:
        first, last = (
            np.datetime64(int(day), "D").astype(object).year for day in np.sort(days[days != dates.NONE])[[0, -1]]
        )
        notes.append(f"{grid.name} has two-digit years, which are read as {first} to {last}.")
    return days[grid.codes(column)]


def _values(grid: Grid, roles: dict[str, str], column: str) -> tuple[pd.DataFrame, set[str]]:
    values, states, units = amounts.parse(grid.texts(column))
    value, state = values[grid.codes(column)], states[grid.codes(column)]
    if (wrong := state == State.UNREADABLE).any():
        raise grid.error(wrong, column, "is not an amount. Write a number, T for a trace, or M for missing.")
    for role, name in _flag_columns(grid, roles, column).items():
        flag = grid.map(name, lambda text, role=role: amounts.flag_state(text, role), np.int8)  # type: ignore[misc]
        # A flag for a trace or a presumed zero does not cancel an amount, and one for an estimate does not make one.
        void = np.where(value > 0, np.isin(flag, [State.TRACE, State.PRESUMED]), False)
        void |= np.isnan(value) & np.isin(flag, [State.ESTIMATED, State.MULTI_DAY])
        state = np.where(void, state, np.maximum(state, flag))
    value = np.select([np.isin(state, [State.TRACE, State.PRESUMED]), state >= State.MISSING], [0.0, np.nan], value)
    return pd.DataFrame({"value": value, "state": state, "span": np.zeros(len(value), np.int16)}), units


def _flag_columns(grid: Grid, roles: dict[str, str], column: str) -> dict[str, str]:
    found: dict[str, str] = {role: roles[role] for role in ("measurement", "quality", "flags") if role in roles}
    names, own = list(grid.cells), headings.plain(headings.without_unit(column))
    for name in names:
        suffix = headings.plain(name).removeprefix(own).removesuffix(own).strip()
        if suffix != headings.plain(name) and (role := next(iter(headings.roles([suffix])), None)):
            found |= {role: name} if role in ("measurement", "quality", "flags") else {}
        elif suffix == "indicateur":
            found["flags"] = name
    for name in names[names.index(column) + 1 :][:2]:  # the older Climate Data Online repeats these headings
        if repeated := re.match("(measurement|quality) flag", name.lower()):
            found[repeated[1]] = name
    return found


def _with_multi_day(rows: pd.DataFrame, grid: Grid, roles: dict[str, str]) -> pd.DataFrame:
    """GHCN's MDSF is a total over DASF days. They are elements of a long table, or columns of a wide one."""
    names = {headings.without_unit(name).upper(): name for name in grid.cells}
    if "element" in roles:
        element = grid.map(roles["element"], lambda text: {"MDSF": 1, "DASF": 2}.get(text.upper(), 0), np.int8)
        rows, totals, spans = (rows[element == code] for code in range(3))
    elif "MDSF" in names:
        place = rows[["site", "time"]]
        totals = pd.concat([_values(grid, {}, names["MDSF"])[0], place], axis=1)
        spans = pd.concat([_values(grid, {}, names["DASF"])[0], place], axis=1) if "DASF" in names else totals[:0]
    else:
        return rows
    totals = totals[totals["value"].notna()].drop(columns="span")
    spans = spans[["site", "time"]].assign(span=spans["value"]).dropna().drop_duplicates(["site", "time"])
    totals = totals.merge(spans, how="left", on=["site", "time"]).assign(state=np.int8(State.MULTI_DAY))
    totals["span"] = totals["span"].fillna(0).clip(0, 999).astype(np.int16)
    return pd.concat([rows, totals], ignore_index=True)


def renamed(batch: Batch, label: str) -> Batch:
    """A batch whose unnamed stations answer to `label`, should they turn out to be stations of their own."""
    return replace(batch, sites=[replace(site, label=label) for site in batch.sites])
