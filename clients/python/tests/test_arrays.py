"""Arrays reach the tool as they are, and meet none of the guesses that files do."""

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sdecluster


def test_time_is_found_among_an_xarrays_dimensions(step, quick):
    results = sdecluster.fit(xr.DataArray([step, -step], dims=("channel", "time")), **quick)

    assert [result.series.tolist() for result in results.values()] == [step.tolist(), (-step).tolist()]
    with pytest.raises(ValueError, match="which of the dimensions"):
        sdecluster.fit(xr.DataArray([step, -step], dims=("a", "b")), **quick)


def test_a_coordinate_is_no_series(step, quick):
    dates = pd.date_range("2020", periods=240)
    point = xr.Dataset({"y": ("time", step), "height": 2.0}, {"time": dates, "lat": 50.0, "day": ("time", dates.day)})

    results = sdecluster.fit(point, **quick)

    assert (list(results), results.errors) == (["y"], {})
    assert results.change_points["time"].tolist() == [dates[119]]


@pytest.mark.parametrize("calendar", ["noleap", "360_day"])
@pytest.mark.parametrize("monthly", [False, True])
def test_a_models_calendar_keeps_its_own_days(calendar, monthly, step, quick):
    months = [cftime.datetime(2000 + t // 12, 1 + t % 12, 15, calendar=calendar) for t in range(240)]
    dates = months if monthly else cftime.num2date(range(240), "days since 2000-01-01", calendar).tolist()

    result = sdecluster.fit(xr.DataArray(step, {"time": dates}, "time"), **quick)

    assert (result.rate, result.time_unit) == ((12, "year") if monthly else (1, "day"))
    assert result.series.index.tolist() == dates
    assert result.change_points.at[0, "time"] == dates[119]
    assert len(result.plot().axes) > 1


def test_a_wide_frame_is_not_turned_round(quick):
    frame = pd.DataFrame(np.random.default_rng(1).normal(size=(16, 18)))

    results = sdecluster.fit(frame, min_segment=16, **quick)

    assert [result.series.tolist() for result in results.values()] == frame.T.to_numpy().tolist()


def test_no_column_is_taken_for_times_and_no_value_for_a_code(step, quick):
    years, months = np.divmod(np.arange(240), 12)
    frame = pd.DataFrame({"year": 2000 + years, "month": 1 + months, "y": np.where(months == 3, -999, step)})

    results = sdecluster.fit(frame, **quick)

    assert {name: result.series.tolist() for name, result in results.items()} == frame.to_dict("list")
