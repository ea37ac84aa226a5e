"""What was found in one series."""

import copy
import html
import io
import os
from collections.abc import Hashable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _tables, _tool
from ._errors import ToolNotFoundError
from ._folder import Run, read_json, stamp
from ._words import warnings_of

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

_FITS = ("averaged", "optimal", "penalised", "smallest")


class Result:
    """The spectrum of one series, its changes, and how sure they are. It comes from `fit`, `resume` or `load`.

    The tables are those of the fit that the findings describe. Intervals are 95%. Frequencies are in cycles per
    `time_unit`, and samples count from 1 in the transformed series.
    """

    def __init__(self, run: Run, folder: Path, name: Hashable, place: int) -> None:
        self._run = run
        self._place = place
        self._chosen_fit: str | None = None
        self._stamp = stamp(folder / "result.json")
        self.name = name
        """The name of the series, if it has one."""
        self.folder = folder
        """Where its report.html and tables are. Without ``out=``, the folder lasts only as long as the result."""
        self.raw: dict[str, Any] = read_json(folder / "result.json")
        """The whole of result.json."""

    @property
    def settings(self) -> dict[str, Any]:
        """The settings, with their defaults filled in."""
        return dict(self.raw["settings"])

    @property
    def rate(self) -> float:
        """Samples per unit of time, after any decimation."""
        return float(self.raw["series"]["rate"])

    @property
    def time_unit(self) -> str | None:
        """Such as "second" or "year", if the times or ``time_unit=`` told it."""
        unit: str | None = self.raw["series"].get("timeUnit")
        return unit

    @property
    def warnings(self) -> list[str]:
        """Reasons for doubt. They were also given as `SdeWarning`."""
        return warnings_of(self.raw)

    @property
    def reading(self) -> str | None:
        """How the data were read, with every guess that changed them."""
        readings = self._run.record.get("inputs", [])
        return str(readings[self._place]) if self._place < len(readings) else None

    @property
    def any_change_probability(self) -> float:
        """The probability that the series changes anywhere."""
        return float(self._fit["anyChangeProbability"])

    @property
    def peaks(self) -> pd.DataFrame:
        """Each segment's peaks, highest first, with the lines among them. One is credible from probability 0.95."""
        return _tables.peaks(self._fit)

    @property
    def cycles(self) -> pd.DataFrame:
        """Each segment's repeating waveforms, strongest first, each with its values over one period."""
        return _tables.cycles(self._fit)

    @property
    def gradual_changes(self) -> pd.DataFrame:
        """What moves within each segment, from what to what, and when."""
        return _tables.gradual_changes(self._fit, self._times)

    @property
    def cycles_over_time(self) -> pd.DataFrame:
        """Each cycle's frequency and amplitude along its segment. A steady one has a row at each end."""
        return _tables.cycles_over_time(self._fit, self._times)

    @property
    def bands_over_time(self) -> pd.DataFrame:
        """The power in each range that ``band=`` named, at up to 100 times."""
        return _tables.bands_over_time(self.raw["averaged"]["timeVarying"], self._times)

    @property
    def sidebands(self) -> pd.DataFrame:
        """The runs of evenly spaced lines that are no one cycle's harmonics."""
        return _tables.sidebands(self._fit)

    @property
    def filters(self) -> pd.DataFrame:
        """The filters that the recording seems to have been through."""
        return _tables.filters(self._fit)

    @property
    def lines(self) -> pd.DataFrame:
        """Each segment's sinusoids, strongest first, with their amplitudes, phases and cycles."""
        return _tables.lines(self._fit)

    @property
    def change_points(self) -> pd.DataFrame:
        """The last sample before each change, and what has changed, and the size of any step."""
        cuts = self._fit["changePoints"]
        return _tables.change_points(cuts, self._times, "changed disputed", "step stepLower stepUpper")

    @property
    def segments(self) -> pd.DataFrame:
        """The stretches between the changes, with their levels, their slopes and their checks of fit."""
        return _tables.segments(self._fit, self._times)

    @property
    def spectrum(self) -> pd.DataFrame:
        """A row for each segment and frequency. The density is two-sided, unless ``one_sided=True``."""
        return _tables.spectrum(self._fit)

    @property
    def bands(self) -> pd.DataFrame:
        """Each segment's power in the ranges that ``band=`` named."""
        return _tables.bands(self._fit)

    @property
    def outliers(self) -> pd.DataFrame:
        """The isolated values that were replaced before the fit."""
        return _tables.outliers(self.raw, self._times)

    @property
    def events(self) -> pd.DataFrame:
        """The short bursts and dropouts, which are kept out of the spectrum."""
        return _tables.events(self.raw, self._times)

    @property
    def regressors(self) -> pd.DataFrame:
        """What one unit of each column in ``regressor=`` adds to the series."""
        table = _tables.regressors(self.raw)
        table["name"] = [self._run.names.get(name, name) for name in table["name"]]
        return table

    @cached_property
    def components(self) -> pd.DataFrame:
        """A row for each transformed sample: its value, trend, regression, cycles, fitted with a band, and residual."""
        path = self.folder / "components.csv"
        if not self._is_current:
            raise ValueError(f"{self.folder} has been written again since this result. Use the newer one.")
        if not path.exists():
            raise ValueError(f"{self.folder} has no components.csv. Fit the series again to get its components.")
        table = pd.read_csv(path, usecols=lambda name: name not in ("index", "time"), float_precision="round_trip")
        rows = np.arange(len(table)) + self._differences
        table.index = self._times_at(rows) if self.series is None else self.series.index[rows]
        return table.astype(float)

    @property
    def models(self) -> pd.DataFrame:
        """Each model's evidence, weight and convergence."""
        return _tables.models(self.raw)

    @cached_property
    def series(self) -> pd.Series | None:
        """The values as the tool read them, before any transform. None if the folder does not hold them."""
        if not self._run.series:
            return None
        given = self._run.series[self._place]
        values = np.array(given["values"], dtype=float)
        labels = given.get("times")
        times = self._run.clock.read(labels) if labels else self._times_at(np.arange(len(values)))
        return pd.Series(values, index=times, name=self.name)

    @cached_property
    def findings(self) -> str:
        """The result in words, as the tool prints it. Without the tool or its files, its main tables stand in."""
        try:
            outcome = _tool.run(["show", str(self.folder)]) if self._is_current else None
        except ToolNotFoundError:
            outcome = None
        if outcome is not None and outcome.code == 0:
            return outcome.output.rstrip()
        peaks = self.peaks[["segment", "frequency", "period", "probability", "is_line"]]
        changes = "No change." if self.change_points.empty else self.change_points.to_string(index=False)
        return f"{changes}\n{peaks.to_string(index=False)}"

    def predict(self, ahead: int | None = None, *, gaps: bool = False) -> pd.DataFrame:
        """The fitted ``mean`` and the transformed series' ``value``, with 95% bands, by time.

        Args:
            ahead: How many samples to give after the last.
            gaps: Whether to give the missing samples. With neither, those come with a tenth of the series ahead.
        """
        if not self._is_current:
            raise ValueError(f"{self.folder} has been written again since this result. Use the newer one.")
        wanted = [*([] if ahead is None else [f"--ahead={ahead}"]), *(["--gaps"] if gaps else [])]
        outcome = _tool.run(["predict", str(self.folder), *wanted])
        if outcome.code != 0:
            raise outcome.failure()
        table = pd.read_csv(io.StringIO(outcome.output), dtype={"time": str}, float_precision="round_trip")
        samples, labels = table.pop("index").to_numpy(dtype=int), table.pop("time")
        has_times = labels.notna().all()
        table.index = (
            self._times(list(samples), list(labels)) if has_times else self._times_at(samples - 1 + self._differences)
        )
        return table.astype(float)

    def of_fit(self, fit: str) -> "Result":
        """The same result with the tables of another fit: "averaged", "optimal", "penalised" or "smallest"."""
        present = [name for name in _FITS if self.raw.get(name)]
        if fit not in present:
            raise ValueError(f"The result has no fit {fit!r}. Choose from {', '.join(present)}.")
        other = copy.copy(self)
        other._chosen_fit = fit
        return other

    def plot(self, ax: Any = None, *, log_frequency: bool = False) -> "Figure":
        """Draws the series and its changes above each segment's spectrum. Given axes, it draws only the spectra."""
        from matplotlib import pyplot

        from . import _plot

        if ax is not None:
            _plot.spectra(ax, self, log_frequency)
            return ax.figure
        figure = pyplot.figure(figsize=_plot.SIZE, layout="constrained")
        _plot.draw(figure, self, log_frequency)
        return figure

    def draws(self) -> "xarray.Dataset":
        """The optimal model's draws, by ``chain`` and ``draw``. They are of the standardised series.

        By default the cuts are settled before the chains, and do not vary here. `change_points` has their doubt.
        """
        from . import _draws

        if not self._is_current:
            raise ValueError(f"{self.folder} has been written again since this result. Use the newer one.")
        if _draws.files(self.folder):
            return _draws.read(self.folder)
        if self.raw.get("provisional") or self.raw.get("missing"):
            raise ValueError("The run is unfinished, and kept no files of draws. Give sdecluster.resume draws=True.")
        return _draws.read(self._run.with_draws.path / self.folder.relative_to(self._run.path))

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Copies the whole run to a new folder, which `load` and `resume` open."""
        self._run.save(Path(folder))

    def __repr__(self) -> str:
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        return "\n".join(filter(None, [self.reading, self.findings, *warnings]))

    def _repr_html_(self) -> str:
        from . import _plot

        words = f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>'
        return f'{words}<img alt="The series and its spectrum" src="{_plot.as_image(self)}">'

    @property
    def _is_current(self) -> bool:
        return self._stamp == stamp(self.folder / "result.json")

    @property
    def _fit(self) -> Any:
        # The paper's models are read by the optimal one, and any others by their average.
        settings = self.raw["settings"]
        is_averaged = "arma" in settings["kernels"] or settings.get("lines") == "auto"
        return self.raw[self._chosen_fit or ("averaged" if is_averaged else "optimal")]

    @property
    def _differences(self) -> int:
        return int(self.raw["settings"]["transforms"].count("diff"))

    def _times(self, samples: Sequence[int], labels: Sequence[str | None]) -> pd.Index:
        first_label = self._fit["segments"][0].get("startTime")
        if first_label is None:
            return self._times_at(np.array(samples, dtype=int) - 1 + self._differences)

        # The first label gives even an empty column the right type.
        return self._run.clock.read([first_label, *map(str, labels)])[1:]

    def _times_at(self, positions: Any) -> pd.Index:
        return pd.Index(positions if self.rate == 1 else positions / self.rate)
