"""The data frame of a run's estimates, and what can be done with it."""

from __future__ import annotations

import io
import os
import shutil
import tempfile
import warnings
import webbrowser
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from . import _plot, _text, _tool
from ._saved import SavedRun

_SUPPORT = ["share_treated", "effective_clusters", "mean_weight", "largest_share"]
# Every other member of the JSON is an attribute, so a new design's summary needs no word here.
_NOT_ATTRIBUTES = [
    "format_version", "version", "command", "policies", "estimates", "estimates_sha256", "outcomes",
]


class Estimates(pd.DataFrame):
    """A run's estimates. Any frame made from this one is a plain data frame."""

    _metadata = ["_saved", "_whole"]
    _saved: SavedRun
    _whole: tuple[int, list[str]]

    @classmethod
    def of_run(cls, result: dict[str, Any], saved: SavedRun) -> Estimates:
        support = {_point(point): point for point in result["diagnostics"]["policies"]}
        estimates = cls([
            _flat(row) | _support(row, support.get(_point(row), {}))
            for row in result["estimates"]
        ])
        estimates.attrs = {part: result[part] for part in result if part not in _NOT_ATTRIBUTES}
        estimates._saved = saved
        estimates._whole = (len(estimates), list(estimates.columns))
        return estimates

    def __repr__(self) -> str:
        if getattr(self, "_whole", None) != (len(self), list(self.columns)):
            return repr(pd.DataFrame(self))
        return _text.of_estimates(self)

    def _repr_html_(self) -> str | None:
        if getattr(self, "_whole", None) != (len(self), list(self.columns)):
            page: str | None = pd.DataFrame(self)._repr_html_()
            return page
        return _text.as_html(self)

    @property
    def nobs(self) -> int:
        """The number of units."""
        return int(self.attrs["data"]["units"])

    def vcov(self) -> pd.DataFrame:
        """The covariances of the rows as the run gave them, by their places."""
        with self._saved.folder() as folder:
            output = _tool.run(["show", folder, "--covariances"], self._saved.executable)
        matrix = pd.read_csv(io.BytesIO(output), skip_blank_lines=False)
        return pd.DataFrame(matrix.to_numpy())

    def summary(self) -> str:
        """The report's findings, warnings, assumptions and methods, in words."""
        with self._saved.folder() as folder:
            output = _tool.run(["show", folder, "--summary"], self._saved.executable)
        return _text.wrapped(output.decode())

    def paper_table(self, markup: Literal["markdown", "latex"] = "markdown") -> str:
        """The estimates as tables for a paper, with their doubts as footnotes."""
        if markup not in ("markdown", "latex"):
            raise _tool.SpilloverError(f"There is no markup {markup!r}. Give markdown or latex.")
        with self._saved.folder() as folder:
            return _tool.run(["show", folder, "--format", markup], self._saved.executable).decode()

    def contrast(self, policy: str, reference: str) -> pd.DataFrame:
        """Effects between two of the run's policy values, such as "cips:2" and "tpb:0.5"."""
        with self._saved.folder() as folder:
            arguments = ["contrast", folder, policy, reference]
            result = _tool.run_for_json(arguments, self._saved.executable)
        effects = pd.DataFrame([_flat(row) for row in result["estimates"]])
        effects.attrs.update({part: result[part] for part in ("reference_policy", "warnings")})
        return effects

    def report(self, path: str | os.PathLike[str] | None = None, *, browse: bool = True) -> Path:
        """Write the HTML report, to a temporary file if none is named, and open it."""
        page = Path(path or Path(tempfile.mkdtemp(prefix="spillover-"), "report.html")).resolve()
        with self._saved.folder() as folder:
            _tool.run(["report", folder], self._saved.executable)
            shutil.copyfile(Path(folder, "report.html"), page)
        if browse and not webbrowser.open(page.as_uri()):
            warnings.warn(f"No browser was found. The report is {page}", stacklevel=2)
        return page

    def plot_effects(
        self,
        estimand: str | Iterable[str] | None = None,
        policy: str | Iterable[str] | None = None,
        x: str = "parameter",
    ) -> Any:
        """A matplotlib figure of estimates and intervals, along x.

        That is "parameter", "horizon", "ring" or "since". The main estimands are the default.
        """
        return _plot.figure(self, estimand, policy, x)


def _point(row: dict[str, Any]) -> tuple[Any, ...]:
    keys = ("policy", "parameter", "group", "horizon", "ring", "since")
    return tuple(row.get(key) for key in keys)


def _support(row: dict[str, Any], point: dict[str, Any]) -> dict[str, Any]:
    # In a panel, each effect has units of its own.
    sides = {"effect_on_treated": "treated", "spillover_on_exposed": "untreated"}
    figures = point | point.get(sides.get(row["estimand"], ""), {})
    return {name: figures.get(name) for name in _SUPPORT}


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    columns: dict[str, Any] = row | {"doubts": ";".join(row["doubts"])}
    # Slopes have no policy value, and a column of None alone would not be numeric.
    if columns["parameter"] is None:
        columns["parameter"] = float("nan")
    if robustness := columns.pop("robustness", None):
        columns["robustness_value"] = robustness["value"]
        columns["robustness_interval_value"] = robustness["interval_value"]
    return columns
