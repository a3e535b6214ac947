"""Units of snowfall."""

from snowlib.errors import InputError

MILLIMETRES = {"in": 25.4, "cm": 10.0, "mm": 1.0}
NAMES = {"in": "inches", "cm": "centimetres", "mm": "millimetres"}


def factor(source: str, target: str) -> float:
    """What to multiply an amount in `source` by to have it in `target`."""
    for unit in (source, target):
        if unit not in MILLIMETRES:
            raise InputError(f"Unknown unit '{unit}'. Use in, cm or mm.")
    return MILLIMETRES[source] / MILLIMETRES[target]
