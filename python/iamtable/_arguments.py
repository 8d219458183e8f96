"""The forms that arguments share."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypeVar

from iamtable import _native

Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | Mapping[str, Any]
PolicyType: TypeAlias = Literal["identity", "session", "bucket", "resource", "trust", "scp", "rcp", "endpoint"]
Compiled = TypeVar("Compiled", _native.Estate, _native.Policy, _native.TerraformPlan)


def listed(value: Any) -> list[Any]:
    """The values of an argument that the command line lets one repeat."""
    if value is None:
        return []
    is_one = isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable)
    return [value] if is_one else list(value)


def named(name: str, values: list[Any]) -> list[tuple[str, Any]]:
    """Each value with the name by which errors and decisions cite it, if it is a dict."""
    return [(name if len(values) == 1 else f"{name}[{index}]", value) for index, value in enumerate(values)]


def compile_source(kind: type[Compiled], name: str, source: Source, limits: dict[str, int]) -> Compiled:
    if isinstance(source, Mapping):
        return kind.of_dict(source, name, limits)
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"{name} must be a path or a dict, not {type(source).__name__}")
    if isinstance(source, str) and source.lstrip().upper().startswith(("{", "%7B")) and not os.path.exists(source):
        if issubclass(kind, _native.Policy):
            return kind.unpack((name, source), limits)
        raise _native.Error(f"{name}: a string is a path, and this one looks like JSON. Give json.loads() of it")
    return kind.load(source, limits)


def warn(messages: Iterable[str]) -> None:
    """Warns at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, stacklevel=level)
