"""NOAA's archive of the US Historical Climatology Network, read station by station."""

import os
from pathlib import Path

from snowlib.records import registry

NAME = "ghcn/ghcnd_hcn.tar.gz"


def archive_path() -> Path:
    """Where the archive is, in ``SNOWLIB_DATA`` or the cache; or, if it is in neither, where a download would go."""
    mirror = os.environ.get("SNOWLIB_DATA")
    if mirror and (path := Path(mirror).resolve() / NAME).is_file():
        return path
    return registry.cache_folder() / NAME
