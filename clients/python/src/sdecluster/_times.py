"""Carries a pandas index to the tool as numbers or ISO dates, and the tool's times back as values of the same kind."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

_DATE = re.compile(r"\d{4}-\d\d(-\d\d([T ].*)?)?")
_OFFSET = re.compile(r".*T.*(Z|[+-]\d\d:\d\d)")
_SECONDS_IN = {
    **{"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600},
    **{"millisecond": 1e-3, "second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800},
}


def clock_of(index: pd.Index, time_unit: str | None) -> "Clock":
    """Durations go to the tool as numbers, in the unit that the caller wants. So do the dates of other calendars."""
    if isinstance(index, (pd.DatetimeIndex, pd.PeriodIndex)):
        return Clock(index.dtype)
    if has_calendar(index) and _are_months(index):
        return Clock(unit="year", dates=index)
    if not isinstance(index, pd.TimedeltaIndex) and not has_calendar(index):
        return Clock()
    unit = (time_unit or ("day" if has_calendar(index) else "s")).lower()
    seconds = _SECONDS_IN.get(unit) or _SECONDS_IN.get(unit.removesuffix("s"))
    if seconds is None:
        raise ValueError(f"Durations cannot be counted in {time_unit!r}. Give time_unit as ms, s, min, h, day or week.")
    return Clock(index.dtype, seconds, unit, index if has_calendar(index) else None)


def has_calendar(index: pd.Index) -> bool:
    """Whether it holds cftime's dates, whose calendar may have no 29 February, or a 30th."""
    return index.dtype == object and len(index) > 0 and hasattr(index[0], "calendar")


def _are_months(index: pd.Index) -> bool:
    """Whether the dates keep their place in the month, to within the two days by which its middle or end moves."""
    days = [date.day for date in index]
    return len({(date.year, date.month) for date in index}) == len(index) and max(days) - min(days) <= 3


def labels_of(index: pd.Index, clock: "Clock") -> Any:
    """The times as the tool reads them. Whole days become dates, so that a change of clocks is no uneven step."""
    if isinstance(index, pd.MultiIndex):
        raise ValueError("The index has several levels. Keep the times alone, as with unstack() or droplevel().")
    if index.hasnans:
        raise ValueError("The index has missing times. Drop those rows, as with data[data.index.notna()].")
    if clock.dates is not None and clock.unit == "year":
        return np.array([date.year + (date.month - 1) / 12 for date in index])
    if clock.dates is not None:
        return np.array([(date - index[0]).total_seconds() / clock.seconds for date in index])
    if isinstance(index, pd.TimedeltaIndex):
        return (index / pd.Timedelta(round(1e9 * clock.seconds), unit="ns")).to_numpy()
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        return index.to_numpy()

    on_the_wall = index.tz_localize(None)
    if (on_the_wall == on_the_wall.normalize()).all():
        return np.datetime_as_string(on_the_wall.to_numpy(), unit="D")
    moments = on_the_wall.to_numpy()
    unit: Any = next(unit for unit in ("s", "ms", "us", "ns") if (moments.astype(f"M8[{unit}]") == moments).all())
    labels = np.datetime_as_string(moments, unit=unit)
    if index.tz is None:
        return labels

    # Local times with their offsets, so that the tool's days and weekends are the caller's.
    minutes = (on_the_wall - index.tz_convert(None)) // pd.Timedelta(minutes=1)
    offsets = {m: f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in minutes.unique()}
    return np.char.add(labels, minutes.map(offsets).to_numpy(dtype=str))


@dataclass(frozen=True)
class Clock:
    """Reads the tool's times. Without the index that they came from, it goes by how they are written."""

    dtype: Any = None
    seconds: float = 1
    """In the unit of durations."""
    unit: str = "s"
    dates: Any = None
    """The caller's own, if they are of another calendar."""

    def read(self, labels: Sequence[str]) -> pd.Index:
        if self.dates is not None:
            return pd.Index([self._date(float(label)) for label in labels], dtype=object)
        if isinstance(self.dtype, pd.PeriodDtype):
            return _moments(labels).tz_localize(None).to_period(self.dtype.freq)
        if isinstance(self.dtype, pd.DatetimeTZDtype):
            return _in_zone(_moments(labels), self.dtype.tz)
        if self.dtype is not None and self.dtype.kind == "M":
            return _on_the_wall(labels)
        if self.dtype is not None and self.dtype.kind == "m":
            return pd.to_timedelta(np.round(1e9 * self.seconds * np.array(labels, dtype=float)), unit="ns")
        try:
            is_dated = len(labels) > 0 and all(_DATE.fullmatch(label) for label in labels)
            return _moments(labels) if is_dated else _numbers(labels)
        except ValueError:
            # Such as quarters, clocks without a date, and years that pandas cannot hold.
            return pd.Index(labels, dtype=object)

    def _date(self, time: float) -> Any:
        if self.unit != "year":
            return self.dates[0] + timedelta(seconds=round(time * self.seconds, 3))
        year, month = divmod(round(12 * time), 12)
        return self._by_month.get((year, month + 1)) or self.dates[0].replace(year=year, month=month + 1, day=1)

    @cached_property
    def _by_month(self) -> dict[tuple[int, int], Any]:
        return {(date.year, date.month): date for date in self.dates}


# The parser of pandas can be a bit out, and a time would then not be found in its own index.
def _numbers(labels: Sequence[str]) -> pd.Index:
    try:
        return pd.Index([int(label) for label in labels])
    except ValueError:
        return pd.Index([float(label) for label in labels])


def _moments(labels: Sequence[str]) -> pd.DatetimeIndex:
    # Given text, pandas 2 would take every label to have the form of the first.
    has_offsets = any(_OFFSET.fullmatch(label) for label in labels[:1])
    in_any_form = {} if pd.__version__.startswith("1.") else {"format": "ISO8601"}
    return pd.to_datetime(list(labels), utc=has_offsets, **in_any_form)


# The tool adds offsets to times that have none if it finds a change of clocks in them.
def _on_the_wall(labels: Sequence[str]) -> pd.DatetimeIndex:
    return _moments([re.sub(r"(T.*?)(Z|[+-]\d\d:\d\d)$", r"\1", label) for label in labels])


def _in_zone(moments: pd.DatetimeIndex, zone: Any) -> pd.DatetimeIndex:
    if moments.tz is not None:
        return moments.tz_convert(zone)
    return moments.tz_localize(zone, ambiguous=np.ones(len(moments), dtype=bool), nonexistent="shift_forward")
