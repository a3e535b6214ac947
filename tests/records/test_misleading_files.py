"""Files whose headings or values invite a wrong reading."""

import numpy as np
import pandas as pd
import pytest
from support import simulated

import snowlib as sl

DAILY = simulated(12, storms=20).daily
SNOW, DAYS = DAILY["A"], DAILY.index
MAXIMA = sl.read(SNOW, "in").season_maxima().iloc[:, 0]
SEASON = DAYS.year - (DAYS.month < 7)
MONTH_DAY = {"Month": DAYS.month, "Day": DAYS.day}
INCHES = {"Snowfall (in)": SNOW.to_numpy()}


@pytest.fixture
def read(tmp_path):
    def save_and_read(columns, *arguments, title="", **options):
        (tmp_path / "snow.csv").write_text(title + pd.DataFrame(columns).to_csv(index=False, header=not title), "utf-8")
        return sl.read(tmp_path / "snow.csv", *arguments, **options)

    return save_and_read


TIMES = {
    "water year and date": {"Date": DAYS, "Water Year": DAYS.year + (DAYS.month >= 10), **MONTH_DAY},
    "water year alone": {"Water Year": DAYS.year + (DAYS.month >= 10), **MONTH_DAY},
    "season by its start": {"Season": SEASON, **MONTH_DAY},
    "season by its end": {"Winter": SEASON + 1, **MONTH_DAY},
    "season by both": {"Season": [f"{year}-{(year + 1) % 100:02d}" for year in SEASON], **MONTH_DAY},
    "a year that is the season's": {"Date": DAYS, "Year": SEASON, **MONTH_DAY},
    "dates that a spreadsheet swapped": {
        "Date": np.where(DAYS.day <= 12, DAYS.strftime("%Y-%d-%m"), DAYS.strftime("%Y-%m-%d")),
        "Year": DAYS.year,
        **MONTH_DAY,
    },
    "some dates blank": {"Date": DAYS.where(DAYS.year != 1965), "Year": DAYS.year, **MONTH_DAY},
    "date, season and day of the year": {"Date": DAYS, "Season": SEASON, "DOY": DAYS.day_of_year},
    "MM": {"YYYY": DAYS.year, "MM": DAYS.month, "DD": DAYS.day},
    "date is the day": {"Year": DAYS.year, "Month": DAYS.month, "Date": DAYS.day},
    "day of the year": {"year": DAYS.year, "yday": DAYS.day_of_year},
}


@pytest.mark.parametrize("way", TIMES)
def test_each_way_of_giving_the_day(read, way):
    pd.testing.assert_series_equal(
        read(TIMES[way] | INCHES).daily.iloc[:, 0], SNOW, check_names=False, check_index=False
    )
    assert read(TIMES[way] | INCHES).daily.index[0] == DAYS[0]


@pytest.mark.parametrize("name", ["Mount Snow", "Schneeberg", "Wind Gap", "Town", "Fort Wayne IN"])
def test_a_stations_name_does_not_change_how_it_is_read(read, name):
    record = read({"Date": DAYS, "Stowe": DAILY["B"].to_numpy(), name: SNOW.to_numpy()}, "cm")
    assert list(record.stations.index) == ["Stowe", name]
    np.testing.assert_allclose(record.daily[name], SNOW)


@pytest.mark.parametrize(
    ("heading", "other"),
    [
        ("New snow depth (cm)", "Total snow depth (cm)"),
        ("Fresh (cm)", "Snow height (cm)"),
        ("Snowfall in 24 h (cm)", "Rain (mm)"),
        ("Observed Snowfall (cm)", "Record Snowfall (cm)"),
    ],
)
def test_the_snowfall_is_told_from_its_neighbour(read, heading, other):
    record = read({"Date": DAYS, other: 30.5, heading: SNOW.to_numpy()})
    assert record.unit == "cm"
    np.testing.assert_allclose(record.daily.to_numpy().ravel(), SNOW)


def test_of_a_seasons_figures_the_largest_storm_is_taken(read):
    table = {"Season": MAXIMA.index, "Total snowfall (in)": 4 * MAXIMA, "Month": "Jan", "Largest storm (in)": MAXIMA}
    record = read(table)
    np.testing.assert_allclose(record.season_maxima().to_numpy().ravel(), MAXIMA)
    assert "not from Total snowfall" in record.notes[0]


def test_the_largest_of_other_weather_is_not_taken(read):
    record = read(
        {"Season": MAXIMA.index, "Storm snowfall (in)": MAXIMA, "Max winds": 50.5, "Greatest monthly snowfall": 70.5}
    )
    np.testing.assert_allclose(record.season_maxima().to_numpy().ravel(), MAXIMA)
    with pytest.raises(sl.InputError, match="--column"):
        read({"Season": MAXIMA.index, "Snowfall (in)": MAXIMA, "Max": 50.5})


def test_a_day_spelled_with_and_without_midnight_is_a_duplicate(read):
    spelled = [*DAYS.strftime("%Y-%m-%d 00:00"), *DAYS.strftime("%Y-%m-%d")]
    np.testing.assert_allclose(read({"Date": spelled, "Snow (in)": [*SNOW, *SNOW]}).daily.to_numpy().ravel(), SNOW)


def test_codes_dashes_and_passed_checks(read):
    values = SNOW.astype(object).mask(SNOW == 0, "-")
    values.iloc[[400, 401, 402]] = 99.9
    record = read({"Date": DAYS, "Snow (cm)": values.to_numpy(), "qflag": 0}, fill_zeros=True)
    np.testing.assert_allclose(record.season_maxima().to_numpy().ravel(), MAXIMA)
    assert record.daily.isna().sum().sum() == 3


@pytest.mark.parametrize(
    ("columns", "title", "message"),
    [
        ({"Date": DAYS, "Neuschnee in 24h": SNOW.to_numpy()}, "", "does not state its unit"),
        (
            {"Date": DAYS, "snow": SNOW.mask(SNOW == 0, -1).astype(str).replace("-1.0", "T").to_numpy()},
            "Davos\n",
            "--units",
        ),
        (
            {"Date": DAYS, "rain": (SNOW / 10).round(2).astype(str).replace("0.0", "T").to_numpy()},
            "BOSTON AP\n",
            "hundredths",
        ),
        ({"Date": DAYS[DAYS.day == 1], "Snow (in)": SNOW.resample("MS").sum().to_numpy()}, "", "one value a month"),
        ({"Date": pd.date_range("2000", periods=900, freq="12h"), "Snow (in)": 1.0}, "", "several times of a day"),
    ],
    ids=["in", "title", "rain", "months", "hours"],
)
def test_what_cannot_be_known_is_refused(read, columns, title, message):
    with pytest.raises(sl.InputError, match=message):
        read(columns, title=title)


def test_years_filled_with_zeros_are_left_out(read):
    snowy = SNOW[(SNOW > 0) & ~SEASON.isin([1964, 1965, 1966])]
    record = read({"Date": snowy.index, "Snow (in)": snowy.to_numpy()}, fill_zeros=True)
    assert record.left_out()["season"].tolist() == [1964, 1965, 1966]


def test_snow_in_may_and_october_alone_is_southern():
    daily = SNOW.shift(184, "D")
    assert sl.read(daily.where(daily.index.month.isin([5, 10]), 0.0), "in").rule.start_month == 1


def test_a_stated_unit_overrules_a_frames_stale_label():
    with pytest.warns(sl.DataWarning, match="as told"):
        record = sl.read(simulated().season_maxima() * 2.54, "cm")
    np.testing.assert_allclose(record.season_maxima(), simulated().season_maxima() * 2.54)
