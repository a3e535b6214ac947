"""How the GEV parameters depend on the station and the season."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from snowlib.models.distribution import GEV
from snowlib.models.groups import Groups


@dataclass(frozen=True, eq=False)
class Design:
    """A location for each group, and a scale and a shape that are shared unless `separate`.

    Time is counted in decades, with `origin` (the year before the first season) as zero.
    """

    groups: Groups
    origin: int
    trend: bool = False
    separate: bool = False
    shape: float | None = None

    @property
    def stationary(self) -> bool:
        """Whether every season has the same distribution."""
        return not self.trend

    @cached_property
    def names(self) -> list[str]:
        """The coefficients' names, in order."""
        return [name for part in self._columns(np.zeros(1, int), np.array([self.origin])) for name in part]

    @property
    def offsets(self) -> tuple[float, float, float]:
        """What is added to the three linear predictors."""
        return 0.0, 0.0, self.shape or 0.0

    def _columns(self, station: np.ndarray, year: np.ndarray) -> list[dict[str, np.ndarray]]:
        member = np.eye(len(self.groups))[self.groups.index[station]].T

        def intercepts(name: str, by_group: bool) -> dict[str, np.ndarray]:
            return dict(zip(self.groups.names(name), member, strict=True)) if by_group else {name: member.sum(axis=0)}

        location, scale = intercepts("location", True), intercepts("scale", self.separate)
        if self.trend:
            location["trend"] = (year - self.origin) / 10
        return [location, scale, intercepts("shape", self.separate) if self.shape is None else {}]

    def matrices(self, station: np.ndarray, year: np.ndarray) -> list[np.ndarray]:
        """The design matrices of μ, σ and ξ, with a row for each pair of station (by position) and year."""
        parts = self._columns(station, year)
        return [np.column_stack(list(part.values())) if part else np.empty((len(station), 0)) for part in parts]

    def distribution(self, theta: np.ndarray, matrices: list[np.ndarray]) -> GEV:
        """The GEV at each row of `matrices`, for one vector of coefficients or a stack of them."""
        ends = np.cumsum([0] + [matrix.shape[1] for matrix in matrices])
        location, scale, shape = (theta[..., ends[i] : ends[i + 1]] @ matrix.T for i, matrix in enumerate(matrices))
        return GEV(location, scale, shape + self.offsets[2])
