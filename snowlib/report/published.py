"""Files of printed results. Each table says how to refit a model and, apart from that, what was printed for it."""

from pathlib import Path
from typing import Literal

from snowlib.errors import InputError
from snowlib.report import settings
from snowlib.report.city import City
from snowlib.report.settings import Section, Versioned


class Recipe(Section):
    """All that a refit is told. It holds no printed value."""

    kind: Literal["record", "gev", "gp", "gamma"]
    groups: list[list[str]] | None = None
    trend: bool = False
    separate: bool = False
    quantile: float = 0.875
    own_maxima: bool = False


class Printed(Section):
    """A column of a printed table.

    `values` maps "quantity" or "quantity@station" to the text printed for it: an estimate, perhaps with its standard
    error, or with its naive and corrected errors. `reason`, or `reasons` by key, names the entry of the file's
    `reasons` that explains a difference. `slips` names, by key, the quantity that repeats the suspected mistake.
    """

    table: str
    column: str = ""
    recipe: Recipe
    values: dict[str, str | list[str]]
    reason: str | None = None
    reasons: dict[str, str] = {}
    slips: dict[str, str] = {}


class Published(Versioned):
    """What one work printed about a city. `maxima` is the registry name of the maxima that its authors fitted."""

    source: str
    about: str = ""
    maxima: str | None = None
    reasons: dict[str, str] = {}
    printed: list[Printed]

    @property
    def registry(self) -> list[str]:
        return [self.maxima] if self.maxima else []


def path_of(city: City) -> Path:
    if city.file.published is None:
        raise InputError(f"{city.path.name} names no file of published results.")
    return city.beside(city.file.published)


def load(city: City) -> Published:
    """The printed results that a city file points to."""
    found = settings.load(path_of(city), Published)
    named = {name for printed in found.printed for name in (printed.reason, *printed.reasons.values()) if name}
    if unknown := sorted(named - set(found.reasons)):
        raise InputError(f"{path_of(city).name}: the reason '{unknown[0]}' is not under [reasons].")
    return found
