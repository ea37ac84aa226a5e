"""Opening a folder, and what a result then offers."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import sdecluster


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def released(repository, tmp_path):
    with zipfile.ZipFile(repository / "tests/EndToEnd.Tests/Fixtures/0.1/finished.zip") as fixture:
        fixture.extractall(tmp_path)
    return next(tmp_path.rglob("result.json")).parent


def test_a_folder_of_the_first_release_opens_whole_and_stays_as_it_is(released):
    stored_draws = sdecluster.load(released).draws()
    for file in (released / "draws").iterdir():
        file.unlink()
    before = contents(released)

    result = sdecluster.load(released)

    written = pd.read_csv(released / "spectra.csv").query("fit == 'optimal'")
    assert result.spectrum["log_psd_mean"].tolist() == written["log_psd_mean"].tolist()
    assert result.lines.empty and result.outliers.empty and not result.peaks.empty
    assert result.segments["level"].isna().all() and result.models["probability"].sum() == pytest.approx(1, abs=1e-3)
    assert "Segment 1" in str(result) and len(result.plot(log_frequency=True).axes) == 2
    np.testing.assert_allclose(result.draws()["lp"], stored_draws["lp"])
    assert contents(released) == before


def test_the_draws_are_by_chain_and_draw_and_give_the_results_own_figures(step, quick):
    result = sdecluster.fit(step, kernels="arma", lines="auto", **quick)

    draws = result.draws()

    assert all(draws[name].dims[:2] == ("chain", "draw") for name in draws.data_vars)
    assert (draws.sizes["chain"], draws.sizes["draw"], draws.sizes["segment"]) == (2, 100, 2)
    assert float(draws["log_lik"].mean()) == pytest.approx(result.raw["models"][0]["meanLogLikelihood"], abs=1e-4)
    assert draws["cut"].sel(change_point=1).median() == result.change_points.at[0, "index"]
    quiet, loud = draws["alpha"].mean(["chain", "draw"]).values
    assert loud - quiet == pytest.approx(np.log(30**2), abs=0.6)


def test_a_notebook_gets_the_findings_as_text_and_a_picture(step, quick, tmp_path):
    file = tmp_path / "in.csv"
    pd.DataFrame({"<script>": step, "b": -step}).to_csv(file, index=False)
    results = sdecluster.fit(file, column="all", **quick)

    one = sdecluster.load(results["<script>"].folder)

    assert one.name == "<script>" and one.series.tolist() == step.tolist()
    assert "data:image/png" in one._repr_html_()
    for page in (one._repr_html_(), results._repr_html_()):
        assert "&lt;script&gt;" in page and "<script>" not in page


def test_the_plot_draws_the_tables(step, quick):
    result = sdecluster.fit(step, rate=50, time_unit="s", **quick).of_fit("averaged")

    above, below = result.plot().axes

    assert above.lines[1].get_xdata()[0] == result.change_points.at[0, "time"]
    assert below.lines[0].get_ydata().tolist() == result.spectrum.query("segment == 1")["psd"].tolist()
    assert below.get_xlabel() == "frequency (Hz)"


def test_a_folder_without_results_is_refused_with_the_reason(released, tmp_path):
    with pytest.raises(FileNotFoundError, match="no folder"):
        sdecluster.load(tmp_path / "none")
    for text, words in [('{"formatVersion": 2}', "newer"), ("{", "damaged")]:
        (released / "result.json").write_text(text)
        with pytest.raises(ValueError, match=words):
            sdecluster.load(released)
