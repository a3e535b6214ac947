"""R's data files."""

import warnings
from pathlib import Path
from typing import Any


def read_r(path: Path) -> dict[str, Any]:
    """The objects in an .rda or .RData file, by name."""
    import rdata

    with warnings.catch_warnings():
        # Old files state no encoding and use classes that rdata hands back as plain arrays; both are harmless.
        warnings.filterwarnings("ignore", message="Unknown encoding|Missing constructor")
        return {str(name): value for name, value in rdata.read_rda(path).items()}
