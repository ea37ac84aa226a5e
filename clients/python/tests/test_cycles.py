import numpy as np
import pandas as pd
import pytest

import sdecluster

QUICK = dict(kernels="arma", bases=8, chains=1, iterations=2000, progress=False)


def season(months):
    return 20 + 5 * np.cos(np.pi * months / 6) + 2 * np.sin(np.pi * months / 3)


@pytest.mark.filterwarnings("ignore::sdecluster.SdeWarning")
def test_a_season_is_one_cycle_and_is_predicted_by_date():
    index = pd.date_range("2000-01-01", periods=120, freq="MS")
    values = pd.Series(season(np.arange(120)) + 0.3 * np.random.default_rng(1).normal(size=120), index=index)
    values.iloc[50] = np.nan

    result = sdecluster.fit(values, period=[0.7], **QUICK)

    assert list(result.cycles["period"]) == pytest.approx([1, 0.7])
    assert list(result.cycles["probability"] > 0.5) == [True, False]
    assert result.cycles["harmonics"][0] == 2
    assert np.ptp(result.cycles["waveform"][0]) / 2 == pytest.approx(result.cycles["amplitude"][0])
    assert list(result.lines["harmonic"]) == [1, 2]
    assert result.sidebands.empty and result.filters.empty
    predicted = result.predict(14, gaps=True)
    assert list(predicted.index) == [index[50], *pd.date_range("2010-01-01", periods=14, freq="MS")]
    assert list(predicted["mean"]) == pytest.approx(season(np.array([50, *range(120, 134)])), abs=0.3)
    assert list(predicted["upper"] - predicted["value"]) == pytest.approx([0.55] * 15, abs=0.15)
    with pytest.raises(ValueError, match="ahead"):
        result.predict(0)


@pytest.mark.filterwarnings("ignore::sdecluster.SdeWarning")
def test_a_glide_is_in_the_tables_over_time():
    seconds = np.arange(600) / 100
    values = 4 * np.sin(2 * np.pi * seconds * (10 + seconds / 1.2)) + np.random.default_rng(2).normal(size=600)

    result = sdecluster.fit(values, rate=100, band=["high=15..25"], **{**QUICK, "iterations": 200})

    (change,) = result.gradual_changes.to_dict("records")
    assert (change["what"], change["cycle"]) == ("cycleFrequency", 1)
    assert [change["from"], change["to"]] == pytest.approx([10, 20], abs=0.1)
    track = result.cycles_over_time
    assert list(track["frequency"]) == pytest.approx(list(10 + track["index"] / 60), abs=0.1)
    assert list(result.bands_over_time["power"].iloc[[0, -1]]) == pytest.approx([0.2, 8.2], rel=0.25)
