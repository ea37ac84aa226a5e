"""Python gives the tool's numbers, and its failures in Python's ways."""

import gc
import json
import os
import pickle
import signal
import sqlite3
import subprocess
import sys
import textwrap
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import sdecluster


def test_a_series_gives_the_bytes_of_the_command(repository, sde, tmp_path):
    file = repository / "examples/sunspots.csv"
    printed = sde("run", file, "--transform", "sqrt", "--out", tmp_path)

    result = sdecluster.fit(pd.read_csv(file, index_col="year")["sunspots"], transform="sqrt")

    assert (result.folder / "result.json").read_bytes() == (tmp_path / "result.json").read_bytes()
    assert printed.startswith(result.findings) and result.findings in str(result)
    assert (result.name, result.time_unit, result.segments.at[0, "end_time"]) == ("sunspots", "year", 1987)
    tables = {"peaks": result.peaks, "spectra": result.spectrum, "segments": result.segments}
    for name, table in tables.items():
        written = pd.read_csv(tmp_path / f"{name}.csv").query("fit == 'averaged'")
        written = written.drop(columns=["fit", *(["start", "end"] if name == "spectra" else [])])
        ours = table[list(written.columns)].replace(np.inf, np.nan)
        np.testing.assert_allclose(ours.to_numpy(dtype=float), written.to_numpy(dtype=float), rtol=1e-5)


def test_an_array_keeps_every_digit_and_its_line_is_in_its_own_units(quick):
    t = np.arange(400) / 200
    x = 1e-7 * (3 * np.sin(2 * np.pi * 37 * t) + np.random.default_rng(2).normal(size=400))

    result = sdecluster.fit(x, rate=200, time_unit="s", lines="auto", band={"hum": (30, 40)}, **quick)

    assert result.series.tolist() == x.tolist() and result.series.index.tolist() == t.tolist()
    line = result.lines.iloc[0]
    assert line.frequency_lower < 37 < line.frequency_upper and line.amplitude == pytest.approx(3e-7, rel=0.1)
    assert result.bands.at[0, "power"] == pytest.approx(4.5e-14, rel=0.2)
    assert result.change_points.empty and "probability" in result.change_points


def test_a_server_gives_the_same_result_and_its_draws(server, step, quick, tmp_path):
    here = sdecluster.fit(step, **quick)

    there = sdecluster.fit(step, server=server, token_file=tmp_path / "token", priority="high", **quick)

    assert there.raw == here.raw
    assert there.draws().equals(here.draws())
    assert sdecluster.resume(there, iterations=300).settings["iterations"] == 300
    with pytest.raises(ValueError, match="needs its token"):
        sdecluster.fit(step, server=server, **quick)


@pytest.mark.parametrize(
    "data, options, words",
    [
        ([1.0, 2.0, 4.0], {}, "too short"),
        (np.ones(100), {}, "constant"),
        (None, {"transform": "log"}, "transform='log' needs positive values"),
        (None, {"max_segmnts": 1}, "Did you mean `max_segments`"),
        (None, {"kernels": "--overwrite"}, "does not know '--overwrite'"),
        (None, {"max_segments": 0}, "`max_segments` must be from 1"),
        (None, {"from_": "soon"}, "`from_` takes a sample number"),
        (None, {"detach": True}, "Leave it out"),
        (None, {"lines": False}, "does not take False"),
        (np.ones((2, 100)), {}, "x.T"),
        (np.ones(100) * 1j, {}, "complex"),
        ([], {}, "empty"),
        (pd.DataFrame({"a": [1.0], "site": ["x"]}), {}, "'site' does not hold numbers"),
        ("no such file.csv", {}, "no such file.csv"),
    ],
)
def test_bad_input_is_a_value_error(data, options, words, step):
    with pytest.raises(ValueError, match=words):
        sdecluster.fit(step if data is None else data, **options)


def test_a_folder_with_results_is_neither_replaced_nor_returned_unasked(step, quick, tmp_path):
    out = tmp_path / "a b; $(touch c) 'd'"
    first = sdecluster.fit(step, out=out, **quick)

    with pytest.raises(ValueError, match="already holds"):
        sdecluster.fit(-step, out=out, **quick)

    assert sdecluster.load(out).raw == first.raw
    assert sdecluster.fit(step, out=out, overwrite=True, seed=2, **quick).settings["seed"] == 2
    assert os.listdir(tmp_path) == [out.name]


def test_a_result_never_mixes_with_a_later_run_in_its_folder(step, quick, tmp_path):
    first = sdecluster.fit(step, out=tmp_path, **quick)

    sdecluster.fit(step[:150], out=tmp_path, overwrite=True, **quick)

    assert first.series is None and "150" not in first.reading and "Segment" not in first.findings
    assert first.of_fit("averaged").segments["end"].max() == 240
    for later_use in (first.draws, lambda: sdecluster.resume(first)):
        with pytest.raises(ValueError, match=str(tmp_path)):
            later_use()


