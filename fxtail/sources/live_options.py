"""The settings of the live sources."""

from datetime import date
from typing import TYPE_CHECKING

from pydantic import BaseModel, ConfigDict, Field, create_model

from fxtail.sources.publishers import PUBLISHERS

_URL = r"^https?://[^\s@]+$"


class _Fetching(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    history_from: date = Field(
        date(1990, 1, 1), description="Where a first fetch from the BIS or Frankfurter starts."
    )
    overlap_days: int = Field(35, ge=21, description="Stored days fetched again, for revisions.")
    timeout_seconds: float = Field(120, gt=0, description="The longest that one reply may take.")
    retries: int = Field(4, ge=0, le=20, description="More tries after a fault that may pass.")
    retry_seconds: float = Field(5, ge=0, description="The first wait; each later one doubles.")
    worldbank_url: str = Field(
        "https://api.worldbank.org", pattern=_URL, description="Where indicators are fetched."
    )


if TYPE_CHECKING:
    LiveOptions = _Fetching
else:
    _ADDRESSES = {
        f"{name}_url": (
            str,
            Field(publisher.address, pattern=_URL, description=f"Where {name} is fetched."),
        )
        for name, publisher in PUBLISHERS.items()
    }
    LiveOptions = create_model("LiveOptions", __base__=_Fetching, __module__=__name__, **_ADDRESSES)
