"""The seasons and days that a user keeps or leaves out, whatever the rules say."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd

from snowlib.errors import InputError
from snowlib.records.record import Record

Item: TypeAlias = int | str | datetime.date
Items: TypeAlias = Item | Iterable[Item]

_DAY, _TO = r"(\d{4}-\d\d?-\d\d?)", r"\s*(?:\.\.|/|to)\s*"
_DAYS = re.compile(rf"{_DAY}(?:{_TO}{_DAY})?")
_SEASONS = re.compile(rf"(\d{{1,4}})(?:(?:{_TO}|[-–])(\d{{4}}))?")
_WINTER = re.compile(r"(\d{4})[-–/](\d\d)")


@dataclass(eq=False)
class Override:
    """A span of seasons or, with `days`, of days; at one station or, with None, at all. `used` says that it applied."""

    text: str
    station: str | None
    seasons: range
    days: tuple[pd.Timestamp, pd.Timestamp] | None
    used: bool = False


def parse(items: Items, record: Record) -> list[Override]:
    """Read items such as 1997, "1913..1916", "1910-12-07" and "JFK:1982-01-14..1982-01-20"."""
    return [
        _one(item, record)
        for item in (items if isinstance(items, Iterable) and not isinstance(items, str) else [items])
    ]


def _one(item: Item, record: Record) -> Override:
    text = f"{item:%Y-%m-%d}" if isinstance(item, datetime.date) else str(item).strip()
    name, _, span = (part.strip() for part in text.rpartition(":"))
    station = _station(name, text, record) if name else None
    if (winter := _WINTER.fullmatch(span)) and int(winter[2]) == (int(winter[1]) + 1) % 100:
        span = winter[1]
    if (seasons := _SEASONS.fullmatch(span)) and (years := range(int(seasons[1]), int(seasons[2] or seasons[1]) + 1)):
        return Override(text, station, years, None)
    if days := _DAYS.fullmatch(span):
        first, last = pd.to_datetime([days[1], days[2] or days[1]], format="%Y-%m-%d", errors="coerce")
        if first <= last:
            low, high = record.rule.label(pd.DatetimeIndex([first, last]))
            return Override(text, station, range(low, high + 1), (first, last))
    raise InputError(
        f"Cannot keep or leave out '{text}'. Give a season by the year it starts in (1997), a day (1910-12-07) or a "
        "span from earlier to later (1913..1916), with STATION: before it for one station only."
    )


def _station(name: str, text: str, record: Record) -> str:
    for station, code in record.stations["id"].items():
        if name.casefold() in (str(station).casefold(), str(code).casefold()):
            return str(station)
    raise InputError(
        f"Cannot keep or leave out '{text}': no station is called '{name}'. The record has: "
        f"{', '.join(record.stations.index[:30])}."
    )
