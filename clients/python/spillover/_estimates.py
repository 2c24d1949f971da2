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

# A column of None alone would not be numeric.
_NUMBERS = ["parameter", "share_treated", "effective_clusters", "mean_weight", "largest_share"]
# Every other member of the JSON is an attribute, so a new design's summary needs no word here.
_NOT_ATTRIBUTES = [
    "format_version", "version", "command", "policies", "estimates", "estimates_sha256", "outcomes",
]


class Estimates(pd.DataFrame):
    """A run's estimates. Any frame made from this one is a plain data frame."""

    _metadata = ["_saved", "_as_saved", "_observed"]
    _observed: int
    _saved: SavedRun
    _as_saved: pd.DataFrame

    @classmethod
    def of_run(cls, result: dict[str, Any], saved: SavedRun) -> Estimates:
        estimates = cls([_flat(row) for row in result["estimates"]])
        estimates.attrs = {part: result[part] for part in result if part not in _NOT_ATTRIBUTES}
        estimates._saved = saved
        runs = result.get("outcomes", [result])
        estimates._observed = min(run["data"]["observed_outcomes"] for run in runs)
        estimates._as_saved = pd.DataFrame(estimates, copy=True)
        return estimates

    def __repr__(self) -> str:
        if not self._is_as_saved():
            return repr(pd.DataFrame(self))
        return self._shown("--screen", "console").rstrip()

    def _repr_html_(self) -> str | None:
        if not self._is_as_saved():
            page: str | None = pd.DataFrame(self)._repr_html_()
            return page
        return self._shown("--screen", "notebook")

    def _is_as_saved(self) -> bool:
        """Once a cell is changed, the saved run no longer speaks for the frame."""
        return bool(pd.DataFrame(self).equals(getattr(self, "_as_saved", None)))

    def _shown(self, *options: str) -> str:
        with self._saved.folder() as folder:
            return _tool.run(["show", folder, *options], self._saved.executable).decode()

    @property
    def nobs(self) -> int:
        """The number of units that have the outcome; of several outcomes, the least."""
        return self._observed

    def vcov(self) -> pd.DataFrame:
        """The covariances of the rows as the run gave them, by their places."""
        matrix = pd.read_csv(io.StringIO(self._shown("--covariances")), skip_blank_lines=False)
        return pd.DataFrame(matrix.to_numpy())

    def summary(self) -> str:
        """The report's findings, warnings, assumptions and methods, in words."""
        return _text.wrapped(self._shown("--summary"))

    def paper_table(self, markup: Literal["markdown", "latex"] = "markdown") -> str:
        """The estimates as tables for a paper, with their doubts as footnotes."""
        if markup not in ("markdown", "latex"):
            raise _tool.SpilloverError(f"There is no markup {markup!r}. Give markdown or latex.")
        return self._shown("--format", markup)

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


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    columns: dict[str, Any] = row | {"doubts": ";".join(row["doubts"])}
    columns |= {name: float("nan") for name in _NUMBERS if columns[name] is None}
    if robustness := columns.pop("robustness", None):
        columns["robustness_value"] = robustness["value"]
        columns["robustness_interval_value"] = robustness["interval_value"]
    return columns
