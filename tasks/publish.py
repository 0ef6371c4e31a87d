"""Close the run's row in the ledger, and put the draft in the warehouse's place."""

from typing import Any

from schemas.settings import Settings
from tasks.stage import Outcome, stage
from warehouse.drafts import Draft


@stage("publish", is_retried=True)
def publish(
    draft: Draft, last: Outcome[Any], earlier: list[Outcome[Any]], settings: Settings
) -> Outcome[int]:
    """Record the stages' failures and notes, and publish the draft. The value is the run's id."""
    if draft.is_open:  # on a retry, only the swap is left
        failures = [failure.text for outcome in (*earlier, last) for failure in outcome.failures]
        draft.finish_run(failures, [note for outcome in earlier for note in outcome.notes])
    draft.publish()
    return Outcome(draft.run_id, f"Published run {draft.run_id} in {settings.warehouse}.")
