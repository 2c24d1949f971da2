"""Results as text for a console."""

from __future__ import annotations

import math
import shutil
import textwrap

import pandas as pd

_KEYS = ["parameter", "group", "horizon", "ring", "since", "estimand"]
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
        line if line.startswith("spillover ")
        else textwrap.fill(line, width, subsequent_indent="  " if line.startswith("- ") else "")
        for line in text.splitlines()
    ))


def of_estimates(estimates: pd.DataFrame) -> str:
    settings = estimates.attrs["settings"]
    data = estimates.attrs["data"]
    lines = [
        f"Effects of {settings['treatment']} on {settings['outcome']}: {data['units']:,} units in "
        f"{data['clusters']:,} clusters, {100 * settings['level']:g}% intervals."
    ]
    # A policy against itself has no spillover, and its total effect is the direct one.
    rows = estimates[estimates.reference != estimates.parameter]
    for policy, own in rows.groupby("policy", sort=False):
        against = "".join(f", against {value:g}" for value in own.reference.dropna().unique())
        table = _readable(own).to_string(index=False, max_rows=pd.get_option("display.max_rows"))
        lines += ["", f"{policy}{against}", table]
    used = {_mark(row) for row in rows.to_dict("records")}
    lines += [f"{mark} {meaning}" for mark, meaning in _MARKS.items() if mark in used]
    if codes := dict.fromkeys(warning["code"] for warning in estimates.attrs["warnings"]):
        lines.append(f"Warnings: {', '.join(codes)}. See summary().")
    return "\n".join(lines)


def _readable(rows: pd.DataFrame) -> pd.DataFrame:
    table = rows[[key for key in _KEYS if key in rows and rows[key].notna().any()]].copy()
    if "group" in table:
        table["group"] = table["group"].fillna("(all)")
    for key in {"ring", "since"}.intersection(table):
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
    return f"{value:.3f}".replace("0.000", "<0.001")


def _mark(row: dict[str, object]) -> str:
    if row.get("out_of_range"):
        return "!!"
    return "!" if row["doubts"] else ""
