"""Keyword arguments as the tool's options."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

_SWITCHES = ["ratios", "undirected", "directed", "dose", "restricted_mean", "connected", "planar",
             "map"]
_NAME_LISTS = ["cluster", "categorical", "na", "benchmark", "coordinates", "competing",
               "assigned_by", "exposure_column"]


def of(options: Mapping[str, Any]) -> list[str]:
    return [
        word for name, value in options.items() if value is not None for word in _words(name, value)
    ]


def texts(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{name}={text}" for name in value for text in texts(value[name])]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [str(item) for item in value]
    return [str(value)]


def _words(name: str, value: object) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if name in _SWITCHES:
        return [flag] if value else []
    items = texts(value)
    if name == "sizes":
        items = [",".join(items)]
    if name in _NAME_LISTS or name.endswith(("covariates", "columns")):
        items = [f"[{text}]" if "," in text else text for text in items]
    return [word for text in items or [""] for word in ([f"{flag}={text}"] if text else [flag, ""])]
