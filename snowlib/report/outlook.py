"""The recommended answers for a city, and their checks."""

from dataclasses import dataclass

from snowlib.report.city import City


@dataclass(frozen=True, eq=False)
class Outlook:
    """The recommended answers for a city, and their checks."""

    city: City
