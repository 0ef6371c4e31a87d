"""The World Bank's update. It can take many minutes, so it follows the day's results and alerts."""

from typing import Any

from flows.console import say
from fxtail.fundamentals.terms import WORLD_BANK
from schemas.settings import Settings
from tasks.alerts.prefect_events import announce
from tasks.alerts.queueing import queue_alerts
from tasks.alerts.task import deliver_alerts
from tasks.checks.task import CheckedRun
from tasks.copies.task import update_copies
from tasks.publish import publish
from tasks.report.task import write_daily_report
from tasks.stage import Outcome, joined
from tasks.vulnerability.world_bank import fetch_indicators, store_fetched
from warehouse.drafts import drafting
from warehouse.monthly import has_failed_before


def update_indicators(
    after: Outcome[Any], checked: CheckedRun, settings: Settings
) -> list[Outcome[Any]]:
    """Fetch the World Bank's indicators if the settings ask, and return the stages' outcomes.

    It publishes a run of its own if there is news, a failure, or the end of an earlier failure.
    """
    if WORLD_BANK not in settings.indicators:
        return []
    fetched = fetch_indicators(after, settings)
    if not (fetched.value.series or fetched.failures or has_failed_before(settings.warehouse)):
        return [fetched]
    with drafting(settings.warehouse, None, settings.lock_wait_seconds, say) as draft:
        stored = store_fetched(draft, fetched, settings)
        queued = queue_alerts(draft, joined(checked, [stored]), [fetched, stored], settings)
        published = publish(draft, queued, [fetched, stored], settings)
    report = write_daily_report(published, settings)
    delivered = deliver_alerts(report, settings, say)
    announced = announce(delivered, queued, settings)
    copies = update_copies(announced, settings)
    return [fetched, stored, queued, report, delivered, announced, *copies]
