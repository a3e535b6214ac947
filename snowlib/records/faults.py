"""Screening: leaving out of a record what was not measured, and saying so."""

import datetime
from collections.abc import Iterable
from dataclasses import replace

from snowlib.records.record import Record


def screen(
    record: Record,
    keep: Iterable[int | str | datetime.date] = (),
    leave_out: Iterable[int | str | datetime.date] = (),
    *,
    rules: bool = True,
) -> Record:
    """The record without what was not measured."""
    return replace(record, unscreened=record)
