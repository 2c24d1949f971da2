"""Matrices and graphs as the edge lists that the tool reads. No package of graphs is imported."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from . import _frames
from ._tool import SpilloverError


@dataclass
class _Graph:
    """Its units' labels, and the places among them of each link's two ends."""

    labels: Sequence[Any]
    ends: Any
    values: dict[str, Any] = field(default_factory=dict)
    are_ids: bool = False
    # The options that the object itself settles.
    says: dict[str, Any] = field(default_factory=dict)


def with_frame(options: dict[str, Any], data: pd.DataFrame, index: pd.Index) -> dict[str, Any]:
    """The options with any links that are not a path as a data frame."""
    links = _frames.as_pandas(options.get("links"))
    graph = _as_graph(links, options, len(data))
    if graph is None:
        return options | {"links": _as_edge_list(links)}
    said = {name: value for name, value in graph.says.items() if options.get(name) is None}
    if options.get("undirected"):
        said.pop("directed", None)
    ids = data.get(options.get("id"))
    return options | said | {"links": _edges(graph, options.get("link_layout"), ids, index)}


def _as_graph(links: Any, options: dict[str, Any], rows: int) -> _Graph | None:
    """None for a file's name and for an edge list."""
    if hasattr(links, "is_directed"):
        return _of_network(links, options.get("id"), options.get("link_weights") or "weight")
    if hasattr(links, "neighbors") and hasattr(links, "weights"):
        return _of_weights(links, takes_weights=options.get("period") is None)
    if isinstance(links, Mapping):
        return _of_neighbours(links)
    if isinstance(links, (list, tuple)):
        return _of_list(links, rows, options.get("link_layout"))
    if isinstance(links, pd.DataFrame):
        return _of_frame(links)
    shape: Sequence[int] = getattr(links, "shape", ())
    return _of_array(links, range(shape[0])) if len(shape) == 2 and shape[0] == shape[1] else None


def _as_edge_list(links: Any) -> Any:
    if isinstance(links, (list, tuple, set)):
        return pd.DataFrame(list(links)).rename(columns={0: "ego", 1: "alter", 2: "weight"})
    if len(getattr(links, "shape", ())) != 2:
        return links
    frame = pd.DataFrame(links)
    # pandas' own names for columns, 0 and 1, could be taken for a first link.
    return frame.add_prefix("V") if isinstance(frame.columns, pd.RangeIndex) else frame


def _of_network(network: Any, id_name: str | None, weight: str) -> _Graph:
    is_igraph = hasattr(network, "get_edgelist")
    graph = (_of_igraph if is_igraph else _of_networkx)(network, id_name, weight)
    graph.says["directed" if network.is_directed() else "undirected"] = True
    if network.is_directed():
        logging.getLogger("spillover").warning(
            "An arrow from A to B is read as A naming B, so that B's treatment affects A."
        )
    return graph


def _of_igraph(network: Any, id_name: str | None, weight: str) -> _Graph:
    naming = [name for name in (id_name, "name") if name in network.vs.attributes()]
    return _Graph(
        network.vs[naming[0]] if naming else range(network.vcount()),
        network.get_edgelist(),
        {weight: network.es[weight]} if weight in network.es.attributes() else {},
        are_ids=id_name in naming,
    )


def _of_networkx(network: Any, id_name: str | None, weight: str) -> _Graph:
    ids = [about.get(id_name) for _, about in network.nodes(data=True)]
    are_ids = any(one is not None for one in ids)
    places = {node: place for place, node in enumerate(network)}
    edges = list(network.edges(data=weight, default=1 if weight == "weight" else None))
    return _Graph(
        ids if are_ids else list(network),
        [(places[unit], places[other]) for unit, other, _ in edges],
        {weight: [value for _, _, value in edges]},
        are_ids,
    )


