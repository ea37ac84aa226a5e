"""Reads the tool's files of draws into the layout that ArviZ expects."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

_RENAMED = {"lp__": "lp"}
_FIRST_DIMENSION = {"cut": "change_point", "monitored": "monitored_index", "g": "knot"}


def files(folder: Path) -> list[Path]:
    return sorted(folder.glob("draws/sde-chain-*.csv"), key=lambda path: int(path.stem.rpartition("-")[2]))


def read(folder: Path) -> xr.Dataset:
    chains = [pd.read_csv(path, comment="#", float_precision="round_trip", dtype=float) for path in files(folder)]
    values = np.stack([chain.to_numpy() for chain in chains])

    # An array's element is written name.1.2, counting from 1.
    elements: dict[str, dict[tuple[int, ...], int]] = defaultdict(dict)
    for column, header in enumerate(chains[0].columns):
        name, *place = header.split(".")
        elements[name][tuple(int(number) - 1 for number in place)] = column
    del elements["accept_stat__"]

    variables: dict[str, Any] = {}
    for name, columns in elements.items():
        shape = [max(axis) + 1 for axis in zip(*columns)]
        array = np.full([*values.shape[:2], *shape], np.nan)
        for element, column in columns.items():
            array[(..., *element)] = values[:, :, column]
        dimensions = [_FIRST_DIMENSION.get(name, "segment"), "line" if name.startswith("line_") else f"{name}_index"]
        variables[_RENAMED.get(name, name)] = (["chain", "draw", *dimensions[: len(shape)]], array)

    draws = xr.Dataset(variables)
    first = {"chain": 0, "draw": 0}
    return draws.assign_coords({name: np.arange(size) + first.get(str(name), 1) for name, size in draws.sizes.items()})
