"""Draws a result with matplotlib."""

import base64
import io
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

if TYPE_CHECKING:
    from ._result import Result

# Okabe and Ito's colours, as in the report.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MOST_SEGMENTS_NAMED = 8
_CREDIBLE = 0.95

SIZE = (8.0, 5.6)
MOST_ROWS = 32


def draw(figure: Figure, result: "Result", log_frequency: bool) -> None:
    if result.series is None:
        spectra(figure.subplots(), result, log_frequency)
    else:
        above, below = figure.subplots(2, 1, gridspec_kw={"height_ratios": [2, 3]})
        series(above, result)
        spectra(below, result, log_frequency)


def as_image(result: "Result") -> str:
    """A data address of the plot. It does not go through pyplot, which would show it a second time."""
    figure = Figure(figsize=SIZE, layout="constrained")
    draw(figure, result, log_frequency=False)
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=90)
    return "data:image/png;base64," + base64.b64encode(png.getvalue()).decode("ascii")


def series(axes: Any, result: "Result") -> None:
    """The series as it was given, with each change and its 95% interval, and each event."""
    values = result.series
    assert values is not None
    changes = result.change_points
    if values.index.dtype == object:
        # Times that are only text have no axis, so the samples' numbers stand in.
        x = np.arange(len(values)) + 1 - result._differences
        cuts = [changes[column] for column in ("index", "lower", "upper")]
        axes.set_xlabel("sample")
    else:
        x = _on_axis(values.index)
        if x.dtype.kind != "M":
            axes.set_xlabel(_as_text(_time_title(result)))
        cuts = [_on_axis(pd.Index(changes[column])) for column in ("time", "lower_time", "upper_time")]
    axes.plot(x, values.to_numpy(), color="#444444", linewidth=0.8)
    for cut, lower, upper in zip(*cuts):
        axes.axvspan(lower, upper, color=_COLOURS[1], alpha=0.25, linewidth=0)
        axes.axvline(cut, color=_COLOURS[1], linewidth=1.2)
    for first, last in result.events[["start", "end"]].to_numpy() - 1 + result._differences:
        axes.axvspan(x[first], x[last], color=_COLOURS[2], alpha=0.4)
    axes.margins(x=0)
    axes.set_ylabel("value" if result.name is None else _as_text(result.name))


def spectra(axes: Any, result: "Result", log_frequency: bool) -> None:
    """Each spectrum's density and its 95% band. A triangle marks a credible peak, and a diamond a line."""
    segments = result.segments.set_index("segment")
    peaks = result.peaks
    peaks = peaks[(peaks["probability"] >= _CREDIBLE) | peaks["is_line"]]
    curves = result.spectrum.groupby("segment")
    shared = segments.groupby(segments["spectrum"].fillna(segments.index.to_series()))
    for place, (_, span_of) in enumerate(shared):
        number = (span_of["end"] - span_of["start"]).idxmax()
        curve = curves.get_group(number)
        colour = _COLOURS[place % len(_COLOURS)]
        span = f"{_time_in_words(span_of['start_time'].iloc[0])} to {_time_in_words(span_of['end_time'].iloc[-1])}"
        axes.fill_between(curve["frequency"], curve["psd_lower"], curve["psd_upper"], color=colour, alpha=0.2, lw=0)
        axes.plot(curve["frequency"], curve["psd"], color=colour, linewidth=1.4, label=_as_text(span))
        for is_line, marked in peaks[(peaks["segment"] == number) & (peaks["frequency"] > 0)].groupby("is_line"):
            marker = "D" if is_line else "v"
            axes.plot(marked["frequency"], np.exp(marked["log_psd"]), marker, color=colour, mec="white", markersize=7)

    trusted = result.raw["series"].get("trustedFrequency")
    if trusted is not None and trusted < result.rate / 2:
        axes.axvspan(trusted, result.rate / 2, color="#888888", alpha=0.2, linewidth=0, label="not to be trusted")
    if log_frequency:
        axes.set_xscale("log", nonpositive="mask")
    axes.set_yscale("log")
    axes.margins(x=0)
    axes.set_xlabel(f"frequency ({_frequency_unit(result)})")
    axes.set_ylabel("spectral density" + "".join(f", {step}" for step in result.settings["transforms"]))
    if len(shared) <= _MOST_SEGMENTS_NAMED:
        axes.legend(frameon=False)


def _frequency_unit(result: "Result") -> str:
    unit = result.time_unit or ("sample" if result.rate == 1 else "unit of time")
    return "Hz" if unit == "second" else _as_text(f"cycles per {unit}")


def _time_title(result: "Result") -> str:
    if result.time_unit is None:
        return "sample" if result.rate == 1 else "time"
    return f"time ({result.time_unit}s)"


def _on_axis(times: pd.Index) -> Any:
    if isinstance(times, pd.PeriodIndex):
        times = times.to_timestamp()
    if isinstance(times, pd.DatetimeIndex):
        return times.tz_localize(None).to_numpy()
    return (times.total_seconds() if isinstance(times, pd.TimedeltaIndex) else times).to_numpy()


def _time_in_words(time: object) -> str:
    return f"{time:.7g}" if isinstance(time, float) else str(time).removesuffix(" 00:00:00")


# Between dollar signs, matplotlib would read a formula.
def _as_text(words: object) -> str:
    return str(words).replace("$", r"\$")
