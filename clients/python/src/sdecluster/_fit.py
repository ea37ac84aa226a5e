"""Starts a run, or goes on with one."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import _input, _load, _options, _tool
from ._folder import Run, Scratch, Stamp, stamp
from ._many import Results
from ._result import Result

_Path = str | os.PathLike[str]

# The runs of this process that were interrupted, by what was asked, so that asking again goes on with one.
_unfinished: dict[str, Run] = {}


def fit(
    data: Any,
    *,
    rate: float | None = None,
    time_unit: str | None = None,
    transform: str | Sequence[str] | None = None,
    band: Mapping[str, tuple[float, float]] | None = None,
    regressor: Any = None,
    preset: str | None = None,
    joint: bool = False,
    seed: int | None = None,
    out: _Path | None = None,
    server: str | None = None,
    progress: bool = True,
    **options: object,
) -> Any:
    """Estimates the spectrum of a series, and finds where it changes.

    Args:
        data: An array or a list, with NaN where a value is missing; a pandas Series or DataFrame, whose index gives
            the times; xarray's DataArray or Dataset; or the path of a file that the tool reads.
        rate: Samples per unit of time, if no index tells it.
        time_unit: That unit, such as "s" or "year".
        transform: Steps to apply first, from "sqrt", "root4", "log", "diff" and "detrend".
        band: Ranges of frequency whose power is wanted, such as ``{"alpha": (8, 12)}``.
        regressor: Known causes, whose effects are fitted: the names of columns of the data, or a Series, a DataFrame
            or a mapping of names to arrays, with a value for each of its rows.
        preset: "paper" gives James and Menzies' model, which other options then change one by one.
        joint: The columns are channels of one recording, and share candidate change points.
        seed: The same seed gives the same result.
        out: A folder to keep the run in. Without it, the run is in a temporary one.
        server: The URL of a cluster to run on.
        progress: Show a line of progress on standard error if the work is long.
        **options: Any other option of ``sde run``, with underscores: ``max_segments=1``, ``time_limit="10m"``,
            ``bases=range(10, 40)``, ``from_=500``. With a DataFrame, ``column``, ``time`` and ``group`` name columns.

    Returns:
        A `Result`; or `Results` for a DataFrame, an array of two dimensions, or a file with several series.

    Raises:
        ValueError: The data or an option cannot be used. The message names the keyword.
        SdeError: The run failed.
        KeyboardInterrupt: The checkpoints are kept, and the same call goes on from them.
    """
    _tool.find()
    named = dict(rate=rate, time_unit=time_unit, transform=transform, band=band, joint=joint, seed=seed, server=server)
    options = {**named, "regressor": regressor, "preset": preset, **options}
    if options.get("time_limit") is not None:
        # To write the draws of an unfinished run later, the tool would first have to finish it.
        options.setdefault("draws", True)

    scratch = Scratch()
    folder = scratch.path / "run" if out is None else Path(out).expanduser().absolute()
    run = Run(folder, access={key: options.get(key) for key in _options.ACCESS}, scratch=scratch)
    if isinstance(data, (str, os.PathLike)):
        source = Path(data).expanduser().absolute()
    else:
        table = _input.write(data, scratch.path, options)
        source = table.path
        options = dict(table.options)
        run = replace(run, clock=table.clock, names=table.names, has_several=table.has_several)

    arguments = _options.arguments(options)
    request = _fingerprint(source, [*arguments, "" if out is None else str(folder)])
    earlier = _unfinished.pop(request, None)
    if earlier is not None and earlier.is_unchanged:
        kept = {key: options.get(key) for key in (*_options.ACCESS, "threads", "time_limit", "draws")}
        return _complete(earlier, ["resume", str(earlier.path), *_options.arguments(kept)], progress, request)
    return _complete(run, ["run", str(source), f"--out={folder}", *arguments], progress, request)


def resume(
    run: Result | Results | _Path,
    *,
    iterations: int | None = None,
    progress: bool = True,
    **options: object,
) -> Any:
    """Finishes an interrupted run, or extends a finished one, here or on its cluster.

    Args:
        run: A result, or the folder of its run. Its files are replaced, and a new result is returned.
        iterations: The new length of the chains of the models with weight.
        progress: Show a line of progress on standard error if the work is long.
        **options: Any other option of ``sde resume``, such as ``time_limit`` or ``threads``.
    """
    earlier = run._run if isinstance(run, (Result, Results)) else _run_in(Path(run).expanduser().absolute())
    if earlier.input_stamp is not None and not earlier.is_unchanged:
        raise ValueError(f"Another run has taken {earlier.path}, so this one cannot go on. Fit its series again.")
    access = {key: options.get(key, earlier.access.get(key)) for key in _options.ACCESS}
    arguments = _options.arguments({"iterations": iterations, **options, **access})
    return _complete(replace(earlier, access=access), ["resume", str(earlier.path), *arguments], progress, None)


def _run_in(folder: Path) -> Run:
    """An interrupted run of this process still knows its data's names and times."""
    known = [run for run in _unfinished.values() if run.path == folder and run.is_unchanged]
    return known[0] if known else Run(folder)


def _complete(run: Run, arguments: list[str], progress: bool, request: str | None) -> Result | Results:
    results_before = _written(run.path)
    is_new = arguments[0] == "run"
    try:
        outcome = _tool.run(arguments, progress=progress)
    except KeyboardInterrupt:
        if not _keep(run, request, is_new):
            raise
        again = "" if request is None else ", or with the same call"
        advice = f"The work so far is saved. Go on with sdecluster.resume({str(run.path)!r}){again}."
        raise KeyboardInterrupt(advice) from None

    # With several series, the tool also fails if only some have no result. The others are then worth having.
    if outcome.code != 0 and _written(run.path) in (results_before, (None, None)):
        if outcome.code != _tool.BAD_INPUT:
            _keep(run, request, is_new)
        raise outcome.failure()

    for finished in [key for key, other in _unfinished.items() if other.path == run.path]:
        del _unfinished[finished]
    if run.scratch is not None:
        run.scratch.release()
    results = _load.open_run(replace(run))
    if isinstance(results, Results) and not results:
        raise outcome.failure()
    return results


def _keep(run: Run, request: str | None, is_new: bool) -> bool:
    """False if the run had not begun. Its folder may then still hold another."""
    if not (run.path / "input.json").exists() or (is_new and run.is_unchanged):
        return False
    if run.scratch is not None and run.path.is_relative_to(run.scratch.path):
        run.scratch.keep()
    _unfinished[request or str(run.path)] = replace(run)
    return True


def _written(folder: Path) -> tuple[Stamp, Stamp]:
    return stamp(folder / "result.json"), stamp(folder / "summary.csv")


def _fingerprint(source: Path, arguments: list[str]) -> str:
    digest = hashlib.sha256(repr(arguments).encode())
    if source.is_file():
        with open(source, "rb") as file:
            while piece := file.read(1 << 20):
                digest.update(piece)
    return digest.hexdigest()
