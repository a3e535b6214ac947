"""Real downloads, as people bring them."""

import json

import pandas as pd
import pytest
from support import command, near, sample

import snowlib as sl


def largest(record):
    storm = record.storms().sort_values("total").iloc[-1]
    assert record.season_maxima().max().max() == storm.total
    return storm.total, record.unit, str(storm.start.date()), storm.days


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("blue_hill_cdo.csv", {}, (38.7, "in", "1969-02-24", 5)),
        ("winter_park_cdo_attributes.csv", {}, (61.0, "in", "2003-03-17", 6)),
        ("dubois_cdo_old_mm.csv", {}, (486, "mm", "2015-12-16", 10)),
        ("dunbar_past_weather.csv", {}, (27.8, "in", "1981-12-26", 11)),
        ("billings_long_duplicated.csv", {"months": [10, 11, 12, 1, 2, 3]}, (21.7, "in", "1949-10-17", 4)),
        ("twin_cities_acis", {"column": 4}, (39.7, "in", "1982-01-20", 6)),
        ("twin_cities_excel", {}, (39.7, "in", "1982-01-20", 6)),
        ("toronto_eccc", {}, (49.8, "cm", "1999-01-08", 8)),
    ],
)
def test_the_largest_storm(name, options, right):
    assert largest(sl.read(sample(name), **options)) == right


def test_excel_has_the_days_of_acis():
    excel, acis = sl.read(sample("twin_cities_excel")), sl.read(sample("twin_cities_acis"), column=4)
    pd.testing.assert_series_equal(excel.daily.iloc[:, 0], acis.daily.iloc[: len(excel.daily), 0], check_names=False)


def test_flags_are_counted():
    counts = {rule.split()[0]: n for rule, n in sl.read(sample("winter_park_cdo_attributes.csv")).quality.items() if n}
    assert (counts["Traces,"], counts["Missing"], counts["Failed"], counts["Multi-day"]) == (641, 3306, 50, 1)


def test_a_change_of_id_is_one_station_and_is_reported():
    record = sl.read(sample("toronto_eccc"))
    assert len(record.stations) == 1
    assert any("6158733" in note and "6158731" in note for note in record.notes)


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["maxima", "billings_long_duplicated.csv"], 2, ["April", "--months", "counted once: 14,235"]),
        (["maxima", "twin_cities_acis"], 2, ["which column", "--column"]),
        (["maxima", "milwaukee_tenfold_too_small.csv", "--units", "in"], 0, ["warning", "unit is the likely cause"]),
        (["maxima", "dunbar_past_weather.csv"], 0, ["join separate storms", "--storm-days"]),
        (["fit", "denver_one_month.csv"], 2, ["Too few seasons: 0"]),
        (["fit", "san_diego_no_snow.dly"], 2, ["no snowfall in the record"]),
        (["fit", "ncei_service/error_400.json"], 2, ["A start date is required"]),
        (["fit", "hard_fits/ties_at_minimum.txt", "--units", "in"], 2, ["no regular optimum", "tied"]),
    ],
)
def test_what_the_terminal_says(arguments, status, said):
    done = command(arguments[0], sample(arguments[1]), *arguments[2:])
    assert done.returncode == status
    assert [words for words in said if words not in done.stderr] == []
    assert "Traceback" not in done.stderr


def test_the_fit_that_scipy_gets_wrong():
    done = command("fit", sample("hard_fits/large_values.txt"), "--units", "mm", "--json", "--replicates", 500)
    fit = json.loads(done.stdout)
    assert [*fit["params"].values(), fit["loglik"]] == near([297.954, 75.791, -0.2095, -115.8947], 1e-3)
    assert "100-year level from 20 seasons" in done.stderr
    assert any("short" in warning for warning in fit["warnings"])
