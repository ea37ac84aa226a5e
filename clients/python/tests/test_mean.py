"""Trends, steps, events and regressors, as tables."""

import numpy as np
import pandas as pd
import pytest

import sdecluster

QUICK = dict(kernels="arma", bases=10, iterations=300, chains=1, progress=False)


@pytest.mark.filterwarnings("ignore:.*not converged")
@pytest.mark.parametrize("given", ["by name", "by index"])
def test_a_series_is_taken_apart_on_its_own_index(given):
    random = np.random.default_rng(1)
    days = pd.date_range("2024-01-01", periods=300, name="day")
    heat = pd.Series(random.normal(20, 5, size=300), index=days, name="heat, outside")
    trend = 0.1 * np.arange(300) + 15 * (np.arange(300) >= 200)
    load = (trend + 2 * heat + random.normal(size=300)).rename("load")
    load.iloc[80:90] -= 30

    if given == "by name":
        result = sdecluster.fit(pd.concat([load, heat], axis=1), regressor="heat, outside", **QUICK)
    else:
        result = sdecluster.fit(load, regressor=heat[::-1], **QUICK)

    effect, step, event = result.regressors.iloc[0], result.change_points.iloc[0], result.events.iloc[0]
    assert effect["name"] == "heat, outside" and effect["coefficient"] == pytest.approx(2, abs=0.05)
    assert step["time"] == days[199] and step["step"] == pytest.approx(15, abs=1)
    assert (event["start_time"], event["end_time"]) == (days[80], days[89])
    assert result.segments["slope"].tolist() == pytest.approx([0.1, 0.1], abs=0.01)
    assert result.components.index.equals(days)
    np.testing.assert_allclose(result.components["fitted"], trend + 2 * heat, atol=0.7)
    np.testing.assert_allclose(result.components[["fitted", "residual"]].sum(axis=1), load)
    assert len(result.plot().axes[1].get_legend().get_texts()) == 1
