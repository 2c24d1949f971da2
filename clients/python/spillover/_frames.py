"""A data frame as the tool reads it: a line of value labels, then CSV."""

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
        return data.to_pandas()
    if not any(kind.__module__.startswith("polars.") for kind in type(data).__mro__):
        return data
    frame = data.collect() if hasattr(data, "collect") else data
    return pd.DataFrame({column.name: _from_polars(column) for column in frame.get_columns()})


def with_index(data: pd.DataFrame) -> pd.DataFrame:
    """Named index levels are columns, unless a column has their name."""
    levels = [name for name in data.index.names if name is not None and name not in data.columns]
    return data.reset_index(level=levels) if levels else data


def encode(data: pd.DataFrame) -> bytes:
    columns = [data.iloc[:, place].reset_index(drop=True) for place in range(data.shape[1])]
    labels: dict[str, Any] = {
        str(column.name): {"0": "False", "1": "True"}
        for column in columns
        if pd.api.types.infer_dtype(column) == "boolean"
    }
    # A list is the order of the levels.
    labels |= {
        str(column.name): list(map(str, column.cat.categories))
        for column in columns
        if isinstance(column.dtype, pd.CategoricalDtype) and str(column.name) not in labels
    }
    plain = pd.concat([_plain(column) for column in columns], axis=1) if columns else data
    table = plain.to_csv(index=False, quoting=csv.QUOTE_ALL)
    return f"#spillover-labels {json.dumps(labels)}\n{table}".encode()


def _from_polars(column: Any) -> Any:
    kind = str(column.dtype)
    if kind.startswith(("Categorical", "Enum")):
        order = list(column.dtype.categories) if kind.startswith("Enum") else None
        return pd.Categorical(column.to_list(), order)
    # Whole numbers with gaps would become floats, which cannot hold a long id.
    if kind.startswith("Float") or (kind in _WHOLE_NUMBERS and column.null_count() == 0):
        return column.to_numpy()
    return pd.Series(column.to_list(), dtype=object)


def _plain(column: Any) -> Any:
    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    kind = pd.api.types.infer_dtype(column)
    if kind == "boolean":
        return column.astype("boolean").astype("Int8")
    if kind in ("timedelta", "timedelta64"):
        return pd.to_timedelta(column).dt.total_seconds()
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if kind == "bytes":
        return column.map(_decoded, na_action="ignore")
    if pd.api.types.is_float_dtype(column.dtype):
        # A float32 would be written as its shortest decimal, which is another number.
        return pd.Series(column.to_numpy("float64", na_value=float("nan")), name=column.name)
    return column


def _decoded(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")
