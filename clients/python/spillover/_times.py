"""A timedelta is written as plain seconds, so its unit goes as an option."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ._tool import SpilloverError


def with_units(options: dict[str, Any], data: pd.DataFrame) -> dict[str, Any]:
    times = data.get(options.get("time"))
    if times is not None and pd.api.types.infer_dtype(times).startswith("timedelta"):
        if options.get("time_unit") not in (None, "seconds"):
            raise SpilloverError(
                "A timedelta is in seconds. Leave time_unit out, and give the horizon as one too."
            )
        options = options | {"time_unit": "seconds"}
    horizon = options.get("horizon")
    if horizon is None:
        return options
    is_list = isinstance(horizon, Iterable) and not isinstance(horizon, str)
    return options | {"horizon": [_with_unit(one) for one in (horizon if is_list else [horizon])]}


def _with_unit(horizon: Any) -> Any:
    is_duration = isinstance(horizon, (datetime.timedelta, np.timedelta64))
    return f"{pd.Timedelta(horizon).total_seconds()}seconds" if is_duration else horizon
