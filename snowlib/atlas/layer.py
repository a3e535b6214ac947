"""One layer of the atlas, such as 2-day snowfall: what its stations show, and what that says of any other place."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from snowlib.errors import InputError
from snowlib.records.geography import RADIUS
from snowlib.spatial.kriging import Kriging, between, drift_matrix, positions

DURATIONS = {1: "1-day", 2: "2-day", 3: "3-day", None: "storm"}
KRIGED = ("size", "spread")  # log(5-year level + offset), and the log of σ over that
DRIFT, AXES = ("inland", "north", "pacific"), ("x", "y", "z")
CLIMB = 400  # km of distance that count as much as 1 km of elevation
WINDOW = 120  # the stations nearest to a place, beyond which the others add nothing
NEARBY = 100  # km over which the atlas's errors are alike
SHARED = 0.5  # of a station's sampling variance, the share that its neighbours have too, having seen the same storms


def layer_name(measure: str, storm_days: int | None) -> str:
    """The layer that holds this measure and duration."""
    if measure == "depth" and storm_days is None:
        return "depth"
    if measure != "snowfall" or storm_days not in DURATIONS:
        raise InputError(
            "The atlas holds snowfall over 1, 2 or 3 days or whole storms (no storm_days), and depth. It has no "
            f"{measure!r}{'' if storm_days is None else f' over {storm_days!r} days'}."
        )
    return DURATIONS[storm_days]


def shorter(storm_days: int | None) -> list[int]:
    """The atlas's durations whose totals cannot exceed this one's.

    A whole storm holds any two snowy days in a row. Three days may span a dry one, and so join two storms.
    """
    return [days for days in (1, 2, 3) if days < (storm_days or 3)]


def as_sites(latitude: Any, longitude: Any, elevation: Any) -> pd.DataFrame:
    """Positions in km on a conic map of the United States, and the covariates of the drift.

    Snow grows with elevation faster on the Pacific's ranges than inland, and neither growth goes on for ever.
    """
    latitude, longitude, km = np.atleast_1d(latitude), np.atleast_1d(longitude), np.atleast_1d(elevation) / 1000
    middle, pacific = np.radians(39), 1 / (1 + np.exp((longitude + 115) / 2.5))
    radius, angle = RADIUS * (1 / np.tan(middle) + middle - np.radians(latitude)), np.radians(longitude + 96)
    columns = {
        "x": radius * np.sin(np.sin(middle) * angle),
        "y": -radius * np.cos(np.sin(middle) * angle),
        "z": CLIMB * km,
        "inland": 3 * np.tanh(km / 3) * (1 - pacific),
        "north": (latitude - 39) / 10,
        "pacific": 1.2 * np.tanh(km / 1.2) * pacific,
    }
    return pd.DataFrame(np.column_stack(list(columns.values())), columns=list(columns))


@dataclass(frozen=True, eq=False)
class Layer:
    """`stations` has a position and, for each kriged part, an estimate, its ``noise`` variance and its ``surprise``:
    the squared error of predicting it from the others, in standard deviations. `surfaces` has each part's drift
    coefficients and covariance; `shape` is the mean and standard deviation of ξ among stations."""

    stations: pd.DataFrame
    surfaces: dict[str, dict[str, Any]]
    shape: tuple[float, float]

    @cached_property
    def sites(self) -> pd.DataFrame:
        return as_sites(*(self.stations[name].to_numpy() for name in ("latitude", "longitude", "elevation")))

    @cached_property
    def _positions(self) -> np.ndarray:
        return positions(self.sites)

    @cached_property
    def _parts(self) -> dict[str, np.ndarray]:
        """For each kriged part, by stations: the estimate less the drift, the noise and the surprise."""
        parts = {part: self.stations[[part, f"{part}_noise", f"{part}_surprise"]].to_numpy(float).T for part in KRIGED}
        drift = drift_matrix(self.sites, DRIFT)
        return {part: np.vstack([own[0] - drift @ self._slopes(part), own[1:]]) for part, own in parts.items()}

    def _slopes(self, part: str) -> np.ndarray:
        return np.array(self.surfaces[part]["coefficients"])

    def _kriging(self, part: str, sites: pd.DataFrame, used: np.ndarray) -> Kriging:
        residual, noise, _ = self._parts[part][:, used]
        return Kriging(sites, residual, (), noise=noise, axes=AXES, **self.surfaces[part]["covariance"])

    def predict(self, sites: pd.DataFrame, without: Collection[str] = ()) -> tuple[np.ndarray, np.ndarray]:
        """Sites by 3: the means and standard deviations of θ, as if the stations in `without` had no data."""
        allowed = np.flatnonzero(~self.stations.index.isin(without))
        distances = between(positions(sites), self._positions[allowed])
        near = np.unique(np.argpartition(distances, min(WINDOW, len(allowed)) - 1, axis=1)[:, :WINDOW])
        known, drift = self.sites.iloc[allowed[near]], drift_matrix(sites, DRIFT)
        found = [self._kriging(part, known, allowed[near]).at(sites) for part in KRIGED]
        return self._finish(found, drift, distances[:, near], allowed[near])

    def leave_one_out(self) -> tuple[np.ndarray, np.ndarray]:
        """`predict` at each of the stations, from the others."""
        every, distances = np.arange(len(self.stations)), between(self._positions, self._positions)
        np.fill_diagonal(distances, np.inf)
        found = [self._kriging(part, self.sites, every).leave_one_out() for part in KRIGED]
        return self._finish(found, drift_matrix(self.sites, DRIFT), distances, every)

    def _finish(
        self, found: list[Any], drift: np.ndarray, distances: np.ndarray, used: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Put back the drift. Scale the variance by the surprises nearby, which are large in mountains and small on
        plains, and add the sampling error that no number of neighbours averages away."""
        weights, means, variances = np.exp(-distances / NEARBY), [], []
        for part, (mean, variance) in zip(KRIGED, found, strict=True):
            _, noise, surprise = self._parts[part][:, used]
            local = (weights @ surprise + 1) / (weights.sum(axis=1) + 1)
            means.append(mean + drift @ self._slopes(part))
            variances.append(local * variance + SHARED * weights.sum(axis=1) / (weights @ (1 / noise)))
        shape, spread = np.outer(self.shape, np.ones(len(drift)))
        return np.column_stack([*means, shape]), np.column_stack([*np.sqrt(variances), spread])
