"""A horizon that is a timedelta, as the tool takes one."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd


def with_horizon_unit(options: dict[str, Any]) -> dict[str, Any]:
    horizon = options.get("horizon")
    if horizon is None:
        return options
    is_list = isinstance(horizon, Iterable) and not isinstance(horizon, str)
    return options | {"horizon": [_with_unit(one) for one in (horizon if is_list else [horizon])]}


def _with_unit(horizon: Any) -> Any:
    is_duration = isinstance(horizon, (datetime.timedelta, np.timedelta64))
    return f"{pd.Timedelta(horizon).total_seconds()}seconds" if is_duration else horizon
