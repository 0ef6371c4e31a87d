"""Store the outcome of every forecast of several days whose period has now passed."""

from typing import Any

from schemas.settings import Settings
from tasks.stage import Outcome, stage
from warehouse.drafts import Draft
from warehouse.results import store_passed_horizons


@stage("judge horizons")
def judge_horizons(draft: Draft, _after: Outcome[Any], settings: Settings) -> Outcome[None]:
    count = store_passed_horizons(draft, settings.as_of)
    return Outcome(None, f"Stored the outcomes of {count:,} periods that have ended.")
