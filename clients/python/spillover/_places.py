"""A GeoDataFrame's points as text, with their coordinate system."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ._tool import SpilloverError


def with_points(
    data: Any, options: dict[str, Any]
) -> tuple[pd.DataFrame, dict[str, Any], dict[Any, str | None]]:
    """With a radius and nothing else to measure by, the places are the frame's own."""
    # Once it is loaded, geopandas gives set_geometry to every data frame, but not this.
    if not hasattr(type(data), "geometry"):
        return data, options, {}
    name, points = data.geometry.name, data.geometry
    plain = pd.DataFrame(data.drop(columns=name))
    others = [options.get(key) is not None for key in ("coordinates", "links", "distance")]
    if options.get("coordinates") != name and (options.get("radius") is None or any(others)):
        return plain, options, {}
    if set(points.geom_type.dropna()) != {"Point"}:
        raise SpilloverError(
            "A radius needs points. Give data.set_geometry(data.centroid), or libpysal's weights."
        )
    plain[name] = [
        "" if point is None or point.is_empty else f"{point.x} {point.y}" for point in points
    ]
    system = None if data.crs is None else data.crs.to_wkt()
    return plain, options | {"coordinates": name}, {name: system}
