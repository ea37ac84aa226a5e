"""Finds the tool and runs it. No argument passes through a shell."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ._errors import SdeError, ToolNotFoundError
from ._words import say

BAD_INPUT = 2

_INTERRUPTED = 130
_SECONDS_TO_CHECKPOINT = 30
_SECONDS_BEFORE_PROGRESS = 1.5
_PROGRESS = re.compile(r"(Sampling|Writing): \d+%")
_NEWS = ("Dashboard: ", "Note: ", "Waiting for ")

_INSTALL = """With the .NET 10 SDK, in a clone of SdeCluster:

    dotnet pack src/Cli
    dotnet tool install --global SdeCluster --prerelease --source artifacts

If it is installed elsewhere, put its path in the environment variable SDE_TOOL."""


@dataclass
class Outcome:
    code: int = 0
    output: str = ""
    errors: list[str] = field(default_factory=list)

    def failure(self) -> Exception:
        message = "\n".join(self.errors) or f"sde ended with code {self.code}, and gave no reason."
        return ValueError(message) if self.code == BAD_INPUT else SdeError(message)


def find() -> str:
    """A notebook often starts without the user's PATH, so the folder of .NET's tools is tried too."""
    named = os.environ.get("SDE_TOOL")
    if named:
        found = shutil.which(named)
    else:
        found = shutil.which("sde") or shutil.which("sde", path=Path.home() / ".dotnet" / "tools")
    if found is None:
        missing = f"SDE_TOOL names {named}, which is no program" if named else "The sde tool is not installed"
        raise ToolNotFoundError(f"{missing}. {_INSTALL}")
    return found


def run(arguments: Sequence[str], *, progress: bool = False) -> Outcome:
    """Waits for the tool. If the wait is interrupted, the tool saves its checkpoints before this raises."""
    outcome = Outcome()
    display = _Display(progress, verbose="--verbose" in arguments)
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            [find(), *arguments],
            env={**os.environ, "SDE_ERROR_PARTS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        assert process.stderr is not None
        other_lines = []
        try:
            for line in map(str.rstrip, process.stderr):
                if line.startswith("Error: [{"):
                    outcome.errors.append(say(json.loads(line.removeprefix("Error: "))))
                elif not display.show(line):
                    other_lines.append(line)
            outcome.code = process.wait()
        except BaseException:
            _stop(process)
            raise
        finally:
            process.stderr.close()
            display.clear()
        output.seek(0)
        outcome.output = output.read().decode("utf-8", errors="replace")

    if outcome.code == _INTERRUPTED:
        raise KeyboardInterrupt
    if outcome.code != 0 and not outcome.errors:
        # The tool did not get as far as a message of its own, as when .NET is missing or the process was killed.
        outcome.errors = [f"sde ended with code {outcome.code}.", *other_lines[-20:]]
    return outcome


def _stop(process: "subprocess.Popen[str]") -> None:
    # On Windows that would kill it outright. There it has had the console's Ctrl-C, or else its last checkpoints serve.
    if os.name != "nt":
        process.terminate()
    try:
        process.communicate(timeout=_SECONDS_TO_CHECKPOINT)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()


class _Display:
    """One line of progress on standard error, rewritten in place. Short work shows none."""

    def __init__(self, progress: bool, verbose: bool) -> None:
        self._shows_from = time.monotonic() + _SECONDS_BEFORE_PROGRESS if progress else float("inf")
        self._verbose = verbose
        self._width = 0

    def show(self, line: str) -> bool:
        """False for a line that is neither progress nor news."""
        if _PROGRESS.match(line):
            if time.monotonic() >= self._shows_from:
                print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
                self._width = len(line)
            return True
        if self._verbose or line.startswith(_NEWS):
            self.clear()
            print(line, file=sys.stderr, flush=True)
            return True
        return False

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
            self._width = 0
