"""A data frame as the tool reads it: a line that says what each column is, then CSV."""

from __future__ import annotations

import csv
import json
from typing import Any

import pandas as pd

_WHOLE_NUMBERS = [f"{sign}Int{bits}" for sign in ("", "U") for bits in (8, 16, 32, 64)]


def as_frame(data: Any) -> pd.DataFrame:
    frame = as_pandas(data)
    return frame if isinstance(frame, pd.DataFrame) else pd.DataFrame(frame)


def as_pandas(data: Any) -> Any:
    """An Arrow table, or a polars frame without the pyarrow that its own conversion needs."""
    if type(data).__module__.startswith("pyarrow."):
        # Whole numbers with gaps would become floats, which cannot hold a long id.
        return data.to_pandas(integer_object_nulls=True)
    if not any(kind.__module__.startswith("polars.") for kind in type(data).__mro__):
        return data
    frame = data.collect() if hasattr(data, "collect") else data
    return pd.DataFrame({column.name: _from_polars(column) for column in frame.get_columns()})


def with_index(data: pd.DataFrame) -> pd.DataFrame:
    """Named index levels are columns, unless a column has their name."""
    levels = [name for name in data.index.names if name is not None and name not in data.columns]
    return data.reset_index(level=levels) if levels else data


def encode(data: pd.DataFrame, systems: dict[Any, str | None] | None = None) -> bytes:
    """`systems` has the coordinate system of each column of points."""
    about: list[dict[str, Any]] = []
    meaning: dict[str, Any]
    cells = {}
    for place, name in enumerate(data.columns):
        values = data.iloc[:, place].reset_index(drop=True)
        if systems and name in systems:
            meaning, cells[place] = {"type": "point", "system": systems[name]}, values
        else:
            meaning, cells[place] = _column(values)
        about.append({"name": str(name), **meaning})
    header = {"columns": about, "link_labels": data.attrs.get("link_labels")}
    table = pd.DataFrame(cells).to_csv(index=False, header=False, quoting=csv.QUOTE_NONNUMERIC)
    return f"#spillover-frame {json.dumps(header)}\n{table}".encode()


def _from_polars(column: Any) -> Any:
    kind = str(column.dtype)
    if kind.startswith(("Categorical", "Enum")):
        order = list(column.dtype.categories) if kind.startswith("Enum") else None
        return pd.Categorical(column.to_list(), order, ordered=order is not None)
    if kind.startswith("Float") or (kind in _WHOLE_NUMBERS and column.null_count() == 0):
        return column.to_numpy()
    return pd.Series(column.to_list(), dtype=object)


def _column(values: Any) -> tuple[dict[str, Any], Any]:
    if isinstance(values.dtype, pd.SparseDtype):
        values = values.sparse.to_dense()
    if isinstance(values.dtype, pd.CategoricalDtype):
        levels = [_label(level) for level in values.cat.categories]
        factor = {"type": "factor", "levels": levels, "is_ordered": bool(values.cat.ordered)}
        return factor, pd.Series([*levels, ""], dtype=object).to_numpy()[values.cat.codes]
    kind = pd.api.types.infer_dtype(values)
    if kind == "boolean":
        truths = {"type": "number", "labels": {"0": "False", "1": "True"}}
        return truths, values.astype("boolean").astype("Int8")
    if kind in ("timedelta", "timedelta64"):
        return {"type": "number", "unit": "seconds"}, pd.to_timedelta(values).dt.total_seconds()
    if kind in ("date", "datetime", "datetime64", "period"):
        moments = pd.PeriodIndex(values).to_timestamp().to_series() if kind == "period" else values
        since = pd.to_datetime(moments, utc=True) - pd.Timestamp(0, unit="s", tz="UTC")
        return {"type": "moment"}, since.dt.total_seconds().to_numpy()
    if kind == "bytes":
        return _decoded(values)
    if pd.api.types.is_float_dtype(values.dtype):
        # A float32 would be written as its shortest decimal, which is another number.
        return {"type": "number"}, values.to_numpy("float64", na_value=float("nan"))
    return {"type": {"integer": "whole", "string": "text"}.get(kind, "mixed")}, values


def _label(level: Any) -> str:
    """A gap makes floats of whole numbers, and they are the same labels still."""
    return str(int(level) if isinstance(level, float) and level.is_integer() else level)


def _decoded(values: Any) -> tuple[dict[str, Any], Any]:
    """Bytes that are not UTF-8 are refused if the column is used, since they name no encoding."""
    try:
        return {"type": "text"}, values.map(bytes.decode, na_action="ignore")
    except UnicodeDecodeError:
        return {"type": "other"}, [""] * len(values)
