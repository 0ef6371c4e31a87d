"""Deliver the outbox, once the results that it speaks of are published."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from prefect.runtime import task_run

from fxtail.alerts.rows import Failure
from schemas.settings import Settings
from tasks.alerts.failures import send_fault
from tasks.alerts.sending import is_unconfirmed, send
from tasks.alerts.services import ONLY_ACCEPTED
from tasks.report.task import attempt_report
from tasks.stage import Outcome, stage
from warehouse.alerts import Message, pending_messages, record_attempt
from warehouse.drafts import drafting
from warehouse.opening import read_only

_RUNS_WAITED = 2


@contextmanager
def _attachment(
    settings: Settings, waiting: list[Message], report: Path | None
) -> Iterator[Path | None]:
    """Yield the report to attach, made now if one is wanted and the settings keep none.

    It is None if the report failed, so that no alert waits for it.
    """
    if settings.report or not any(
        settings.channel[message.channel].attach_report for message in waiting
    ):
        yield report
        return
    with TemporaryDirectory(prefix="fxtail-") as folder:
        yield attempt_report(settings, Path(folder, "fxtail-report.html")).value


@stage("deliver alerts", is_retried=True)
def deliver_alerts(
    report: Outcome[Path | None], settings: Settings, say: Callable[[str], None]
) -> Outcome[None]:
    """Send the waiting messages. Sending holds the writer's lock, so two runs cannot both send."""
    channels, refusals, holding_up = list(settings.channel), dict[str, str](), dict[str, str]()
    with read_only(settings.warehouse) as db:
        if not (waiting := pending_messages(db, channels)):
            return Outcome(None, "There is nothing to send.")
    sent, is_retry = [], task_run.run_count > 1
    with (
        _attachment(settings, waiting, report.value) as attachment,
        drafting(settings.warehouse, None, settings.lock_wait_seconds, say) as draft,
    ):
        for message in pending_messages(draft.db, channels):
            channel = settings.channel[message.channel]
            refusal = holding_up.get(message.channel) or send(message, channel, attachment)
            caveat = ONLY_ACCEPTED if is_unconfirmed(message.channel, channel) else None
            record_attempt(draft.db, message, refusal, is_retry, caveat)
            if refusal:
                refusals[message.channel] = refusal
                # The rest wait, so that an all-clear does not precede its alarm; but not for ever
                # behind a message that the channel will never take.
                if message.attempts - is_retry < _RUNS_WAITED:
                    holding_up[message.channel] = refusal
            else:
                line = f"Sent alert {message.alert_id} to {message.channel}: {message.title}"
                sent.append(f"{line} ({caveat})" if caveat else line)
                say(sent[-1])
    failures = [
        Failure(
            name, f"The alert to channel {name} was not delivered: {why}. The next run tries again."
        )
        for name, why in refusals.items()
    ]
    return Outcome(None, "\n".join(sent) or "Sent nothing.", failures=failures, may_pass=True)


def tell_late_failures(
    stages: list[Outcome[Any]], settings: Settings, say: Callable[[str], None]
) -> None:
    """Tell the channels at once of failures in stages that ran after the digests were written."""
    if lines := [
        f"Monitor fault: {failure.text}" for outcome in stages for failure in outcome.failures
    ]:
        body = "\n".join([*lines, "The results are stored."])
        send_fault(settings.channel, "the run was only partly done", body, say)
