"""GHCN-Daily's fixed-width .dly files."""

import re

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records.readers.dates import NONE, day_numbers
from snowlib.records.readers.grid import GHCN_COLUMNS, Grid, NoSnowTableError

LINE_START = re.compile(rb"(?im)^[A-Z]{2}[A-Z0-9_-]{9}\d{6}[A-Z][A-Z0-9*]{3}[ \d-]{4}\d")
_WHOLE = re.compile(rb".{11}\d{6}.{4}(?:(?=[ -]*\d+)[ \d-]{4}\d.{3}){31} *")
_DAY = np.dtype([("value", "S5"), ("measurement", "S1"), ("quality", "S1"), ("source", "S1")])
_LINE = np.dtype([("id", "S11"), ("year", "S4"), ("month", "S2"), ("element", "S4"), ("days", _DAY, 31)])


def read_dly(data: bytes, name: str, element: str = "SNOW") -> Grid:
    """One element, and for snowfall the multi-day totals too, in the layout of GHCN's by-station files."""
    elements = {element.upper().encode(), *([b"MDSF", b"DASF"] if element.upper() == "SNOW" else [])}
    every = data.upper().splitlines()
    wanted = {n: line.ljust(_LINE.itemsize) for n, line in enumerate(every, 1) if line[17:21] in elements}
    if not wanted:
        present = ", ".join(sorted({line[17:21].decode() for line in every if LINE_START.match(line)})[:12])
        raise NoSnowTableError(f"{name}: there is no snowfall in the record: it has no {element}, only {present}.")
    for number, line in wanted.items():
        if not _WHOLE.fullmatch(line) or not line.isascii():
            raise InputError(f"{name}, line {number}: is cut short or damaged. Download the file again.")
    lines = np.array(list(wanted.values()), dtype=f"S{_LINE.itemsize}").view(_LINE)
    days = day_numbers(lines["year"].astype(int)[:, None], lines["month"].astype(int)[:, None], np.arange(1, 32))
    row, day = np.nonzero(days != NONE)
    cells = lines["days"][row, day]
    stamps = (lines["year"].astype(int) * 100 + lines["month"].astype(int))[row] * 100 + day + 1
    columns = [lines["id"][row], stamps, lines["element"][row], cells["value"], cells["measurement"], cells["quality"]]
    table = {}
    for heading, column in zip(GHCN_COLUMNS, columns, strict=False):
        distinct, codes = np.unique(column, return_inverse=True)
        table[heading] = pd.Categorical.from_codes(codes, distinct.astype(str))
    return Grid(name, pd.DataFrame(table, index=np.array(list(wanted))[row]))
