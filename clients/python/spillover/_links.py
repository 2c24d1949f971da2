"""Matrices and graphs as the edge lists that the tool reads. No package of graphs is imported."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from . import _frames
from ._tool import SpilloverError


def with_frame(options: dict[str, Any], data: pd.DataFrame) -> dict[str, Any]:
    """The options with any links that are not a path as a data frame."""
    links = _frames.as_pandas(options.get("links"))
    ids = data.get(options.get("id"), [])
    if hasattr(links, "is_directed"):
        undirected = options.get("undirected") or not links.is_directed()
        return options | {"links": _of_graph(links, ids), "undirected": undirected}
    if isinstance(links, pd.DataFrame):
        links = _of_frame(links, ids)
    elif len(getattr(links, "shape", ())) == 2:
        links = _of_array(links, ids)
    return options | {"links": links}


def _of_graph(graph: Any, ids: Any) -> pd.DataFrame:
    if not hasattr(graph, "get_edgelist"):
        edges = list(graph.edges(data="weight", default=1))
        return pd.DataFrame(edges, columns=["ego", "alter", "weight"])
    has_names = "name" in graph.vs.attributes()
    units = pd.Index(graph.vs["name"]) if has_names else _in_data_order(graph.vcount(), ids)
    ends = np.array(graph.get_edgelist(), int).reshape(-1, 2)
    weights = graph.es["weight"] if "weight" in graph.es.attributes() else 1
    return _edges(units[ends[:, 0]], units[ends[:, 1]], weights)


def _of_frame(frame: pd.DataFrame, ids: Any) -> pd.DataFrame:
    is_labelled = len(frame) > 2 and set(map(str, frame.index)) == set(map(str, frame.columns))
    if not is_labelled:
        # pandas' own names for columns, 0 and 1, could be taken for a first link.
        is_unnamed = isinstance(frame.columns, pd.RangeIndex)
        return _frames.with_index(frame.add_prefix("V") if is_unnamed else frame)
    if isinstance(frame.columns, pd.RangeIndex):
        return _of_array(frame.to_numpy(), ids)
    rows, columns = frame.fillna(0).to_numpy().nonzero()
    return _edges(frame.index[rows], frame.columns[columns], frame.to_numpy()[rows, columns])


def _of_array(ties: Any, ids: Any) -> pd.DataFrame:
    if ties.shape[0] != ties.shape[1]:
        return pd.DataFrame(ties).add_prefix("V")
    units = _in_data_order(ties.shape[0], ids)
    rows, columns = ties.nonzero()
    values = (ties.tocsr() if hasattr(ties, "tocsr") else ties)[rows, columns]
    return _edges(units[rows], units[columns], np.asarray(values, float).ravel())


def _in_data_order(count: int, ids: Any) -> pd.Index:
    if count != len(ids):
        raise SpilloverError(
            f"The links have {count} units with no names, and the data have {len(ids)} ids. "
            "Name the units, and give the column of their names as id."
        )
    return pd.Index(ids)


def _edges(units: Any, neighbours: Any, weights: Any) -> pd.DataFrame:
    return pd.DataFrame({"ego": list(units), "alter": list(neighbours), "weight": weights})
