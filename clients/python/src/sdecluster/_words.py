"""Puts the tool's messages in Python's words. They come as parts, each some text or a setting."""

import keyword
from collections.abc import Iterable, Mapping
from typing import Any

from ._options import FLAGS


def say(parts: Iterable[Mapping[str, str]]) -> str:
    # A space alone stands only between two settings, where a call has a comma.
    words = [part["text"] if "text" in part else _name(part["setting"], part.get("value")) for part in parts]
    return "".join(", " if word == " " else word for word in words)


def warnings_of(result: Mapping[str, Any]) -> list[str]:
    """Those of a result.json or a shared.json. An earlier release wrote them only as text."""
    parts = result.get("warningParts")
    return list(result["warnings"]) if parts is None else [say(warning) for warning in parts]


def _name(setting: str, value: str | None) -> str:
    if setting == "resume":
        return "sdecluster.resume(result)" if value is None else f"sdecluster.resume(result, iterations={value})"
    name = setting.replace("-", "_")
    if name in FLAGS:
        return f"{name}=True"
    name += "_" if keyword.iskeyword(name) else ""
    return f"`{name}`" if value is None else f"{name}={value if value.isdecimal() else repr(value)}"
