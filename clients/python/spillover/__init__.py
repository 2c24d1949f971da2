"""Policy effects under clustered interference, by way of the spillover command-line tool."""

from __future__ import annotations

import json
import logging
import os
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from . import _frames

__all__ = ["SpilloverError", "SpilloverWarning", "spillover"]

_SUPPORT = ["share_treated", "effective_clusters", "mean_weight", "largest_share"]
_PARTS = [
    "diagnostics", "curve_tests", "warnings", "notices", "settings", "data",
    "survey", "group_differences", "trial", "network", "survival",
]
_SWITCHES = ["ratios", "undirected", "restricted_mean"]
_NAME_LISTS = ["cluster", "categorical", "na", "benchmark", "coordinates"]


class SpilloverError(Exception):
    """The tool refused the data or the options, or could not be run."""


class SpilloverWarning(UserWarning):
    """A reason to doubt the estimates. Its code is stable, and its wording is not."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


def spillover(
    data: pd.DataFrame,
    cluster: str | Iterable[str] | None = None,
    treatment: str | None = None,
    outcome: str | None = None,
    policy: str | Iterable[str] | None = None,
    *,
    executable: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run `spillover estimate`, and return its estimates with each policy value's support.

    Options are the tool's, with underscores for hyphens and lists for lists. Categorical
    columns are read as categories. The result's `attrs` hold the diagnostics, curve_tests,
    warnings, notices, settings and data; notices are also logged.
    """
    if isinstance(options.get("links"), pd.DataFrame):
        with tempfile.TemporaryDirectory() as folder:
            links = Path(folder, "links.csv")
            links.write_bytes(_frames.encode(options["links"]))
            return spillover(data, cluster, treatment, outcome, policy, executable=executable,
                             **(options | {"links": links}))

    data = _frames.with_index(data)
    options.update(cluster=cluster, treatment=treatment, outcome=outcome, policy=policy)
    switches = [_flag(name) for name in _SWITCHES if options.pop(name, False)]
    values = {name: _texts(value) for name, value in options.items() if value is not None}
    covariates = {item for name in values if name.endswith("covariates") for item in values[name]}
    for name, dtype in data.dtypes.items():
        if str(name) in covariates and isinstance(dtype, pd.CategoricalDtype):
            values.setdefault("categorical", []).append(str(name))

    command = [executable or os.environ.get("SPILLOVER") or "spillover", "estimate", "-"]
    command += ["--format", "json", "--decimal", ".", *switches]
    command += [word for name, texts in values.items() for word in _arguments(name, texts)]
    table = _frames.encode(data)
    try:
        run = subprocess.run(command, input=table, capture_output=True, check=False)
    except OSError as failure:
        raise SpilloverError(
            f"Cannot run {command[0]!r}. Install the tool, or give its path as executable=."
        ) from failure
    if run.returncode != 0:
        raise SpilloverError(run.stderr.decode(errors="replace").strip().removeprefix("error: "))
    return _estimates(json.loads(run.stdout))


def _texts(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{name}={formula}" for name, formula in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [str(item) for item in value]
    return [str(value)]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _arguments(name: str, texts: list[str]) -> list[str]:
    flag = _flag(name)
    if name in _NAME_LISTS or name.endswith("covariates"):
        texts = [f"[{text}]" if "," in text else text for text in texts]
    return [word for text in texts or [""] for word in ([f"{flag}={text}"] if text else [flag, ""])]


def _estimates(result: dict[str, Any]) -> pd.DataFrame:
    for notice in result["notices"]:
        logging.getLogger(__name__).warning(notice["message"])
    for warning in result["warnings"]:
        warnings.warn(SpilloverWarning(warning["message"], warning["code"]), stacklevel=3)
    support = {_point(point): point for point in result["diagnostics"]["policies"]}
    estimates = pd.DataFrame([_flat(row, support[_point(row)]) for row in result["estimates"]])
    estimates.attrs.update({part: result[part] for part in _PARTS if part in result})
    return estimates


def _point(row: dict[str, Any]) -> tuple[Any, ...]:
    return tuple(row.get(key) for key in ("policy", "parameter", "group", "horizon"))


def _flat(row: dict[str, Any], support: dict[str, Any]) -> dict[str, Any]:
    columns = dict(row)
    if robustness := columns.pop("robustness", None):
        columns["robustness_value"] = robustness["value"]
        columns["robustness_interval_value"] = robustness["interval_value"]
    return columns | {name: support[name] for name in _SUPPORT}