def test_a_call_that_failed_before_it_began_does_not_adopt_the_run_in_its_folder(step, quick, tmp_path, monkeypatch):
    sdecluster.fit(step, out=tmp_path / "out", **quick)
    broken = tmp_path / "broken"
    broken.write_text("#!/bin/sh\necho No runtime >&2; exit 1\n")
    broken.chmod(0o755)
    with monkeypatch.context() as patch, pytest.raises(sdecluster.SdeError, match="No runtime"):
        patch.setenv("SDE_TOOL", str(broken))
        sdecluster.fit(-step, out=tmp_path / "out", overwrite=True, **quick)

    assert sdecluster.fit(-step, out=tmp_path / "out", overwrite=True, **quick).series.tolist() == (-step).tolist()


def test_a_warning_points_at_the_call_and_its_advice_can_be_followed(step):
    with pytest.warns(sdecluster.SdeWarning, match=r"sdecluster.resume\(result, iterations=160\)") as caught:
        result = sdecluster.fit(step, preset="paper", bases=6, iterations=40, max_segments=1)

    assert caught[0].filename == __file__
    assert sdecluster.resume(result, iterations=160).draws().sizes["draw"] == 140


def test_an_option_changes_one_thing_and_the_preset_is_the_papers_model(step):
    def settings(**options):
        fitted = sdecluster.fit(step, bases=6, chains=1, iterations=40, max_segments=1, **options).settings
        return fitted["kernels"], fitted["lines"], fitted["changes"]

    with pytest.warns(sdecluster.SdeWarning):
        assert settings() == (["spline", "arma"], "auto", "auto")
        assert settings(preset="paper") == (["spline"], "none", "gaussian")


def test_without_the_tool_fit_says_how_to_install_it_and_a_result_still_prints(step, quick, tmp_path, monkeypatch):
    sdecluster.fit(step, **quick).save(tmp_path / "kept")
    monkeypatch.delenv("SDE_TOOL", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))

    with pytest.raises(sdecluster.ToolNotFoundError, match="dotnet tool install"):
        sdecluster.fit(step)
    assert "119" in str(sdecluster.load(tmp_path / "kept"))


def test_a_temporary_folder_goes_with_its_result_unless_that_was_pickled(step, quick):
    result = sdecluster.fit(step, **quick)
    folder = result.folder
    del result
    gc.collect()
    assert not folder.exists()

    copy = pickle.loads(pickle.dumps(sdecluster.fit(step, **quick)))
    gc.collect()
    assert copy.draws().sizes["chain"] == 2


# A terminal and Jupyter signal the whole group, and an editor only Python.
@pytest.mark.parametrize("interrupt", [os.killpg, os.kill])
def test_an_interrupt_keeps_the_checkpoints_and_the_same_call_goes_on(interrupt, tmp_path):
    script = """
        import json, numpy, sdecluster, signal
        # A job that a script starts in the background inherits an ignored SIGINT.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        x = numpy.random.default_rng(1).normal(size=300)
        options = dict(preset="paper", bases=5, chains=1, iterations=10**9, threads=1, checkpoint_seconds=3600)
        for attempt in range(2):
            try:
                sdecluster.fit(x, **options)
            except KeyboardInterrupt as interrupt:
                print(json.dumps(str(interrupt)), flush=True)
    """
    command = [sys.executable, "-c", textwrap.dedent(script)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        command, env={**os.environ, "TMPDIR": str(tmp_path)}, start_new_session=True, **pipes
    ) as child:
        messages = []
        for _ in range(2):
            _await_progress(child.stderr)
            interrupt(child.pid, signal.SIGINT)
            messages.append(json.loads(child.stdout.readline()))

    (folder,) = tmp_path.glob("sdecluster-*/run")
    assert messages[0] == messages[1] and f"sdecluster.resume({str(folder)!r})" in messages[0]
    assert len(json.loads((folder / "run.json").read_text())["invocations"]) == 2
    with closing(sqlite3.connect(folder / "sde.db")) as database:
        assert database.execute("SELECT count(*) FROM snapshot WHERE persistence_id LIKE 'chain-%'").fetchone() == (1,)
    with pytest.raises(ValueError, match="has not finished"):
        sdecluster.load(folder)


def _await_progress(stream):
    """The time left is known only once the chain has moved."""
    shown = ""
    while not shown.endswith(" left"):
        letter = stream.read(1)
        assert letter, shown
        shown += letter
