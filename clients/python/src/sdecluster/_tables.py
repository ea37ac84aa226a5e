"""Lays the parts of result.json out as tables. Fields that an older version did not write are missing values."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

Fields = Mapping[str, Any]

# Gives the times of some samples, from their numbers and the tool's labels for them.
Times = Callable[[Sequence[int], Sequence[str | None]], pd.Index]

_TYPES: Mapping[str, Any] = {
    **dict.fromkeys(["segment", "changePoint", "index", "start", "end", "segments", "chains", "harmonics"], int),
    **dict.fromkeys(["isLine", "isKnown", "disputed", "swings"], bool),
    **dict.fromkeys(["changed", "failed", "kernel", "name", "waveform", "kind", "what", "band"], object),
    **dict.fromkeys(["bases", "iterations", "spectrum", "cycle", "harmonic", "phaseIndex", "lines"], "Int64"),
}
_DENSITIES = {"psd": "logPsdMean", "psd_lower": "lower", "psd_upper": "upper"}
_LOGS = ("logPsdMean", "logPsdMedian", "logPsdSd", "lower", "upper", "backgroundLogPsd")


def of(rows: Iterable[Fields], fields: str) -> pd.DataFrame:
    """A column for each field, named in snake case as in the tool's own tables."""
    rows = list(rows)
    columns = {
        _snake_case(field): pd.Series([row.get(field) for row in rows], dtype=_TYPES.get(field, float))
        for field in fields.split()
    }
    return pd.DataFrame(columns)


def peaks(fit: Fields) -> pd.DataFrame:
    table = of(
        _within_segments(fit, "peaks"),
        "segment frequency frequencyLower frequencyUpper period probability height width isLine "
        "logPsd logPsdLower logPsdUpper",
    )
    table.insert(5, "period_lower", _periods(table["frequency_upper"]))
    table.insert(6, "period_upper", _periods(table["frequency_lower"]))
    table["period"] = _periods(table["frequency"])
    return table


def lines(fit: Fields) -> pd.DataFrame:
    return of(
        _within_segments(fit, "lines"),
        "segment frequency frequencyLower frequencyUpper period periodLower periodUpper "
        "amplitude amplitudeLower amplitudeUpper probability driftProbability phase phaseLower phaseUpper phaseIndex "
        "cycle harmonic",
    )


def cycles(fit: Fields) -> pd.DataFrame:
    table = of(
        _within_segments(fit, "cycles"),
        "segment period periodLower periodUpper frequency frequencyLower frequencyUpper "
        "amplitude amplitudeLower amplitudeUpper probability harmonics isKnown driftProbability phaseIndex waveform",
    )
    table.insert(1, "cycle", table.groupby("segment").cumcount() + 1)
    return table


def gradual_changes(fit: Fields, times: Times) -> pd.DataFrame:
    rows = list(_within_segments(fit, "gradualChanges"))
    table = of(rows, "segment what cycle low high from fromLower fromUpper to toLower toUpper start end swings")
    return _with_times(table, rows, times, startTime="start", endTime="end")


def cycles_over_time(fit: Fields, times: Times) -> pd.DataFrame:
    columns = "frequency frequencyLower frequencyUpper amplitude amplitudeLower amplitudeUpper"
    rows = []
    for number, segment in enumerate(fit["segments"], start=1):
        ends = {"index": [segment["start"], segment["end"]], "time": [segment.get("startTime"), segment.get("endTime")]}
        likely = [cycle for cycle in segment.get("cycles") or [] if cycle["probability"] > 0.5]
        for place, cycle in enumerate(likely, start=1):
            track = cycle.get("track") or {**ends, **{name: [cycle[name]] * 2 for name in columns.split()}}
            inside = (row for row in _rows(track) if segment["start"] <= row["index"] <= segment["end"])
            rows += [{**row, "segment": number, "cycle": place} for row in inside]
    return _with_times(of(rows, f"segment cycle index {columns}"), rows, times, time="index")


