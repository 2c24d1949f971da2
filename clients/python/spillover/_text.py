"""Results as text for a console."""

from __future__ import annotations

import shutil
import textwrap

import pandas as pd

_KEYS = ["policy", "parameter", "group", "horizon", "estimand"]
_NUMBERS = ["estimate", "std_error", "conf_low", "conf_high", "p_value"]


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
    # A policy against itself has no spillover, and its total effect is the direct one.
    rows = estimates[estimates.reference != estimates.parameter]
    table = rows[[key for key in _KEYS if key in rows and rows[key].notna().any()]].copy()
    if "group" in table:
        table["group"] = table["group"].fillna("(all)")
    for name in _NUMBERS:
        table[name] = [_number(value) for value in rows[name]]
    table[""] = [_mark(row) for row in rows.to_dict("records")]

    references = rows[["policy", "reference"]].dropna().drop_duplicates()
    against = ", ".join(f"{policy} at {value:g}" for policy, value in references.to_numpy())
    lines = [
        f"Effects of {settings['treatment']} on {settings['outcome']}: {data['units']:,} units in "
        f"{data['clusters']:,} clusters, {100 * settings['level']:g}% intervals.",
        *([f"References: {against}."] if against else []),
        table.to_string(index=False, max_rows=pd.get_option("display.max_rows")),
    ]
    if codes := dict.fromkeys(warning["code"] for warning in estimates.attrs["warnings"]):
        lines.append(f"Warnings: {', '.join(codes)}. See summary().")
    return "\n".join(lines)


def _number(value: float) -> str:
    if pd.isna(value):
        return ""
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def _mark(row: dict[str, object]) -> str:
    if row.get("out_of_range"):
        return "! impossible"
    return "" if row["supported"] or pd.isna(row["estimate"]) else "! poor support"
