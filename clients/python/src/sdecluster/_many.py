"""What was found in several series."""

import csv
import html
import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from . import _tables
from ._folder import Run, read_json
from ._result import Result
from ._words import warnings_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_IN_FULL = 8


class Results(Mapping[Hashable, Result]):
    """A `Result` for each series, by its name. Its tables stack theirs, with a first column ``series``."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._results: dict[Hashable, Result] = {}
        self.folder = run.path
        """Where index.html and each series' folder are."""
        self.errors: dict[Hashable, str] = {}
        """Why each series that has no result has none."""
        shared = run.path / "shared.json"
        self._shared = read_json(shared) if shared.exists() else None
        if (run.path / "summary.csv").exists():
            self._read_summary()
        else:
            self._read_only_series()

    def __getitem__(self, name: Hashable) -> Result:
        if name in self.errors:
            raise KeyError(f"{name!r} has no result: {self.errors[name]}")
        return self._results[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each series that has a result."""
        rows = [
            (name, len(result._fit["segments"]), result.any_change_probability, len(result.warnings))
            for name, result in self.items()
        ]
        return pd.DataFrame(rows, columns=["series", "segments", "any_change_probability", "warnings"])

    @property
    def peaks(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.peaks)

    @property
    def lines(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.lines)

    @property
    def change_points(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.change_points)

    @property
    def segments(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.segments)

    @property
    def spectrum(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.spectrum)

    @property
    def cycles(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.cycles)

    @property
    def gradual_changes(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.gradual_changes)

    @property
    def cycles_over_time(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.cycles_over_time)

    @property
    def bands_over_time(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.bands_over_time)

    @property
    def bands(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.bands)

    @property
    def outliers(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.outliers)

    @property
    def events(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.events)

    @property
    def regressors(self) -> pd.DataFrame:
        return self._stacked(lambda result: result.regressors)

    @property
    def shared(self) -> pd.DataFrame | None:
        """With ``joint=True``, a row for each shared change and channel, with the probability that it has it."""
        if self._shared is None:
            return None
        cuts = self._shared["changePoints"]
        pairs = [(number, cut, channel) for number, cut in enumerate(cuts, start=1) for channel in cut["series"]]
        rows = [{**cut, "changePoint": number} for number, cut, _ in pairs]
        table = _tables.change_points(rows, next(iter(self.values()))._times, "changePoint")
        table["series"] = [self._name_of(channel["name"]) for _, _, channel in pairs]
        table["series_probability"] = [float(channel["probability"]) for _, _, channel in pairs]
        return table

    @property
    def warnings(self) -> list[str]:
        """Those of every series and of the shared changes, and why any series has no result."""
        return [
            *(f"{name} has no result: {error}" for name, error in self.errors.items()),
            *(warnings_of(self._shared) if self._shared else []),
            *(f"{name}: {warning}" for name, result in self.items() for warning in result.warnings),
        ]

    def plot(self, *, log_frequency: bool = False) -> "Figure":
        """Draws a row for each series: its values and changes, then its spectra."""
        from matplotlib import pyplot

        from . import _plot

        if len(self) > _plot.MOST_ROWS:
            raise ValueError(
                f"{len(self)} series do not fit in a figure. Plot one, or open {self.folder / 'index.html'}."
            )
        figure, rows = pyplot.subplots(len(self), 2, figsize=(11, 2.4 * len(self)), layout="constrained", squeeze=False)
        for (left, right), result in zip(rows, self.values()):
            if result.series is not None:
                _plot.series(left, result)
            _plot.spectra(right, result, log_frequency)
        return figure

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Copies the whole run to a new folder, which `load` and `resume` open."""
        self._run.save(Path(folder))

    def __repr__(self) -> str:
        parts = [f"{name} has no result: {error}" for name, error in self.errors.items()]
        if (shared := self.shared) is not None:
            changing = shared[shared["series_probability"] > 0.5].to_string(index=False)
            parts.append("No shared change was found." if shared.empty else f"Shared changes:\n{changing}")
        if len(self) > _MOST_IN_FULL:
            return "\n\n".join([*parts, repr(self.summary)])
        return "\n\n".join([*parts, *(f"{name}:\n{result!r}" for name, result in self.items())])

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>'

    def _name_of(self, in_tool: str) -> Hashable:
        return self._run.names.get(in_tool, in_tool)

    def _stacked(self, table_of: Callable[[Result], pd.DataFrame]) -> pd.DataFrame:
        tables = []
        for name, result in self.items():
            table = table_of(result)
            table.insert(0, "series", pd.Series([name] * len(table), dtype=object))
            tables.append(table)
        return pd.concat(tables, ignore_index=True)

    def _read_summary(self) -> None:
        with open(self.folder / "summary.csv", encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        for place, row in enumerate(rows):
            # The tool puts an apostrophe before text that a spreadsheet would take for a formula.
            in_tool = row["series"][1:] if row["series"][:2] in ("'=", "'+", "'-", "'@") else row["series"]
            name = self._name_of(in_tool)
            if name in self._results or name in self.errors:
                name = f"{name} ({place + 1})"
            if row.get("error"):
                self.errors[name] = row["error"]
            else:
                self._results[name] = Result(self._run, self.folder / row["folder"], name, place)

    # With one series left, the tool writes no summary.
    def _read_only_series(self) -> None:
        self.errors = {self._name_of(one["name"]): one["error"] for one in self._run.record.get("skipped", [])}
        name = self._name_of(self._run.series[0]["name"])
        self._results[name] = Result(self._run, self.folder, name, 0)
