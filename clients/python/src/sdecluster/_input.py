"""Hands data to the tool as typed arrays, each with its part stated, so that nothing about them is guessed."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _labelled
from ._errors import warn
from ._times import Clock, clock_of, labels_of

# The tool shortens a longer name, and its results could then not be matched.
_LONGEST_NAME = 80
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)

# With one of these, the tool's first sample need not be the first given.
_SHIFTING = ("from_", "decimate", "missing_value", "resample")


@dataclass(frozen=True)
class Table:
    """A file that the tool can read, with what is needed to give its results the caller's names and times."""

    path: Path
    options: Mapping[str, object]
    clock: Clock
    names: Mapping[str, Hashable]
    """The caller's name for each that the tool may give a series. Those of the columns come first."""
    has_several: bool


def write(data: Any, folder: Path, given: Mapping[str, Any]) -> Table:
    options = {keyword: value for keyword, value in given.items() if value is not None}
    frame, has_several = _frame_of(data, options)
    frame, causes = _with_causes(frame, options.pop("regressor", None))
    frame = _timed(frame, options.pop("time", None))
    group = options.pop("group", None)
    chosen = options.pop("column", None)
    effects = {name: _numbers(name, _column(frame, name)) for name in causes}
    values = _values(frame.drop(columns=causes), chosen, group)
    has_several = has_several and (not causes or len(values) > 1)
    has_several = group is not None or (has_several and (chosen is None or _is_list(chosen) or chosen == "all"))

    groups = None if group is None else _column(frame, group)
    if options.pop("ignore_times", False):
        frame = frame.reset_index(drop=True)

    columns: dict[str, Any] = {}
    clock = clock_of(frame.index, options.get("time_unit"))
    if _has_only_row_numbers(frame.index):
        times = _times_of_rows(_row_numbers(frame.index, groups, options), values, options)
    else:
        times = labels_of(frame.index, clock)
    if times is None:
        options["ignore_times"] = True
    else:
        is_duration = isinstance(frame.index, pd.TimedeltaIndex) or clock.dates is not None
        columns[_header(None if is_duration else frame.index.name, "time", columns)] = times
        options["time"] = 1
        if is_duration:
            options.setdefault("time_unit", clock.unit)
        if np.asarray(times).dtype.kind in "iuf":
            options.setdefault("time_format", "number")
    if groups is not None:
        columns[_header(group, "group", columns)] = groups.astype(str).where(groups.notna(), "").to_numpy()
        options["group"] = len(columns)

    names: dict[str, Hashable] = {}
    numbers = range(len(columns) + 1, len(columns) + len(values) + 1)
    for place, (name, column) in enumerate(values.items(), start=1):
        header = _header(name, f"series {place}" if len(values) > 1 else "series", columns)
        columns[header] = column
        names[header] = name

    stem = "data" if has_several else re.sub(r"\W+", "-", next(iter(names))).strip("-")
    if effects:
        options["regressor"] = range(len(columns) + 1, len(columns) + len(effects) + 1)
    for place, (name, column) in enumerate(effects.items(), start=1):
        header = _header(name, f"regressor {place}", columns)
        columns[header] = column
        names[header] = name
    path = folder / f"{'series' if _WINDOWS_DEVICE.fullmatch(stem) else stem}.npz"
    _save(path, columns)
    options["column"] = numbers

    # A column that the tool cannot read goes by its place in the file.
    names.update({f"{path}, column {number}": name for number, name in zip(numbers, values)})
    names.update({} if groups is None else {str(label): label for label in groups.unique().tolist()})
    return Table(path, options, clock, names, has_several)


def _save(path: Path, columns: Mapping[str, Any]) -> None:
    """The first array has a mark and then the names of the others. ASCII text takes a byte a letter."""
    arrays = {"sdecluster columns": np.array(["names", *columns])}
    for place, column in enumerate(map(np.asarray, columns.values()), start=1):
        if column.dtype.kind not in "iuf":
            texts = column.astype(str).tolist()
            column = np.array(texts, dtype="S" if all(map(str.isascii, texts)) else "U")
        arrays[str(place)] = column
    np.savez(path, **arrays)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, tuple))


def _frame_of(data: Any, options: Mapping[str, Any]) -> tuple[pd.DataFrame, bool]:
    if hasattr(data, "coords") and hasattr(data, "dims"):
        data = _labelled.to_pandas(data, options)
    elif hasattr(data, "to_pandas"):
        data = data.to_pandas()
    if isinstance(data, pd.DataFrame):
        return data, True
    if isinstance(data, pd.Series):
        return pd.DataFrame({data.name: data}), False

    array = np.asanyarray(data)
    if isinstance(array, np.ma.MaskedArray) and array.dtype.kind in "biuf":
        array = np.where(array.mask, np.nan, array.data)
    if array.ndim not in (1, 2):
        raise ValueError(f"The data have {array.ndim} dimensions. Give a series, or a table with a column for each.")
    if array.ndim == 2 and array.shape[0] < array.shape[1]:
        raise ValueError(f"The array has shape {array.shape}, and its samples must run down the rows. Give x.T.")
    return (pd.DataFrame(array), True) if array.ndim == 2 else (pd.DataFrame({None: array}), False)


