"""Opens the folder of a run."""

import os
from pathlib import Path

from ._errors import warn
from ._folder import Run
from ._many import Results
from ._result import Result

_MOST_WARNED = 10


def load(folder: str | os.PathLike[str]) -> Result | Results:
    """Opens the results of `fit` or of the tool, from any version. It changes nothing there, and needs no tool.

    A folder of several series gives `Results`. Warnings are given again.
    """
    path = Path(folder).expanduser().absolute()
    if (path / "result.json").exists() and (path.parent / "summary.csv").exists() and not (path / "run.json").exists():
        for result in Results(Run(path.parent)).values():
            if result.folder == path:
                return _warned(result)
    return open_run(Run(path))


def has_results(path: Path) -> bool:
    return (path / "result.json").exists() or (path / "summary.csv").exists()


def open_run(run: Run) -> Result | Results:
    if not has_results(run.path):
        raise _no_results(run.path)
    if run.has_several or not (run.path / "result.json").exists():
        return _warned(Results(run))
    if run.names:
        name = next(iter(run.names.values()))
    else:
        name = run.series[0].get("name") if run.series else None
    return _warned(Result(run, run.path, name, place=0))


def _warned(results: Result | Results) -> Result | Results:
    warnings = results.warnings
    for warning in warnings[:_MOST_WARNED]:
        warn(warning)
    if len(warnings) > _MOST_WARNED:
        warn(f"There are {len(warnings) - _MOST_WARNED} more warnings. The result's `warnings` lists them all.")
    return results


def _no_results(path: Path) -> Exception:
    if not path.is_dir():
        return FileNotFoundError(f"There is no folder {path}. Give the folder that a run wrote its results to.")
    if (path / "study.json").exists():
        return ValueError(f"{path} holds a study, which has scores and no result. Read its CSV files with pandas.")
    if (path / "input.json").exists():
        return ValueError(f"The run in {path} has not finished. sdecluster.resume({str(path)!r}) goes on with it.")
    return ValueError(f"{path} holds no results. Give the folder that a run wrote its results to.")
