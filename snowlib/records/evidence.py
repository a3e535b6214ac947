"""What a file says beside its amounts, by which those can be checked."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each table is days by stations, as the record's ``daily``; None where the files have no such thing.

    Attributes
    ----------
    depth
        Snow on the ground, in mm whatever the record's unit. NaN where missing or rejected by the publisher.
    precipitation
        In mm of water, likewise.
    presumed
        True where a zero was not measured, but presumed by the publisher.
    rejected
        The values, in mm, that failed the publisher's checks and are therefore missing from the record; NaN elsewhere.
    """

    depth: pd.DataFrame | None = None
    precipitation: pd.DataFrame | None = None
    presumed: pd.DataFrame | None = None
    rejected: pd.DataFrame | None = None