def bands_over_time(surface: Fields, times: Times) -> pd.DataFrame:
    along = {"index": surface["index"], "time": surface.get("time")}
    rows = [{**row, "band": band["name"]} for band in surface.get("bands") or [] for row in _rows({**band, **along})]
    return _with_times(of(rows, "band index power lower upper"), rows, times, time="index")


def sidebands(fit: Fields) -> pd.DataFrame:
    return of(_within_segments(fit, "sidebands"), "segment carrier spacing lines")


def filters(fit: Fields) -> pd.DataFrame:
    return of(_within_segments(fit, "filters"), "segment kind frequency")


def bands(fit: Fields) -> pd.DataFrame:
    return of(_within_segments(fit, "bands"), "segment name low high power lower upper share shareLower shareUpper")


def change_points(cuts: Sequence[Fields], times: Times, more: str = "", last: str = "") -> pd.DataFrame:
    table = of(cuts, f"probability {more} index lower upper {last}").astype({"lower": int, "upper": int})
    return _with_times(table, cuts, times, time="index", lowerTime="lower", upperTime="upper")


def segments(fit: Fields, times: Times) -> pd.DataFrame:
    rows = [{**(one.get("check") or {}), **one, "segment": s} for s, one in enumerate(fit["segments"], start=1)]
    table = of(
        rows,
        "start end level levelLower levelUpper failed correlationP tailsP unevenPowerP "
        "slope slopeLower slopeUpper spectrum unevenBandP driftProbability",
    )
    table = _with_times(table, rows, times, startTime="start", endTime="end")
    table.insert(0, "segment", [row["segment"] for row in rows])
    return table


def outliers(result: Fields, times: Times) -> pd.DataFrame:
    rows = result.get("outliers") or []
    return _with_times(of(rows, "index value expected deviations"), rows, times, time="index")


def events(result: Fields, times: Times) -> pd.DataFrame:
    rows = result.get("events") or []
    return _with_times(of(rows, "start end size probability"), rows, times, startTime="start", endTime="end")


def regressors(result: Fields) -> pd.DataFrame:
    return of((result.get("mean") or {}).get("regressors") or [], "name coefficient lower upper")


def models(result: Fields) -> pd.DataFrame:
    return of(
        result["models"],
        "kernel bases probability logEvidence logEvidenceError rhat essBulk essTail segments chains iterations",
    )


def spectrum(fit: Fields) -> pd.DataFrame:
    parts = []
    for number, segment in enumerate(fit["segments"], start=1):
        frequency = np.array(segment["frequency"], dtype=float)
        with np.errstate(over="ignore"):
            densities = {name: np.exp(segment[log]) for name, log in _DENSITIES.items()}
        logs = {_snake_case(field): np.array(segment.get(field) or np.nan, dtype=float) for field in _LOGS}
        columns = {"segment": number, "frequency": frequency, "period": _periods(frequency), **densities, **logs}
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def _snake_case(field: str) -> str:
    return re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), field)


def _periods(frequencies: Any) -> Any:
    with np.errstate(divide="ignore"):
        return 1 / np.asarray(frequencies, dtype=float)


def _rows(columns: Fields) -> Iterable[Fields]:
    lists = {name: values for name, values in columns.items() if isinstance(values, list)}
    return (dict(zip(lists, row)) for row in zip(*lists.values()))


def _within_segments(fit: Fields, part: str) -> Iterable[Fields]:
    for number, segment in enumerate(fit["segments"], start=1):
        for row in segment.get(part) or []:
            yield {**row, "segment": number}


def _with_times(table: pd.DataFrame, rows: Sequence[Fields], times: Times, **samples: str) -> pd.DataFrame:
    """Puts first a column of times for each keyword, which names their field. Its value names their samples' field."""
    for place, (label, sample) in enumerate(samples.items()):
        column = times([row[sample] for row in rows], [row.get(label) for row in rows])
        table.insert(place, _snake_case(label), column)
    return table
