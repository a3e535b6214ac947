"""Downloads, against a server on loopback."""

import json
import os
import time
from contextlib import contextmanager
from urllib.parse import parse_qs, urlparse

import pytest
from support import command, data, sample, serving, simulated

import snowlib as sl
from snowlib.records import ncei, station_list, station_search

SNOW = (simulated(12).daily["A"] * 25.4).round()


def reply(station):
    about = {"STATION": station, "NAME": f"TOWN {station[-1]}, NY US", "SNOW_ATTRIBUTES": ",,7"}
    return json.dumps([about | {"DATE": f"{day:%F}", "SNOW": f"{mm:7.1f}"} for day, mm in SNOW.items()]).encode()


@pytest.fixture
def service(monkeypatch, tmp_path):
    monkeypatch.setenv("SNOWLIB_OFFLINE", "0")
    monkeypatch.setenv("SNOWLIB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(ncei, "BACKOFF", 0.0)

    @contextmanager
    def start(answer):
        asked = []

        def record(path):
            asked.append({key: value for key, (value,) in parse_qs(urlparse(path).query).items()})
            return answer(asked)

        with serving(record) as url:
            monkeypatch.setenv("SNOWLIB_NCEI_URL", url)
            yield asked

    return start


def test_add_downloads_once_and_the_city_stands_alone(service, tmp_path):
    (book := tmp_path / "book").mkdir()
    with service(lambda asked: (200, reply(asked[-1]["stations"]))) as asked:
        for name in ("town", "again"):
            done = command("add", name, "--station", "USW00000001", "ghcnd:usw00000002", cwd=book)
            assert done.returncode == 0, done.stderr
    assert [query["stations"] for query in asked] == ["USW00000001", "USW00000002"]
    assert {"startDate", "endDate"} < set(asked[0])
    (tmp_path / "cache").rename(tmp_path / "gone")
    record = sl.load_city("town", book).record
    assert (record.unit, len(record.stations)) == ("in", 2)
    assert record.daily.max().max() == pytest.approx(SNOW.max() / 25.4)


@pytest.mark.parametrize(
    ("status", "body", "message", "tries"),
    [
        (200, b"[]", "unknown", 1),
        (200, b"", "empty", 1),
        (200, b"<html>", "not data", 1),
        (200, b'[{"DATE": "2020-01-01"}]', "no snowfall", 1),
        (503, b"busy", "503", 4),
    ],
)
def test_failures_are_named_bounded_and_not_cached(service, tmp_path, status, body, message, tries):
    with service(lambda _: (status, body)) as asked, pytest.raises(sl.SnowlibError, match=message):
        ncei.download("USW00000001")
    assert len(asked) == tries
    assert not list(tmp_path.rglob("*.json"))


def test_the_services_own_replies(service):
    refusal = sample("ncei_service/error_400.json").read_bytes()
    with service(lambda _: (400, refusal)), pytest.raises(sl.DataUnavailableError, match="400.*start date is required"):
        ncei.download("USW00094728")
    real = sample("ncei_service/daily_summaries.json").read_bytes().replace(b'"SNOW":"0.0"', b'"SNOW":" 25.0"', 1)
    with service(lambda asked: (200, real) if len(asked) > 1 else (500, b"")):
        record = sl.read(ncei.download("USW00094728")[0], "mm")
    assert record.storms()["total"].tolist() == [25]
    assert record.stations["latitude"].item() == 40.77898


def test_a_time_out_falls_back_on_an_old_copy(service, monkeypatch):
    monkeypatch.setattr(ncei, "TIMEOUT", (1, 0.05))
    with service(lambda asked: (time.sleep(0.3 * (len(asked) > 1)) or 200, b'[{"SNOW": "1"}]')):
        path, _ = ncei.download("USW00000001")
        os.utime(path, (0, 0))
        assert "timed out" in ncei.download("USW00000001")[1]


def test_offline_and_bad_ids_ask_nothing(service, monkeypatch):
    with service(lambda _: (200, b"[]")) as asked:
        with pytest.raises(sl.InputError, match="not a GHCN id"):
            ncei.download("../../x")
        monkeypatch.setenv("SNOWLIB_OFFLINE", "1")
        with pytest.raises(sl.DataUnavailableError, match="SNOWLIB_OFFLINE"):
            ncei.download("USW00000001")
    assert asked == []


def test_stations_by_name_and_by_position(monkeypatch, tmp_path):
    data(station_list.LIST)
    monkeypatch.setenv("SNOWLIB_CACHE", str(tmp_path))
    assert station_search.search(station_search.snow_stations(), "Buffalo, NY").table["id"].iloc[0] == "USW00014733"
    assert "USW00094728" in command("stations", "--near", "40.779,-73.969").stdout.splitlines()[1]
    assert command("stations", "--near", "north").returncode == 2
