"""Pack a chart's numbers small. templates/charts.js unpacks them."""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

UNKNOWN = -999_999_999
"""Stands for NaN, since JSON has none."""


def steps(values: ArrayLike) -> list[int]:
    """Round the values and return their differences, which are small and compress well."""
    whole = np.rint(np.nan_to_num(np.asarray(values, float).clip(UNKNOWN + 1, 1e15), nan=UNKNOWN))
    return list(np.diff(whole.astype(np.int64), prepend=0).tolist())


def packed(data: Mapping[str, Any]) -> str:
    """Return the data as JSON, compressed by zlib, in base64."""
    text = json.dumps(data, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode())).decode()