def _with_causes(frame: pd.DataFrame, regressor: Any) -> tuple[pd.DataFrame, list[Hashable]]:
    """The frame with the regressors among its columns, and their names. Those with an index are matched by it."""
    if isinstance(regressor, (pd.Series, np.ndarray)) and regressor.ndim == 1 and regressor.dtype.kind in "biuf":
        name = getattr(regressor, "name", None)
        regressor = {"regressor" if name is None else name: regressor}
    if not isinstance(regressor, (Mapping, pd.DataFrame)):
        return frame, [] if regressor is None else list(regressor) if _is_list(regressor) else [regressor]
    frame = frame.copy()
    for name, values in regressor.items():
        if name in frame.columns:
            raise ValueError(f"The data already have a column {name!r}. Give regressor={name!r}, or rename one.")
        if not isinstance(values, pd.Series) and len(values) != len(frame):
            raise ValueError(f"The regressor {name!r} has {len(values)} values, and the data have {len(frame)}.")
        frame[name] = values
    return frame, list(regressor.keys())


def _has_only_row_numbers(index: pd.Index) -> bool:
    return index.name is None and not isinstance(index, pd.MultiIndex) and index.dtype.kind in "iu"


def _column(frame: pd.DataFrame, name: Any) -> pd.Series:
    if not isinstance(name, Hashable) or list(frame.columns).count(name) != 1:
        raise ValueError(f"The data need exactly one column {name!r}. They have {list(frame.columns)[:20]}.")
    return frame[name]


def _timed(frame: pd.DataFrame, time: object) -> pd.DataFrame:
    """The frame with its times as the index. A frame that has none there may have one column of them."""
    dated = [name for name, dtype in frame.dtypes.items() if dtype.kind in "Mm"]
    if time is None and len(dated) == 1 and frame.index.dtype.kind == "i" and len(frame.columns) > 1:
        time = dated[0]
    return frame if time is None else frame.set_index(_column(frame, time).name)


def _values(frame: pd.DataFrame, chosen: Any, group: object) -> dict[Hashable, Any]:
    if chosen is None or (isinstance(chosen, str) and chosen == "all" and chosen not in frame.columns):
        columns = [(name, column) for name, column in frame.items() if group is None or name != group]
    else:
        columns = [(name, _column(frame, name)) for name in (chosen if _is_list(chosen) else [chosen])]
    if len(dict(columns)) < len(columns):
        raise ValueError("Two columns have the same name, so their results could not be told apart. Rename one.")
    values = {name: _numbers(name, column) for name, column in columns}
    if not values or len(frame) < 2:
        raise ValueError("The data are empty, or one row. Give a series of numbers.")
    return values


def _numbers(name: Hashable, column: pd.Series) -> Any:
    subject = "The series" if name is None else f"The column {name!r}"
    if column.dtype.kind == "c":
        raise ValueError(f"{subject} is complex. Give its real part, its imaginary part or its modulus.")
    try:
        if column.dtype.kind not in "Mm":
            return column.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{subject} does not hold numbers. Choose the series with column=, or name the times with time=.")


def _row_numbers(index: pd.Index, groups: pd.Series | None, options: Mapping[str, Any]) -> Any:
    """Those that are left after dropping rows show the gaps. Those left after sorting or joining must not be times."""
    if groups is not None:
        return groups.groupby(groups.to_numpy()).cumcount().to_numpy()
    numbers = index.to_numpy(dtype="int64")
    steps = np.diff(numbers)
    if (steps <= 0).any():
        raise ValueError(
            "The index has no name, and its numbers do not rise. If the rows are in order, use "
            "reset_index(drop=True). If the numbers are times, name them with rename_axis('time')."
        )
    step = int(pd.Series(steps).mode()[0]) if len(steps) else 1
    if step > 1 and "rate" in options:
        return numbers / step
    if step > 1:
        warn(
            f"The index steps by {step}, and is taken as the times. If it is only what was left of a larger table, "
            "use reset_index(drop=True); if not, name it with rename_axis('time')."
        )
    return numbers


def _times_of_rows(numbers: Any, values: Mapping[Hashable, Any], options: dict[str, Any]) -> Any:
    """None if the tool needs no times. They are left out where they can be, since a long series then reads faster."""
    starts_late = any(np.isnan(column[0]) for column in values.values())
    is_plain = np.array_equal(numbers, np.arange(len(numbers)))
    if is_plain and not starts_late and not any(keyword in options for keyword in _SHIFTING):
        return None
    return numbers / float(options["rate"]) if options.get("rate") else numbers


def _header(name: object, otherwise: str, taken: Iterable[str]) -> str:
    used = {header.casefold() for header in taken}
    is_plain = isinstance(name, str) and 0 < len(name) <= _LONGEST_NAME and name.isprintable() and name == name.strip()
    header = str(name) if is_plain else otherwise
    while header.casefold() in used:
        header += "_"
    return header
