"""A run's folder, and what Python remembers of the data that it came from."""

import json
import shutil
import tempfile
import weakref
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _options, _tool
from ._times import Clock

_NEWEST_FORMAT = 1

# All that `sde resume` needs, with the logs that a database may have beside it.
_STATE = ("input.json", "run.json", "sde.db", "sde.db-wal", "sde.db-journal")


Stamp = tuple[int, int] | None


def stamp(path: Path) -> Stamp:
    """Tells a file from any that takes its place, since the tool replaces whole files. None if there is none."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return status.st_ino, status.st_mtime_ns


class Scratch:
    """A temporary folder that goes when nothing refers to it, unless it is kept."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="sdecluster-"))
        self._removal = weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)

    def keep(self) -> None:
        self._removal.detach()

    def release(self) -> None:
        """Undoes `keep`."""
        if not self._removal.alive:
            self._removal = weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)

    def __getstate__(self) -> dict[str, Path]:
        # A result that crosses to another process, as in a pool of workers, must find its files there.
        self.keep()
        return {"path": self.path}

    def __setstate__(self, state: dict[str, Path]) -> None:
        self.path = state["path"]
        self._removal = weakref.finalize(self, lambda: None)


@dataclass
class Run:
    path: Path
    clock: Clock = Clock()
    names: Mapping[str, Hashable] = field(default_factory=dict)
    has_several: bool = False
    access: Mapping[str, object] = field(default_factory=dict)
    scratch: Scratch | None = None

    def __post_init__(self) -> None:
        self.input_stamp = stamp(self.path / "input.json")
        self.record: Any = read_json(self.path / "run.json") if (self.path / "run.json").exists() else {}

    @property
    def is_unchanged(self) -> bool:
        """Whether the folder still holds the series and settings that it had when this was made."""
        return self.input_stamp is not None and self.input_stamp == stamp(self.path / "input.json")

    @cached_property
    def series(self) -> list[Any]:
        """The series as the tool read them. There are none in a download, or once another run has the folder."""
        return list(json.loads((self.path / "input.json").read_bytes())["series"]) if self.is_unchanged else []

    @cached_property
    def with_draws(self) -> Scratch:
        """A copy of the run with its draws written out. Resuming the original would rewrite its files."""
        if not (self.path / "input.json").exists():
            raise ValueError(f"{self.path} holds no draws, and no run to make them from. Fetch it with `sde results`.")
        copy = Scratch()
        for name in _STATE:
            if (self.path / name).exists():
                shutil.copy(self.path / name, copy.path)
        outcome = _tool.run(["resume", str(copy.path), "--draws", *_options.arguments(self.access)], progress=True)
        if outcome.code != 0 and not any(copy.path.rglob("result.json")):
            raise outcome.failure()
        return copy

    def save(self, folder: Path) -> None:
        if self.input_stamp is not None and not self.is_unchanged:
            raise ValueError(f"Another run has taken {self.path}, so there is nothing to save.")
        folder = folder.expanduser()
        if folder.exists() and any(folder.iterdir()):
            raise FileExistsError(f"{folder} is not empty. Choose another folder.")
        shutil.copytree(self.path, folder, dirs_exist_ok=True)


def read_json(path: Path) -> Any:
    try:
        content = json.loads(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} is damaged: {error}. Restore it, or write it again with sdecluster.resume.") from None
    if content.get("formatVersion", 1) > _NEWEST_FORMAT:
        raise ValueError(
            f"{path} is in format {content['formatVersion']}, which is newer than this package. Update it."
        )
    return content
