"""The analyses of Lee and Lee (2020), on a city's record."""

from dataclasses import dataclass

from snowlib.report.city import City


@dataclass(frozen=True, eq=False)
class PaperAnalysis:
    """The analyses of Lee and Lee (2020), on a city's record."""

    city: City
