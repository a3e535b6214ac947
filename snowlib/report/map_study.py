"""A network to be mapped."""

from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from snowlib.errors import InputError
from snowlib.records import switzerland, units
from snowlib.records.readers.places import read_cells, read_sites
from snowlib.records.readers.tables import read_maxima
from snowlib.report.study import Study

if TYPE_CHECKING:  # a build loads every study, and need not wait for the compiler
    from snowlib.spatial.map_methods import Mapper
    from snowlib.spatial.network import Network


class MapStudy(Study):
    """Sites, their maxima, and a grid of cells."""

    @cached_property
    def _sites(self) -> tuple[pd.DataFrame, str | None]:
        return read_sites(self.beside(self.file.data.sites))

    @cached_property
    def network(self) -> "Network":
        """All the stations."""
        from snowlib.spatial.network import Network

        if self.file.data.source:
            (maxima, sites), factor = switzerland.stations(), units.factor("cm", self.unit)
            return Network.of(maxima * factor, sites.assign(mean_depth=sites["mean_depth"] * factor))
        return Network.of(read_maxima(self.beside(self.file.data.maxima)), self._sites[0])

    @cached_property
    def split(self) -> tuple["Network", "Network"]:
        """The stations to fit, and those held out."""
        count = self.analysis.held_out or max(len(self.network.sites) // 8, 3)
        return self.network.split(count, self.analysis.seed)

    @cached_property
    def grid(self) -> pd.DataFrame:
        """The cells to map: x, y and elevation."""
        if self.file.data.source:
            return switzerland.grid()
        cells, sites = read_cells(self.beside(self.file.data.grid), self._sites[1]), self._sites[0][["x", "y"]]
        reach = (sites.max() - sites.min()).max()
        if not ((cells[["x", "y"]] - sites.mean()).abs() <= reach).all(axis=1).any():
            raise InputError(
                f"{self.file.data.grid}: no cell lies near the stations. Check its coordinates' signs and units."
            )
        return cells

    def mapper(self, draws: int = 10_000) -> "Mapper":
        """The methods of mapping, which see only the stations to fit."""
        from snowlib.spatial.map_methods import Mapper

        return Mapper(self.split[0], draws, self.analysis.seed)