def _of_weights(weights: Any, takes_weights: bool) -> _Graph:
    graph = _of_neighbours(weights.neighbors)
    by_unit = [weights.weights[unit] for unit in weights.neighbors]
    graph.values["weight"] = [value for values in by_unit for value in values]
    # Weights that are equal within each unit's neighbours leave its share as it is.
    if takes_weights and any(len(set(values)) > 1 for values in by_unit):
        graph.says["link_weights"] = "weight"
    return graph


def _of_neighbours(neighbours: Mapping[Any, Any]) -> _Graph:
    pairs = [(unit, other) for unit in neighbours for other in neighbours[unit]]
    labels = list(dict.fromkeys([*neighbours, *(other for _, other in pairs)]))
    places = {label: place for place, label in enumerate(labels)}
    return _Graph(labels, [(places[unit], places[other]) for unit, other in pairs])


def _of_list(links: Sequence[Any], rows: int, layout: str | None) -> _Graph | None:
    """Any list that is not one of pairs holds each row's neighbours by their positions."""
    are_pairs = {len(one) for one in links} in ({2}, {3})
    are_places = all(isinstance(end, (int, np.integer)) for one in links for end in one)
    if layout == "list" or not are_places or (are_pairs and len(links) != rows):
        return None
    if are_pairs and layout is None:
        raise SpilloverError(
            "The links may be pairs of ids, or each row's neighbours by their positions. "
            'Give link_layout="list" for pairs, or "positions".'
        )
    return _of_neighbours(dict(enumerate(links)))


def _of_frame(frame: pd.DataFrame) -> _Graph | None:
    rows, columns = list(map(str, frame.index)), list(map(str, frame.columns))
    if len(frame) <= 2 or set(rows) != set(columns):
        return None
    ties = frame.set_axis(columns, axis=1)[rows].fillna(0).to_numpy()
    return _of_array(ties, list(frame.index))


def _of_array(ties: Any, labels: Sequence[Any]) -> _Graph:
    rows, columns = ties.nonzero()
    values = (ties.tocsr() if hasattr(ties, "tocsr") else ties)[rows, columns]
    weights = np.asarray(values, float).ravel()
    return _Graph(labels, np.column_stack([rows, columns]), {"weight": weights})


def _edges(graph: _Graph, layout: str | None, ids: Any, index: pd.Index) -> pd.DataFrame:
    """Labels that only count the units may be ids or positions, and the tool asks which."""
    count = len(graph.labels)
    labels = list(range(count) if layout == "positions" else graph.labels)
    are_ids = layout == "ids" or (graph.are_ids and layout != "positions")
    starts = [first for first in (0, 1) if labels == list(range(first, first + count))]
    if not are_ids and layout != "positions" and ids is not None:
        labels = _by_index(labels, bool(starts), ids, index)
    units = pd.Series(labels, dtype=object).to_numpy()
    ends = np.array(graph.ends, int).reshape(-1, 2)
    links = pd.DataFrame({"ego": units[ends[:, 0]], "alter": units[ends[:, 1]], **graph.values})
    first = starts[0] if starts and not are_ids else None
    links.attrs["link_labels"] = {"units": count, "counts_from": first}
    return links


def _by_index(labels: list[Any], is_counting: bool, ids: Any, index: pd.Index) -> list[Any]:
    """libpysal names units by the index of the frame that it was given, unless it was given ids."""
    is_automatic = index.equals(pd.RangeIndex(len(index)))
    if is_automatic or not set(index) <= set(labels) or list(index) == list(ids):
        return labels
    if is_counting or set(ids) <= set(labels):
        raise SpilloverError(
            "The links' labels may be the data's ids, its index or the positions of its rows, "
            'which differ. Give link_layout="ids" if they are ids, or "positions" if the links\' '
            "units are in the order of the rows as they now lie. If they are the index, make that "
            'a column, and give it as id with link_layout="ids".'
        )
    names = dict(zip(index, ids))
    return [names.get(label, f"row {label}") for label in labels]
