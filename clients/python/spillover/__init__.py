"""Policy effects under clustered interference, by way of the spillover command-line tool."""

from __future__ import annotations

import json
import logging
import os
import subprocess
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from . import _frames

__all__ = ["SpilloverError", "SpilloverWarning", "spillover"]

_SUPPORT = ["share_treated", "effective_clusters", "mean_weight", "largest_share"]
_PARTS = ["diagnostics", "curve_tests", "warnings", "notices", "settings", "data"]


class SpilloverError(Exception):
    """The tool refused the data or the options, or could not be run."""


class SpilloverWarning(UserWarning):
    """A reason to doubt the estimates. Its code is stable, and its wording is not."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


def spillover(
    data: pd.DataFrame,
    cluster: str | Iterable[str],
    treatment: str,
    outcome: str,
    policy: str | Iterable[str],
    *,
    executable: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run `spillover estimate`, and return its estimates with each policy value's support.

    Options are the tool's, with underscores for hyphens and lists for lists. Categorical
    columns are read as categories. The result's `attrs` hold the diagnostics, curve_tests,
    warnings, notices, settings and data; notices are also logged.
    """
    data = _frames.with_index(data)
    options.update(cluster=cluster, treatment=treatment, outcome=outcome, policy=policy)
    values = {name: _texts(value) for name, value in options.items() if value is not None}
    covariates = {item for name in values if name.endswith("covariates") for item in values[name]}
    for name, dtype in data.dtypes.items():
        if str(name) in covariates and isinstance(dtype, pd.CategoricalDtype):
            values.setdefault("categorical", []).append(str(name))

    command = [executable or os.environ.get("SPILLOVER") or "spillover", "estimate", "-"]
    command += ["--format", "json", "--decimal", "."]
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


def _arguments(name: str, texts: list[str]) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if name in ("cluster", "categorical", "na") or name.endswith("covariates"):
        texts = [f"[{text}]" if "," in text else text for text in texts]
    return [word for text in texts or [""] for word in ([f"{flag}={text}"] if text else [flag, ""])]


def _estimates(result: dict[str, Any]) -> pd.DataFrame:
    for notice in result["notices"]:
        logging.getLogger(__name__).warning(notice["message"])
    for warning in result["warnings"]:
        warnings.warn(SpilloverWarning(warning["message"], warning["code"]), stacklevel=3)
    keys = ["policy", "parameter"]
    support = pd.DataFrame(result["diagnostics"]["policies"])[keys + _SUPPORT]
    estimates = pd.DataFrame(result["estimates"]).merge(support, on=keys, how="left")
    estimates.attrs.update({part: result[part] for part in _PARTS})
    return estimates
