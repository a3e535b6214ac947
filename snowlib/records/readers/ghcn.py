"""GHCN-Daily's fixed-width .dly files."""

import numpy as np
import pandas as pd

from snowlib.errors import InputError

_DAY = np.dtype([("value", "S5"), ("measurement", "S1"), ("quality", "S1"), ("source", "S1")])
_LINE = np.dtype([("id", "S11"), ("year", "S4"), ("month", "S2"), ("element", "S4"), ("days", _DAY, 31)])


def parse_dly(content: bytes, element: str, name: str) -> pd.DataFrame:
    """One element's values in the file's own unit: id, date, value, and the measurement and quality flags."""
    wanted = [line.ljust(_LINE.itemsize) for line in content.splitlines() if line[17:21] == element.encode()]
    lines = np.array(wanted, dtype=f"S{_LINE.itemsize}").view(_LINE)
    try:
        months = ((lines["year"].astype(int) - 1970) * 12 + lines["month"].astype(int) - 1).astype("datetime64[M]")
        values = lines["days"]["value"].astype(int)
    except ValueError as error:
        raise InputError(f"{name}: a {element} line is cut short or damaged. Download the file again.") from error
    dates = months.astype("datetime64[D]")[:, None] + np.arange(31)
    present = (dates.astype("datetime64[M]") == months[:, None]) & (values != -9999)
    flags = {flag: np.char.strip(lines["days"][flag][present].astype(str)) for flag in ("measurement", "quality")}
    ids = np.repeat(lines["id"].astype(str), present.sum(axis=1))
    return pd.DataFrame({"id": ids, "date": dates[present], "value": values[present].astype(float), **flags})
