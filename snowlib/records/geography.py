"""Distances on the Earth."""

from typing import Any

import numpy as np

RADIUS = 6371.0  # km


def great_circle(latitude: Any, longitude: Any, other_latitude: Any, other_longitude: Any) -> Any:
    """Kilometres between positions given in degrees."""
    a, b, across = np.radians(latitude), np.radians(other_latitude), np.radians(longitude - other_longitude)
    return 2 * RADIUS * np.arcsin(np.sqrt(np.sin((a - b) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(across / 2) ** 2))


def project(longitude: Any, latitude: Any, system: str) -> tuple[np.ndarray, np.ndarray]:
    """East and north in kilometres, in a coordinate system that counts metres."""
    from pyproj import Transformer

    x, y = Transformer.from_crs("EPSG:4326", system, always_xy=True).transform(
        np.asarray(longitude), np.asarray(latitude)
    )
    return np.asarray(x) / 1000, np.asarray(y) / 1000


def local_system(longitude: Any, latitude: Any) -> str:
    """A projection that keeps distances from the middle of these points."""
    return f"+proj=aeqd +lon_0={np.median(longitude):.2f} +lat_0={np.median(latitude):.2f} +datum=WGS84"
