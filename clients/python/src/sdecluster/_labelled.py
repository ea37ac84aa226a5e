"""Makes a table of xarray's data, with time running down its rows."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from ._times import has_calendar


def to_pandas(data: Any, options: Mapping[str, Any]) -> Any:
    """Coordinates only describe the series, so one becomes a column only if an option names it."""
    axis = _time_axis(data, options.get("time"))
    data = data.squeeze([name for name, size in data.sizes.items() if size == 1 and name != axis])
    if hasattr(data, "data_vars"):
        data = data[[name for name, variable in data.data_vars.items() if axis in variable.dims]]
    if len(data.dims) > (1 if hasattr(data, "data_vars") else 2):
        raise ValueError(f"The data have the dimensions {list(data.dims)}. Choose along the others with sel().")

    table = data.reset_coords(drop=True).transpose(axis, ...).to_pandas()
    table = table if axis in data.coords else table.rename_axis(None)
    for keyword in ("time", "group", "regressor"):
        for name in options[keyword] if isinstance(options.get(keyword), list) else [options.get(keyword)]:
            if isinstance(name, str) and name in data.coords and data[name].dims == (axis,):
                table = pd.DataFrame(table).assign(**{name: data[name].to_numpy()})
    return table


def _time_axis(data: Any, named: object) -> Hashable:
    def is_time(axis: Hashable) -> bool:
        index = data.get_index(axis)
        return bool(index.dtype.kind in "Mm" or has_calendar(index) or str(axis).lower() == "time")

    long: list[Hashable] = [axis for axis, size in data.sizes.items() if size > 1]
    if isinstance(named, str) and named in data.coords:
        long = list(data[named].dims)
    found = long if len(long) == 1 else [axis for axis in long if is_time(axis)]
    if len(found) != 1:
        raise ValueError(
            f"It is not clear which of the dimensions {long} is time. Rename it to 'time', or name it with time=."
        )
    return found[0]
