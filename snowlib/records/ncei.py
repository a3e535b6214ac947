"""Daily snowfall from the data service of NOAA's National Centers for Environmental Information."""

import datetime
import json
import os
import time
from pathlib import Path

import requests
from requests.adapters import HTTPAdapter, Retry

from snowlib.errors import DataUnavailableError, InputError
from snowlib.files import write_whole
from snowlib.records import registry
from snowlib.records.download import offline
from snowlib.records.readers import headings, sources, stations
from snowlib.records.readers.json_tables import service_error

URL = "https://www.ncei.noaa.gov/access/services/data/v1"
CREDIT = "NOAA National Centers for Environmental Information, GHCN-Daily"
TIMEOUT = (10.0, 120.0)  # seconds to connect, and between two pieces of the reply
DEADLINE = 600  # seconds for the whole reply
RETRIES, BACKOFF = 3, 1.0
FRESH = 24 * 3600  # seconds for which a cached reply is used without asking again


def station_id(text: str) -> str:
    """A GHCN id in its usual form."""
    if not stations.is_ghcn(text.strip()) or not (match := headings.GHCN_ID.fullmatch(text.strip())):
        raise InputError(f"'{text}' is not a GHCN id such as USW00094728. `snowlib stations NAME` finds one.")
    return match[1].upper()


def download(station: str) -> tuple[Path, str]:
    """The cached reply for a station, in millimetres; and a note if an old one had to do."""
    station = station_id(station)
    path = registry.cache_folder() / "ncei" / f"{station}.json"
    if path.is_file() and time.time() - path.stat().st_mtime < FRESH:
        return path, ""
    try:
        if offline():
            raise DataUnavailableError(f"{station} cannot be downloaded, because SNOWLIB_OFFLINE forbids it.")
        write_whole(path, _checked(station, *_request(station)))
        path.touch()
    except DataUnavailableError as error:
        if not path.is_file():
            raise
        return path, f"{error} Using the copy from {datetime.date.fromtimestamp(path.stat().st_mtime)}."
    return path, ""


def _request(station: str) -> tuple[int, bytes]:
    query = {
        "dataset": "daily-summaries",
        "stations": station,
        "startDate": "1763-01-01",
        "endDate": datetime.date.today().isoformat(),
        "dataTypes": "SNOW,MDSF,DASF",
        "format": "json",
        "units": "metric",
        **dict.fromkeys(["includeAttributes", "includeStationName", "includeStationLocation"], "true"),
    }
    retry = Retry(
        RETRIES,
        backoff_factor=BACKOFF,
        status_forcelist=[429, 500, 502, 503, 504],
        raise_on_status=False,
        respect_retry_after_header=False,
    )
    url, body, end = os.environ.get("SNOWLIB_NCEI_URL") or URL, bytearray(), time.monotonic() + DEADLINE
    try:
        with requests.Session() as session:
            session.mount(url, HTTPAdapter(max_retries=retry))
            with session.get(url, params=query, timeout=TIMEOUT, stream=True) as reply:
                for piece in reply.iter_content(1 << 16):
                    body += piece
                    if len(body) > sources.MAX_BYTES or time.monotonic() > end:
                        raise DataUnavailableError(f"NCEI's reply for {station} is too large or too slow.")
                return reply.status_code, bytes(body)
    except requests.RequestException as error:
        cause = "timed out" if "timed out" in str(error).lower() else "could not be reached, or broke off"
        raise DataUnavailableError(f"NCEI {cause} for {station}. Check the connection, or try later.") from error


def _checked(station: str, status: int, body: bytes) -> bytes:
    try:
        rows = json.loads(body) if body.strip() else None
    except ValueError:
        rows = None
    if status != 200 or service_error(rows):
        raise DataUnavailableError(f"NCEI answered {status} for {station}: {service_error(rows) or 'try again later.'}")
    if not isinstance(rows, list):
        raise DataUnavailableError(
            f"NCEI's reply for {station} is {'not data' if body.strip() else 'empty'}. Try later."
        )
    if not rows:
        raise InputError(f"NCEI has no days for {station}: the station is unknown to it. `snowlib stations` finds ids.")
    if not any(isinstance(row, dict) and "SNOW" in row for row in rows):
        raise InputError(f"NCEI has no snowfall for {station}. Try a neighbour: `snowlib stations --near LAT,LON`.")
    return body
