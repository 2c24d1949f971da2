"""Results as text for a console."""

from __future__ import annotations

import math
import shutil
import textwrap

import pandas as pd

_KEYS = ["parameter", "group", "horizon", "ring", "since", "term", "outcome", "estimand"]
_MOST_ROWS = 24
_NUMBERS = ["estimate", "std_error", "conf_low", "conf_high"]
_MARKS = {
    "!": "in doubt, for the reason given",
    "!!": "outside the outcome's range, and no finding",
}


class _Prose(str):
    """Text that a prompt or a notebook shows as it would be printed."""

    def __repr__(self) -> str:
        return str(self)


def wrapped(text: str) -> str:
    width = min(100, shutil.get_terminal_size().columns)
    return _Prose("\n".join(
        line if line.startswith(("spillover ", "--"))
        else textwrap.fill(line, width, subsequent_indent="  " if line.startswith("- ") else "")
        for line in text.splitlines()
    ))


def of_estimates(estimates: pd.DataFrame) -> str:
    settings = estimates.attrs["settings"]
    data = estimates.attrs["data"]
    treatment = settings["treatment"] or settings["first_treated"]
    lines = [
        f"Effects of {treatment} on {settings['outcome']}: {data['units']:,} units in "
        f"{data['clusters']:,} clusters, {100 * settings['level']:g}% intervals."
    ]
    rows = _main_rows(estimates)
    for policy, own in rows.groupby(rows.policy.fillna("Slopes"), sort=False):
        against = "".join(f", against {value:g}" for value in own.reference.dropna().unique())
        lines += ["", f"{policy}{against}", _readable(own).to_string(index=False)]
    if len(rows) < len(_informative(estimates)):
        lines.append(f"{len(rows)} of {len(estimates)} rows are shown; pd.DataFrame() has all.")
    used = {_mark(row) for row in rows.to_dict("records")}
    lines += [f"{mark} {meaning}" for mark, meaning in _MARKS.items() if mark in used]
    if codes := dict.fromkeys(warning["code"] for warning in estimates.attrs["warnings"]):
        lines.append(f"Warnings: {', '.join(codes)}. See summary().")
    return "\n".join(lines)


def as_html(estimates: pd.DataFrame) -> str:
    rows = _main_rows(estimates)
    table = _readable(rows)
    table.insert(0, "policy", rows.policy.fillna(""))
    count = f"<p>{len(rows)} of {len(estimates)} rows. A row with ! is in doubt.</p>"
    return f"{table.to_html(index=False)}\n{count}"


def _informative(estimates: pd.DataFrame) -> pd.DataFrame:
    """A policy against itself has no spillover, and its total effect is the direct one."""
    return estimates[estimates.reference.isna() | (estimates.reference != estimates.parameter)]


def _main_rows(estimates: pd.DataFrame) -> pd.DataFrame:
    """As many as fit a screen: less and less is kept until they do."""
    rows = _informative(estimates)
    shown = {
        (policy, values[place])
        for policy, values in rows.groupby("policy").parameter.unique().items()
        for place in (0, len(values) // 2, -1)
    }
    cuts = [
        rows.policy.isna() | [point in shown for point in zip(rows.policy, rows.parameter)],
        *(rows[key].isna() for key in ("group", "since") if key in rows),
        ~rows.estimand.str.contains("^mean|_ratio$"),
        ~rows.estimand.isin(["total", "spillover_treated"]),
    ]
    for cut in cuts:
        rows = rows[cut[rows.index]] if len(rows) > _MOST_ROWS else rows
    return rows.head(_MOST_ROWS)


def _readable(rows: pd.DataFrame) -> pd.DataFrame:
    table = rows[[key for key in _KEYS if key in rows and rows[key].notna().any()]].copy()
    if "group" in table:
        table["group"] = table["group"].fillna("(all)")
    if "term" in table:
        table["term"] = table["term"].fillna("")
    for key in {"parameter", "ring", "since"}.intersection(table):
        table[key] = ["" if pd.isna(value) else f"{value:g}" for value in table[key]]
    decimals = _decimals(rows.std_error.astype(float))
    for name in _NUMBERS:
        table[name] = ["" if pd.isna(value) else f"{value:.{decimals}f}" for value in rows[name]]
    table["p_value"] = list(map(_p_value, rows.p_value, rows.estimand))
    table[""] = [f"{_mark(row)} {row['doubts']}".strip() for row in rows.to_dict("records")]
    return table


def _decimals(errors: pd.Series) -> int:
    """Enough for three digits of a typical standard error."""
    typical = errors[errors > 0].median()
    return 4 if pd.isna(typical) else max(0, 2 - math.floor(math.log10(typical)))


def _p_value(value: float, estimand: str) -> str:
    if pd.isna(value) or estimand.startswith("mean"):
        return ""
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def _mark(row: dict[str, object]) -> str:
    if row.get("out_of_range"):
        return "!!"
    return "!" if row["doubts"] else ""
