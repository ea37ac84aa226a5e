"""What the package raises and warns with. Bad input is a plain ValueError."""

import inspect
import os
import warnings


class SdeWarning(UserWarning):
    """A reason to doubt a result, with what to do about it."""


class SdeError(RuntimeError):
    """The tool failed while it ran, as on a full disk or without its server."""


class ToolNotFoundError(FileNotFoundError):
    """The ``sde`` tool is not installed. The message says how to install it."""


def warn(message: str) -> None:
    """Warns at the caller's own line, however deep in the package this is."""
    package = os.path.dirname(__file__) + os.sep
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(message, SdeWarning, stacklevel=level)
