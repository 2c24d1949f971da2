"""The tool's commands as functions."""

from __future__ import annotations

import io
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from . import _arguments, _frames, _links, _places, _times, _tool
from ._estimates import Estimates
from ._saved import SavedRun


def spillover(
    data: Any,
    cluster: str | Iterable[str] | None = None,
    treatment: str | None = None,
    outcome: str | Iterable[str] | None = None,
    policy: str | Iterable[str] | None = None,
    *,
    executable: str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Estimates:
    """Run `spillover estimate`, and return a pandas frame of estimates.

    The data are a pandas, polars or geopandas frame, an Arrow table, a dictionary of columns, or
    a file's path. With no policy, the result has slopes and a policy that the data support.

    Options are the tool's, with underscores for hyphens and lists for lists:

    - Data: covariates (or propensity_covariates and outcome_covariates), categorical,
      cluster_features, define (a dictionary), where, eligible, population, na (a list, or a
      dictionary by column), missing, treated, event, id, counts.
    - Method: shape, learners (or propensity_learners and outcome_learners), folds, repeats,
      fold_column, propensity_column, clip, dependence, estimator, subsample, level, seed, threads.
    - Surveys: weights, strata, psu, average, by, ratios, benchmark.
    - Slopes, with estimator="regression": exposure, neighbour_weights, exposure_column, control,
      dose, adjust.
    - Trials: arm (in place of policy), assignment, received, assigned_by, redraws, draws.
    - Networks: links (a frame, a path, pairs, a matrix, a graph, or libpysal's weights),
      link_columns, link_layout, link_weights, link_distance, undirected, directed; or
      coordinates, planar, radius (several give rings), map. With no independent clusters:
      connected, dependence_range.
    - Times to an event: time, time_unit, horizon (which may be a timedelta), competing,
      restricted_mean.
    - Panels: period (in place of policy), id, first_treated (in place of treatment), distance,
      comparison, baseline, since_bins.
    - out saves the run in a folder, for `read`.

    `spillover estimate --help` in a shell says what each one means, and `spillover help` explains
    the policies, the kinds of study and the warnings.

    The column `doubts` has the codes of a row's warnings, joined by ";". Categorical columns are
    read as categories. The result's `attrs` hold the diagnostics, curve_tests, warnings, notices,
    settings and data; notices are also logged. Progress is shown on a long run in a terminal or a
    notebook, unless `progress` says otherwise.
    """
    if options.get("shard") is not None:
        raise _tool.SpilloverError(
            "A shard has no estimates of its own. Run shards with the spillover command."
        )
    if any(isinstance(one, str) and " ~ " in one for one in (data, cluster)):
        raise _tool.SpilloverError(
            "spillover() takes names and not a formula. For y ~ a + x, write spillover(data, "
            'cluster="village", treatment="a", outcome="y", covariates="x").'
        )
    path = os.path.abspath(data) if isinstance(data, (str, os.PathLike)) else None
    options.update(cluster=cluster, treatment=treatment, outcome=outcome, policy=policy)
    data = pd.DataFrame() if path else _frames.as_frame(data)
    data, options, systems = _places.with_points(data, options)
    options = _links.with_frame(options, _frames.with_index(data), data.index)
    data = _frames.with_index(data)
    options = _times.with_horizon_unit(options)
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("links", "draws"):
            frame = _frames.as_pandas(options.get(name))
            if isinstance(frame, pd.DataFrame):
                options[name] = Path(scratch, f"{name}.csv")
                options[name].write_bytes(_frames.encode(_frames.with_index(frame)))
        if options.get("out") is None:
            options["out"] = Path(scratch, "run")
            options["no_report"] = True
        arguments = ["estimate", path or "-", *_arguments.of(options)]
        table = b"" if path else _frames.encode(data, systems)
        result = _tool.run_for_json(arguments, executable, table=table, progress=progress)
        return Estimates.of_run(result, SavedRun(options["out"], executable))


def read(folder: str | os.PathLike[str], *, executable: str | None = None) -> pd.DataFrame:
    """Open a run or a study that was saved with `out`, by this or any earlier version."""
    result = _tool.run_for_json(["show", os.path.abspath(folder)], executable)
    if "rows" in result:
        return _scores(result)
    return Estimates.of_run(result, SavedRun(folder, executable))


def simulate(
    design: str | os.PathLike[str] = "paper",
    *,
    clusters: int | None = None,
    sizes: str | int | Iterable[int] | None = None,
    seed: int | None = None,
    links: str | os.PathLike[str] | None = None,
    executable: str | None = None,
) -> pd.DataFrame:
    """Draw one data set from a built-in design or a TOML file. A network's links go to a file."""
    options = dict(design=design, clusters=clusters, sizes=sizes, seed=seed, links=links)
    output = _tool.run(["simulate", *_arguments.of(options)], executable)
    return pd.read_csv(io.BytesIO(output), float_precision="round_trip")


def study(
    design: str | os.PathLike[str] = "paper",
    policy: str | Iterable[str] | None = None,
    *,
    executable: str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Analyse many simulated data sets, and return each estimand's bias, coverage and power.

    Options are those of `spillover study`: clusters (several give a power curve), sizes,
    replicates, out, and the analysis's own.
    """
    arguments = ["study", *_arguments.of(options | {"design": design, "policy": policy})]
    return _scores(_tool.run_for_json(arguments, executable, progress=progress))


def _scores(result: dict[str, Any]) -> pd.DataFrame:
    scores = pd.DataFrame(result.pop("rows"))
    scores.attrs.update(result)
    return scores
