"""The daily run: read, validate, store, forecast each series in parallel, publish once, alert."""

from typing import Any

from flows.console import say
from flows.runtime.fan_out import forecast_in_parallel
from flows.runtime.preflight import Prepared, check
from flows.runtime.summary import RunSummary as RunSummary
from flows.runtime.summary import concluded, summarising_flow
from flows.world_bank import update_indicators
from schemas.loading import load_settings
from tasks.alerts.failures import alerting_on_bad_settings, alerting_on_failure
from tasks.alerts.prefect_events import announce
from tasks.alerts.queueing import queue_alerts
from tasks.alerts.task import deliver_alerts, tell_late_failures
from tasks.checks.limits import judge_limits
from tasks.checks.task import check_inputs
from tasks.copies.task import update_copies
from tasks.judge_horizons import judge_horizons
from tasks.market.task import measure_market
from tasks.plan import plan_jobs
from tasks.portfolio.task import assess_portfolio
from tasks.publish import publish
from tasks.read import read_sources
from tasks.report.task import write_daily_report
from tasks.store_quotes import store_quotes
from tasks.validate import validate_quotes
from tasks.vulnerability.task import assess_vulnerability
from warehouse.drafts import drafting


@summarising_flow(name="fxtail-daily")
def daily(
    config: str | None = None,
    flags: dict[str, Any] | None = None,
    is_scheduled: bool = False,
    prepared: Any = None,
) -> RunSummary:
    """`config` is the path of a settings file, and `flags` are settings that override it.

    A run that is only partly done ends as Failed, and returns its summary all the same. A scheduled
    one raises instead, and waits for late quotes. `prepared` is for the command line alone.
    """
    with alerting_on_bad_settings(config, say):
        start: Prepared = prepared or Prepared(load_settings(config, **(flags or {})))
    settings = start.settings.on_schedule() if is_scheduled else start.settings
    with alerting_on_failure(settings, say, config=config):
        if not prepared:
            check(settings, config)
        read = read_sources(settings, start.take_readings(), wait_if_late=is_scheduled)
        valid = validate_quotes(read, settings)
        inputs = valid.value.fingerprint
        with drafting(settings.warehouse, inputs, settings.lock_wait_seconds, say) as draft:
            stored = store_quotes(draft, valid, settings)
            plan = plan_jobs(draft, stored, settings)
            forecast = forecast_in_parallel(draft, plan, settings)
            judged = judge_horizons(draft, forecast, settings)
            market = measure_market(draft, judged)
            slow = assess_vulnerability(draft, market, settings)
            portfolio = assess_portfolio(draft, slow, settings)
            checked = check_inputs(draft, valid, portfolio, settings)
            limits = judge_limits(draft, checked, settings)
            drafted = [read, valid, stored, plan, forecast, judged, market, slow, portfolio]
            queued = queue_alerts(draft, limits, drafted, settings)
            published = publish(draft, queued, drafted, settings)
        report = write_daily_report(published, settings)
        delivered = deliver_alerts(report, settings, say)
        announced = announce(delivered, queued, settings)
        copies = update_copies(announced, settings)
        tell_late_failures([report, announced, *copies], settings, say)
        updated = update_indicators(announced, checked.value, settings)
    stages = [*drafted, queued, published, delivered, report, announced, *copies, *updated]
    return concluded(published.value, read.value.sources, stages, is_scheduled)
