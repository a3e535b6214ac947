"""A study: a network or a record that one of the papers' analyses is run on."""

from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from snowlib.errors import InputError
from snowlib.records import registry
from snowlib.records.geography import local_system, project
from snowlib.records.readers import headings, read_values
from snowlib.records.readers.options import Options
from snowlib.records.readers.tables import read_table
from snowlib.records.record import Record
from snowlib.report import settings
from snowlib.report.project import Project
from snowlib.report.study_file import Analysis, Printed, StudyFile

SOURCES = {"swiss-snow-depth": ("switzerland/",), "california-rain": ("california/", "ghcn/")}


@dataclass(frozen=True, eq=False)
class Study:
    """What all kinds of study share. `load_study` makes one."""

    path: Path
    file: StudyFile

    @property
    def title(self) -> str:
        """The name shown to readers."""
        return self.file.title

    @property
    def unit(self) -> str:
        """The unit of the report."""
        return self.file.unit

    @property
    def analysis(self) -> Analysis:
        """The file's choices."""
        return self.file.analysis

    @property
    def registry(self) -> list[str]:
        """The registry's files that it reads."""
        prefix = SOURCES.get(self.file.data.source or "")
        return self.file.data.registry + [name for name in registry.entries() if prefix and name.startswith(prefix)]

    @property
    def inputs(self) -> list[Path]:
        """The other files that it reads."""
        data = self.file.data
        names = [data.sites, data.maxima, data.grid, data.covariate, self.file.published, *data.files]
        return [self.beside(name) for name in names if name]

    def beside(self, name: str | None) -> Path:
        """A path that the file gives, relative to itself."""
        return self.path.parent / str(name)

    @property
    def credit(self) -> str:
        """Who published the data."""
        return registry.credit(self.file.data.credit, self.registry)

    @cached_property
    def printed(self) -> Printed | None:
        """The paper's numbers, if the file names them."""
        return None if self.file.published is None else settings.load(self.beside(self.file.published), Printed)

    def daily(self) -> Record:
        """The daily amounts in the study's files, which need not be snow."""
        data = self.file.data
        paths = [*map(registry.fetch, data.registry), *map(self.beside, data.files)]
        record = read_values(paths, Options(data.units, (data.column,) if data.column else ()))[0]
        if record.daily is None:
            raise InputError(f"{self.path.name}: this study needs daily values, and its files hold none.")
        return record.to(self.unit)

    def places(
        self, name: str | None, system: str | None = None, named: bool = True
    ) -> tuple[pd.DataFrame, str | None]:
        """A table of sites or cells with x and y in km, projected if it has degrees; and the projection."""
        table = read_table(self.beside(name), ("station", "name", "id", "site")).rename(columns=str.lower)
        roles = headings.roles([column for column in table if column not in ("x", "y")])
        table = table.rename(
            columns={roles[role]: role for role in ("latitude", "longitude", "elevation") if role in roles}
        )
        if named:
            if not (label := next((column for column in ("station", "name", "id", "site") if column in table), None)):
                raise InputError(f"{name}: needs a column headed 'station'. It has: {', '.join(table)}.")
            table = table.set_index(label)
        if not {"x", "y"} <= set(table):
            if not {"longitude", "latitude"} <= set(table):
                raise InputError(f"{name}: needs columns 'x' and 'y' in km, or 'longitude' and 'latitude'.")
            if not named and system is None:
                raise InputError(f"{name}: has degrees, but the sites have x and y. Give both the same coordinates.")
            system = system or local_system(table["longitude"].dropna(), table["latitude"].dropna())
            table["x"], table["y"] = project(table["longitude"], table["latitude"], system)
        elif system is not None:
            raise InputError(f"{name}: has x and y, but the sites have degrees. Give both the same coordinates.")
        return table.replace([float("inf"), -float("inf")], float("nan")), system


def load_study(name: str, book: str | Path | None = None) -> Any:
    """Load ``studies/NAME.toml``. The arguments are those of `load_city`."""
    project = Project.find() if book is None else Project(Path(book))
    if not (path := project.study_file(name)).is_file():
        raise InputError(f"There is no study '{name}'. The book has: {', '.join(project.studies()) or 'none'}.")
    file = settings.load(path, StudyFile)
    return getattr(import_module(f"snowlib.report.{file.kind}_study"), f"{file.kind.capitalize()}Study")(path, file)
