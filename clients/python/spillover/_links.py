"""Matrices and graphs as the edge lists that the tool reads. No package of graphs is imported."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from . import _frames
from ._tool import SpilloverError


def with_frame(options: dict[str, Any], data: pd.DataFrame, index: pd.Index) -> dict[str, Any]:
    """The options with any links that are not a path as a data frame."""
    links = _frames.as_pandas(options.get("links"))
    ids = data.get(options.get("id"), [])
    if hasattr(links, "is_directed"):
        undirected = options.get("undirected") or not links.is_directed()
        edges = _of_graph(links, ids, options.get("id"), options.get("link_weights") or "weight")
        return options | {"links": edges, "undirected": undirected}
    if hasattr(links, "neighbors") and hasattr(links, "weights"):
        links = _of_weights(links, ids, index)
    elif isinstance(links, Mapping):
        pairs = [(unit, other) for unit in links for other in links[unit]]
        links = pd.DataFrame(pairs, columns=["ego", "alter"])
    elif isinstance(links, (list, tuple, set)):
        links = pd.DataFrame(list(links)).rename(columns={0: "ego", 1: "alter", 2: "weight"})
    elif isinstance(links, pd.DataFrame):
        links = _of_frame(links, ids)
    elif len(getattr(links, "shape", ())) == 2:
        links = _of_array(links, ids)
    return options | {"links": links}


def _of_graph(graph: Any, ids: Any, id_name: str | None, weight: str) -> pd.DataFrame:
    if graph.is_directed():
        logging.getLogger("spillover").warning(
            "An arrow from A to B is read as A naming B, so that B's treatment affects A."
        )
    if not hasattr(graph, "get_edgelist"):
        edges = list(graph.edges(data=weight, default=1 if weight == "weight" else None))
        return pd.DataFrame(edges, columns=["ego", "alter", weight])
    naming = [name for name in ("name", id_name) if name in graph.vs.attributes()]
    units = pd.Index(graph.vs[naming[0]] if naming else range(graph.vcount()))
    if not naming and set(units) != set(ids):
        raise SpilloverError(
            "The graph's vertices have no names, and their numbers are not the data's ids. "
            'Name them, as in graph.vs["name"] = ids.'
        )
    ends = np.array(graph.get_edgelist(), int).reshape(-1, 2)
    has_weights = weight in graph.es.attributes()
    links = _edges(units[ends[:, 0]], units[ends[:, 1]], graph.es[weight] if has_weights else 1)
    return links.rename(columns={"weight": weight}) if has_weights else links


def _of_weights(weights: Any, ids: Any, index: pd.Index) -> pd.DataFrame:
    """libpysal names units by the index of the frame that it was given, unless it was given ids."""
    neighbours = weights.neighbors
    is_numbered = set(neighbours) == set(range(len(index)))
    is_indexed = set(neighbours) == set(index) and (is_numbered or set(neighbours) != set(ids))
    names = dict(zip(index, ids)) if is_indexed else {}
    links = [
        (names.get(unit, unit), names.get(other, other), weight)
        for unit in neighbours
        for other, weight in zip(neighbours[unit], weights.weights[unit])
    ]
    return pd.DataFrame(links, columns=["ego", "alter", "weight"])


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
