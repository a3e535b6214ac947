"""A city: its file, its record, and the choices that its chapters share."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records import registry, screening
from snowlib.records.featured import FeaturedStorm, featured_storm
from snowlib.records.geography import local_system, project
from snowlib.records.readers import read
from snowlib.records.readers.tables import read_by_season
from snowlib.records.record import Record
from snowlib.report import settings
from snowlib.report.city_file import CityFile
from snowlib.report.subject import Subject, locate

if TYPE_CHECKING:
    from snowlib.models.simulate import StormModel
    from snowlib.report.outlook import Outlook
    from snowlib.report.paper_analysis import PaperAnalysis


class City(Subject[CityFile]):
    """A city of the book. `load_city` makes one."""

    @property
    def periods(self) -> list[int]:
        """The return periods to report."""
        return sorted(set(self.file.analysis.periods))

    @property
    def seed(self) -> int:
        """The seed of every bootstrap."""
        return self.file.analysis.seed

    @property
    def simulation(self) -> "StormModel | None":
        """The model behind a simulated city."""
        from snowlib.models.simulate import StormModel  # planning a build need not load SciPy

        stated = self.file.simulation
        return None if stated is None else StormModel(**stated.model_dump(exclude={"seed"}))

    @property
    def credit(self) -> str:
        """Who published the data."""
        return registry.credit(self.file.data.credit, self.file.data.registry)

    @property
    def registry(self) -> list[str]:
        """The registry's files that the chapters read."""
        return list(self.file.data.registry)

    @property
    def own_files(self) -> list[Path]:
        """The data files that are not in the registry. Paths are relative to the city file."""
        return [self.beside(name) for name in self.file.data.files]

    @property
    def inputs(self) -> list[Path]:
        """Every file of the user's that the chapters read."""
        return self.own_files + ([self.beside(self.file.covariates.file)] if self.file.covariates else [])

    @cached_property
    def covariates(self) -> pd.DataFrame | None:
        """The user's table by season."""
        return read_by_season(self.inputs[-1]) if self.file.covariates else None

    @cached_property
    def lead(self) -> str:
        """The station that speaks for the city: the first of those with the most usable seasons."""
        return str(self.record.usable().sum().idxmax())

    @property
    def places(self) -> np.ndarray | None:
        """The stations' positions in km, if all are known."""
        degrees = [self.record.stations[name] for name in ("longitude", "latitude")]
        return (
            None
            if np.isnan(degrees).any()
            else np.column_stack(project(degrees[0], degrees[1], local_system(*degrees)))
        )

    @cached_property
    def record(self) -> Record:
        """The whole record, in the report's unit."""
        seasons, data = self.file.seasons, self.file.data
        rule = seasons.model_dump(include={"months", "start_month", "max_missing"})
        if self.simulation and self.file.simulation:
            record = screening.with_seasons(self.simulation.record(self.unit, self.file.simulation.seed), **rule)
        else:
            how = data.model_dump(include={"units", "column", "date_order", "fill_zeros"})
            record = read([*map(registry.fetch, data.registry), *self.own_files], **how, **rule)
        record = self.named(record).between(seasons.first, seasons.last).totals(self.file.analysis.storm_days)
        return screening.ready_to_fit(record).to(self.unit)

    @cached_property
    def current(self) -> Record:
        """The longest and latest record, on which the summary rests."""
        return self.record

    @cached_property
    def outlook(self) -> "Outlook":
        """The recommended answers for the city, and their checks."""
        from snowlib.report.outlook import Outlook

        return Outlook(self)

    @cached_property
    def paper(self) -> "PaperAnalysis":
        """The analyses of Lee and Lee (2020), on this city's record."""
        from snowlib.report.paper_analysis import PaperAnalysis

        return PaperAnalysis(self)

    def named(self, record: Record) -> Record:
        """A record cut down to the city file's stations, with their names and positions."""
        if not self.file.stations:
            return record
        names = {station.source or station.name: station.name for station in self.file.stations}
        if len(names) < len(self.file.stations):
            raise InputError(f"{self.path.name}: a station is listed twice.")
        record = record.select(list(names)).rename(names)
        stated = pd.DataFrame([station.model_dump() for station in self.file.stations]).set_index("name")
        stations = record.stations.copy()
        stations.update(stated[["latitude", "longitude", "elevation"]].astype(float))
        return replace(record, stations=stations)

    @cached_property
    def before_last(self) -> Record:
        """The record without its last usable season."""
        return self.record.between(None, self.record.season_maxima().dropna(how="all").index[-1] - 1)

    @property
    def study_period(self) -> Record:
        """What the chapters that follow Lee and Lee fit: the record, less the last season if that is held out."""
        return self.before_last if self.file.seasons.hold_out_last else self.record

    @cached_property
    def storm(self) -> FeaturedStorm:
        """The featured storm."""
        return featured_storm(self.record, self.file.analysis.featured_storm)


def load_city(name: str, book: str | Path | None = None) -> City:
    """Load ``cities/NAME.toml``.

    Parameters
    ----------
    name
        The city file's name, without ``.toml``.
    book
        The book's folder. By default it is the working folder, or the nearest one above it that holds a book.
    """
    path = locate("city", name, book)
    return City(path, settings.load(path, CityFile))
