"""Turns keywords into the tool's options."""

import datetime
import os
from collections.abc import Iterable, Mapping

import numpy as np

# These would change what the tool writes, or end it before it has a result.
_NOT_FOR_PYTHON = ("json", "detach", "help", "version")

# A value of these may hold a comma, so the option is repeated.
_REPEATED = ("column", "regressor", "missing_value")

FLAGS = ("joint", "one_sided", "ignore_times", "overwrite", "draws", "dashboard", "verbose")

ACCESS = ("certs", "token_file")


def arguments(options: Mapping[str, object]) -> list[str]:
    """Each is one word, as ``--name=value``, so no value can pass for an option."""
    words = []
    for keyword, value in options.items():
        if keyword in _NOT_FOR_PYTHON or not keyword.isidentifier():
            raise ValueError(f"{keyword!r} is not an option that Python can pass on. Leave it out.")
        option = "--" + keyword.rstrip("_").replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            if keyword not in FLAGS:
                raise ValueError(f"{keyword} does not take {value}. `sde run --help` says what {option} takes.")
            words += [option] if value else []
        elif value is not None:
            texts = _texts(value)
            if "" in texts:
                raise ValueError(f"{keyword} is empty. Give it a value, or leave it out.")
            values = texts if keyword in _REPEATED or not texts else [",".join(texts)]
            words += [f"{option}={text}" for text in values]
    return words


def _texts(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{name}={'..'.join(_texts(ends))}" for name, ends in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_text(item) for item in value]
    return [_text(value)]


def _text(value: object) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()}s"
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, (float, np.floating)):
        return "Infinity" if value == np.inf else repr(float(value))
    return str(value)
