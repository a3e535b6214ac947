"""The public data files that the book uses: where to find each, and how to know it is whole."""

import csv
import hashlib
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from snowlib.errors import DataUnavailableError, InputError

TIMEOUT = (5, 30)  # seconds to connect, and between two pieces of a reply


@dataclass(frozen=True)
class Entry:
    """One row of the registry."""

    name: str
    url: str
    sha256: str
    publisher: str
    terms: str


@cache
def entries() -> dict[str, Entry]:
    """Every registered file, by name."""
    with Path(__file__).with_name("registry.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {row["name"]: Entry(row["name"], row["url"], row["sha256"], row["publisher"], row["terms"]) for row in rows}


def entry(name: str) -> Entry:
    """The registry's row for a file."""
    if name not in entries():
        raise InputError(f"'{name}' is not in the data registry. Names look like 'nyc/SnowfallData.RData'.")
    return entries()[name]


def credit(stated: str, names: list[str]) -> str:
    """A stated credit, and then the publishers of these files, each once."""
    return "; ".join(dict.fromkeys(filter(None, [stated, *(entry(name).publisher for name in names)])))


def offline() -> bool:
    """Whether SNOWLIB_OFFLINE forbids downloads."""
    return os.environ.get("SNOWLIB_OFFLINE", "").lower() not in {"", "0", "false", "no"}


def cache_folder() -> Path:
    """Where downloads are kept: SNOWLIB_CACHE, or the user's cache."""
    import pooch

    return Path(os.environ.get("SNOWLIB_CACHE") or pooch.os_cache("snowlib"))


def fetch(name: str) -> Path:
    """Return the path of a registered data file, downloading it if need be.

    The file is looked for in the folder that ``SNOWLIB_DATA`` names (never written to), then in the user's cache.
    Failing both it is downloaded, unless ``SNOWLIB_OFFLINE=1``. Its SHA-256 is checked wherever it comes from.

    Parameters
    ----------
    name
        The file's name in the registry, such as ``"nyc/SnowfallData.RData"``.

    Raises
    ------
    DataUnavailableError
        If the file is not here and cannot be downloaded.
    """
    wanted = entry(name)
    mirror = os.environ.get("SNOWLIB_DATA")
    if mirror and (path := Path(mirror).resolve() / name).is_file():
        if not _is_whole(path, wanted):
            raise InputError(f"{path} is not the registered file (its SHA-256 differs). Replace or remove it.")
        return path
    cached = cache_folder() / name
    if cached.is_file() and _is_whole(cached, wanted):
        return cached
    if offline():
        raise DataUnavailableError(f"{name} is not in SNOWLIB_DATA or the cache, and SNOWLIB_OFFLINE forbids fetching")
    return _download(wanted, cached)


def _is_whole(path: Path, wanted: Entry) -> bool:
    return hashlib.sha256(path.read_bytes()).hexdigest() == wanted.sha256


def _download(wanted: Entry, target: Path) -> Path:
    import pooch

    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT)
    try:
        pooch.retrieve(wanted.url, f"sha256:{wanted.sha256}", target.name, target.parent, downloader=downloader)
    except OSError as error:
        raise DataUnavailableError(f"{wanted.name} could not be downloaded ({type(error).__name__})") from error
    except ValueError as error:
        raise DataUnavailableError(f"{wanted.name} was downloaded, but its SHA-256 is wrong") from error
    return target
