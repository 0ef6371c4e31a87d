"""The daily run's stage for the market as a whole."""

from typing import Any

from fxtail.errors import counted
from tasks.market.update import update_market
from tasks.stage import Outcome, stage
from warehouse.drafts import Draft


@stage("market")
def measure_market(draft: Draft, _after: Outcome[Any]) -> Outcome[None]:
    """Store the market's stress, and split each new move into the base's part and the rest."""
    return Outcome(None, f"Brought {counted(update_market(draft), 'market')} up to date.")
