import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CP, JFK, NYC, daily_record, data, simulated

import snowlib as sl
from snowlib.records.featured import featured_storm


def test_zero_and_missing_days_both_end_a_storm():
    storms = daily_record([1, 2, 0, 3, np.nan, 4, 0.5]).storms()
    assert storms["total"].tolist() == [3, 3, 4.5]
    assert storms["days"].tolist() == [2, 1, 2]


def test_an_absent_row_ends_a_storm():
    record = daily_record([1, 1, 1])
    assert replace(record, daily=record.daily.iloc[[0, 2]]).storms()["total"].tolist() == [1, 1]


def test_a_storm_belongs_to_the_season_of_its_first_day():
    assert daily_record([1, 1], "2001-06-30").storms()["season"].tolist() == [2000]


@given(st.lists(st.sampled_from([0, 0, 0.1, 2.5, np.nan]), min_size=1, max_size=200))
def test_storms_hold_all_the_snow(values):
    storms = daily_record(values).storms()
    assert storms["total"].sum() == pytest.approx(np.nansum(values))
    assert storms["days"].sum() == (np.array(values) > 0).sum()


@pytest.mark.parametrize(("start", "gap", "used"), [(150, 18, True), (150, 19, False), (0, 120, True)])
def test_only_winter_gaps_cost_a_season(start, gap, used):
    values = np.zeros(365)
    values[200], values[start : start + gap] = 5, np.nan
    record = daily_record(values)
    assert record.season_maxima()["A"].notna().item() == used
    assert record.left_out()["largest"].tolist() == ([] if used else [5])


def test_a_winter_without_snow_is_zero_and_one_without_data_is_not():
    maxima = daily_record(np.r_[np.zeros(365), np.full(365, np.nan), np.zeros(365)]).season_maxima()["A"]
    np.testing.assert_array_equal(maxima, [0, np.nan, 0])


def test_events_leave_out_the_storms_of_unusable_seasons():
    record = simulated(12)
    daily = record.daily.copy()
    daily.loc["1963-11-01":"1963-12-31", "A"] = np.nan
    events = replace(record, daily=daily).events()
    assert not ((events.station == 0) & (events.season == 3)).any()
    assert events.exposure.sum().tolist() == [11, 12, 12]


def test_selecting_renaming_and_converting():
    record = simulated(12)
    changed = record.select(["B", "A"]).rename({"B": "X"}).between(1962, 1965).to("cm").season_maxima()
    np.testing.assert_allclose(changed, 2.54 * record.season_maxima().loc[1962:1965, ["B", "A"]])
    assert list(changed) == ["X", "A"]
    with pytest.raises(sl.InputError, match="No station is called 'Z'"):
        record.select(["Z"])


def test_the_featured_storm_is_the_largest_unless_a_day_is_given():
    record = simulated(12)
    assert featured_storm(record).amounts.max() == record.season_maxima().max().max()
    first = record.storms().iloc[0]
    assert featured_storm(record, first["start"].date()).amounts["A"] == first["total"]
    with pytest.raises(sl.InputError, match="no station had snow"):
        featured_storm(record, datetime.date(1961, 8, 1))


def test_the_new_york_storm_lists(nyc_city):
    record = nyc_city.record
    assert record.storms().groupby("station").size()[NYC].tolist() == [521, 637, 576, 573]
    assert record.season_maxima().loc[2015].tolist() == [27.5, 24.5, 28.2, 30.4]
    (note,) = record.notes
    assert "JFK" in note
    assert "30.6" in note


@pytest.mark.parametrize(("station", "file", "found"), [(CP, "USW00094728", 520), (JFK, "USW00094789", 573)])
def test_the_storms_rebuilt_from_ghcn(nyc_city, station, file, found):
    record = sl.read(data(f"nyc/{file}.dly")).between(1959, 2015).to("in")
    ours = replace(record, daily=record.daily.round(1)).storms()
    theirs = nyc_city.record.select([station]).storms()
    assert len(pd.merge(ours, theirs, on=["start", "days", "total"])) == found


def test_chicago_gaps(chicago):
    missing = chicago.record.daily.isna()
    assert missing.sum().tolist() == [192, 186, 1849]
    winter = missing[missing.index.month.isin([11, 12, 1, 2, 3, 4])].sum() / missing.sum()
    assert (winter > 0.5).tolist() == [False, True, True]
    assert chicago.record.season_maxima().count().tolist() == [58, 57, 44]
