"""Distances on the Earth."""

from typing import Any

import numpy as np

RADIUS = 6371.0  # km


def great_circle(latitude: Any, longitude: Any, other_latitude: Any, other_longitude: Any) -> Any:
    """Kilometres between positions given in degrees."""
    a, b, across = np.radians(latitude), np.radians(other_latitude), np.radians(longitude - other_longitude)
    return 2 * RADIUS * np.arcsin(np.sqrt(np.sin((a - b) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(across / 2) ** 2))
