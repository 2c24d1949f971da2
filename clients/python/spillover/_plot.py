"""Estimates and their intervals, drawn with matplotlib."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ._arguments import texts

_MAIN = ["mean", "direct", "spillover_untreated", "spillover_ineligible", "effect_on_treated",
         "spillover_on_exposed", "overall"]


def figure(
    estimates: pd.DataFrame,
    estimand: str | Iterable[str] | None,
    policy: str | Iterable[str] | None,
    x: str,
) -> Any:
    if estimates.policy.isna().all():
        return _slopes(estimates)
    estimates = estimates[estimates.policy.notna()]
    axes_known = ("parameter", "horizon", "ring", "since")
    if x not in axes_known or x not in estimates or estimates[x].isna().all():
        raise ValueError(
            'x must be "parameter"; or "horizon", "ring" or "since" for a run that has horizons, '
            "rings or periods."
        )
    level = estimates.attrs["settings"]["level"]
    for key in {"ring", "since"}.intersection(estimates):
        estimates = estimates[estimates[key].notna() == (key == x)]
    main = [name for name in _MAIN if name in set(estimates.estimand)]
    estimands = _chosen(estimates.estimand, main if estimand is None else estimand)
    policies = _chosen(estimates.policy, policy)
    drawing, axes = _subplots(len(policies), len(estimands),
                              (3.2 * len(estimands), 3 * len(policies)))
    rows = estimates[estimates.estimand.isin(estimands) & estimates.policy.isin(policies)]
    for name, own_axes in zip(policies, axes):
        for quantity, panel in zip(estimands, own_axes):
            _draw(panel, rows[(rows.policy == name) & (rows.estimand == quantity)], x)
            panel.set(title=quantity, xlabel=name if x == "parameter" else f"{x} ({name})")
            if not quantity.startswith("mean"):
                panel.axhline(1 if quantity.endswith("ratio") else 0, color="grey", linewidth=0.7)
        if len(own_axes[0].containers) > 1:
            own_axes[0].legend(fontsize="small")

    note = f"Bars are {100 * level:g}% intervals."
    if (rows.doubts[rows.estimate.notna()] != "").any():
        note += " Hollow points are in doubt."
    drawing.suptitle(note, fontsize="small")
    return drawing


def _subplots(rows: int, columns: int, size: tuple[float, float]) -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as failure:
        raise ImportError("Plots need matplotlib: pip install matplotlib") from failure
    return pyplot.subplots(rows, columns, squeeze=False, figsize=size, constrained_layout=True)


def _slopes(estimates: pd.DataFrame) -> Any:
    drawing, [[panel]] = _subplots(1, 1, (6, 1 + 0.35 * len(estimates)))
    keys = [key for key in ("outcome", "group", "term", "ring") if key in estimates]
    rows = estimates.to_dict("records")
    for place, row in enumerate(rows):
        panel.plot([row["conf_low"], row["conf_high"]], [place, place], color="black")
        panel.plot([row["estimate"]], [place], "o", color="black",
                   markerfacecolor="white" if row["doubts"] else "black")
    labels = [row["estimand"] + f", {_label(row, keys)}" * bool(keys) for row in rows]
    panel.set(yticks=range(len(rows)), yticklabels=labels, ylim=(len(rows) - 0.5, -0.5))
    panel.axvline(0, color="grey", linewidth=0.7)
    return drawing


def _chosen(column: pd.Series, wanted: str | Iterable[str] | None) -> list[str]:
    known = list(column.unique())
    names = known if wanted is None else texts(wanted)
    if not names or not set(names) <= set(known):
        raise ValueError(f"{column.name} must be among {', '.join(known)}.")
    return names


def _draw(panel: Any, rows: pd.DataFrame, x: str) -> None:
    keys = ("outcome", "group", "parameter", "horizon")
    others = [key for key in keys if key != x and key in rows]
    labels = [_label(row, others) for row in rows.to_dict("records")]
    curves = rows.groupby(pd.Series(labels, rows.index), sort=False)
    # Curves are set a little apart, so that their bars do not hide each other.
    gap = 0.1 * (rows[x].max() - rows[x].min() or 1) / rows[x].nunique() / curves.ngroups
    for place, (label, curve) in enumerate(curves):
        places = curve[x] + gap * (place - (curves.ngroups - 1) / 2)
        values, low, high = (
            curve[name].astype(float) for name in ("estimate", "conf_low", "conf_high")
        )
        bars = panel.errorbar(places, values, [values - low, high - values], marker="o",
                              markersize=4, linewidth=1, label=label)
        is_doubted = curve.doubts != ""
        panel.plot(places[is_doubted], values[is_doubted], "o", markersize=5,
                   color=bars[0].get_color(), markerfacecolor="white", zorder=3)


def _label(row: dict[str, Any], keys: list[str]) -> str:
    parts = [f"{key} {row[key]}" for key in keys if pd.notna(row[key])]
    # Between dollar signs, a group's name would be read as a formula.
    return ", ".join(parts).replace("$", r"\$") or "all units"
