"""The coefficients and their record, as `python -m benchmarks vulnerability` has written them."""

import functools
import json
from pathlib import Path
from typing import Any

FILE = Path(__file__).with_name("fitted.json")


@functools.cache
def fitted() -> dict[str, Any]:
    """Return the contents of fitted.json, which include "coefficients" by year and the "record"."""
    return dict(json.loads(FILE.read_text(encoding="utf-8")))
