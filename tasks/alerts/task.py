"""Deliver the outbox, once the results that it speaks of are published."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from prefect import task
from prefect.cache_policies import NO_CACHE

from schemas.settings import Settings
from tasks.alerts.sending import send
from tasks.portfolio.task import write_daily_report
from warehouse.alerts import Message, pending_messages, record_attempt
from warehouse.drafts import drafting
from warehouse.opening import read_only

_RUNS_WAITED = 2


@contextmanager
def _attachment(
    settings: Settings, waiting: list[Message], report: Path | None
) -> Iterator[Path | None]:
    """This run's report, made now if the settings keep none. No alert waits for one that fails."""
    if settings.report or not any(settings.channel[one.channel].attach_report for one in waiting):
        yield report
        return
    with TemporaryDirectory(prefix="fxtail-") as folder:
        path = Path(folder, "fxtail-report.html")
        yield None if write_daily_report(settings, path) else path


# A failed message stays in the outbox for the next run; a retry here could only repeat it sooner.
@task(cache_policy=NO_CACHE, retries=0)
def deliver_alerts(
    settings: Settings, report: Path | None, say: Callable[[str], None]
) -> list[str]:
    """Returns what failed. Sending holds the writer's lock, so two runs cannot both send."""
    channels, failures, holding_up = list(settings.channel), dict[str, str](), dict[str, str]()
    with read_only(settings.warehouse) as db:
        if not (waiting := pending_messages(db, channels)):
            return []
    with (
        _attachment(settings, waiting, report) as attachment,
        drafting(settings.warehouse, None, settings.lock_wait_seconds, say) as draft,
    ):
        for message in pending_messages(draft.db, channels):
            failure = holding_up.get(message.channel) or send(
                message, settings.channel[message.channel], attachment
            )
            record_attempt(draft.db, message, failure)
            if failure:
                failures[message.channel] = failure
                # The rest wait, so that an all-clear does not precede its alarm; but not for ever
                # behind a message that the channel will never take.
                if message.attempts < _RUNS_WAITED:
                    holding_up[message.channel] = failure
            else:
                say(f"Sent alert {message.alert_id} to {message.channel}: {message.title}")
    return [
        f"The alert to channel {name} was not delivered: {why}. The next run tries again."
        for name, why in failures.items()
    ]
