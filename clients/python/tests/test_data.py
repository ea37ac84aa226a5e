"""Results come back in the caller's own times and names."""

import numpy as np
import pandas as pd
import pytest

import sdecluster

INDEXES = {
    "month ends": (pd.date_range("2001-01-31", periods=240, freq=pd.offsets.MonthEnd()), 12, "year"),
    "periods": (pd.period_range("1960Q1", periods=240, freq="Q"), 4, "year"),
    "weekdays": (pd.bdate_range("2021-01-04", periods=240), 1, "weekday"),
    "days in a zone": (pd.date_range("2021-01-01", periods=240, tz="Europe/Berlin"), 1, "day"),
    "hours as clocks change": (pd.date_range("2021-03-25", periods=240, freq="60min", tz="Europe/Berlin"), 1, "hour"),
    "milliseconds": (pd.date_range("2021-01-01", periods=240, freq="5ms"), 200, "second"),
    "durations": (pd.to_timedelta(4 * np.arange(240), unit="ms"), 250, "second"),
    "numbers": (pd.Index(10 + np.arange(240) * 0.1, name="time (s)"), 10, "second"),
}


@pytest.mark.parametrize("kind", INDEXES)
def test_a_change_is_at_its_own_time_despite_gaps_and_a_late_start(kind, step, quick):
    index, rate, unit = INDEXES[kind]
    series = pd.Series(step, index)
    series.iloc[[0, 1, 50]] = np.nan

    result = sdecluster.fit(series.drop(index[[70, 71]]), **quick)

    assert result.change_points.at[0, "time"] == index[119]
    assert result.segments["start_time"].tolist() == [index[2], index[120]]
    assert (result.rate, result.time_unit, result.raw["series"]["missingValues"]) == (rate, unit, 3)
    assert result.series.index.tolist() == index[2:].tolist()
    assert len(result.plot().axes[0].patches) == 1


@pytest.mark.parametrize(
    "blank, options, time",
    [
        (0, {}, 119),
        (0, {"rate": 200}, 0.595),
        (0, {"transform": "diff"}, 119),
        (5, {"rate": 200}, 0.595),
        (0, {"from_": 31}, 119),
    ],
)
def test_an_arrays_times_count_from_its_first_element(blank, options, time, step, quick):
    masked = np.ma.masked_array(step, mask=np.arange(240) < blank)

    assert sdecluster.fit(masked, **options, **quick).change_points.at[0, "time"] == time


def test_durations_are_counted_in_the_unit_that_is_asked_for(step, quick):
    hours = pd.to_timedelta(np.arange(240), unit="h")

    result = sdecluster.fit(pd.Series(step, hours), time_unit="day", **quick)

    assert (result.rate, result.time_unit, result.change_points.at[0, "time"]) == (24, "day", hours[119])


def test_a_stretch_is_chosen_by_the_indexs_own_days(step, quick):
    hours = pd.date_range("2021-03-01", periods=240, freq="60min", tz="Asia/Tokyo")

    result = sdecluster.fit(pd.Series(step, hours), from_="2021-03-02", to="2021-03-09", **quick)

    assert result.series.index.tolist() == hours[24:216].tolist()


def test_row_numbers_that_are_left_over_do_not_pass_for_times(step, quick):
    def change(index, **options):
        result = sdecluster.fit(pd.Series(step, index), **options, **quick)
        return result.change_points.at[0, "time"], result.rate, result.time_unit

    assert change(range(1600, 1840)) == (1719, 1, None)
    assert change(range(1000, 1480, 2), rate=10, time_unit="s") == (61.9, 10, "second")
    assert change(range(240, 0, -1), ignore_times=True) == (119, 1, None)
    with pytest.warns(sdecluster.SdeWarning, match="steps by 3"):
        change(range(0, 720, 3))
    with pytest.raises(ValueError, match="reset_index"):
        change(range(240, 0, -1))


def test_a_frame_keeps_its_names_and_a_bad_column_spoils_no_other(step, quick):
    dates = pd.date_range("2021-01-01", periods=240)
    frame = pd.DataFrame({"when": dates, 2: step, "=a,b\n$x$": step[::-1], "flat": 1.0, 7: np.nan, "Time": -step})

    with pytest.warns(sdecluster.SdeWarning, match="flat has no result.*constant"):
        results = sdecluster.fit(frame, **quick)

    assert list(results) == [2, "=a,b\n$x$", "Time"] and set(results.errors) == {"flat", 7}
    assert results.change_points[["series", "time"]].values.tolist() == [[name, dates[119]] for name in results]
    assert results["Time"].series.tolist() == (-step).tolist()
    assert results["Time"].draws()["cut"].median() == 120
    assert len(results.plot().axes) == 6 and results.shared is None


def test_one_column_is_a_result_and_a_frame_with_one_left_is_still_results(step, quick):
    frame = pd.DataFrame({"t": np.arange(240) / 2, "a": step, "flat": 1.0})

    assert sdecluster.fit(frame, time="t", column="a", **quick).change_points.at[0, "time"] == 59.5
    results = sdecluster.fit(frame, time="t", **quick)
    assert (list(results), list(results.errors)) == (["a"], ["flat"])


def test_a_long_table_gives_a_series_for_each_group(step, quick):
    frame = pd.DataFrame({"site": [101, 7] * 240, "level": np.column_stack([step, -step]).ravel()})

    results = sdecluster.fit(frame, group="site", **quick)

    assert results[7].series.tolist() == (-step).tolist() and list(results) == [101, 7]
    assert results.change_points["time"].tolist() == [119, 119]


def test_joint_channels_say_which_have_the_change(step, quick):
    noise = np.random.default_rng(3).normal(size=240)

    results = sdecluster.fit(np.column_stack([noise, step]), rate=10, joint=True, **quick)

    changing = results.shared.query("series_probability > 0.5")
    assert changing[["series", "time"]].values.tolist() == [[1, 11.9]]
    assert "Shared changes" in str(results)
