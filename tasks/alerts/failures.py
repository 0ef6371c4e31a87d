"""Alert of a failure that has no outbox to go to. It is sent at once, as well as it can be."""

import hashlib
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date

from fxtail.errors import FxtailError
from schemas.settings import Settings


def send_fault(settings: Settings, title: str, body: str, say: Callable[[str], None]) -> None:
    # Imported here, so that a run which goes well need not wait for them before it starts.
    from tasks.alerts.sending import send
    from warehouse.alerts import Message

    alert_id = hashlib.sha256(f"{date.today()} {body}".encode()).hexdigest()[:12]
    for name, channel in settings.channel.items():
        if channel.faults:
            message = Message(alert_id, name, "critical", f"fxtail: {title}", body)
            with suppress(FxtailError):  # a wrong URL, which is the failure itself
                if why := send(message, channel.model_copy(update={"attach_report": False})):
                    say(f"The alert of this failure was not delivered to channel {name}: {why}.")


def _cause(error: BaseException) -> str:
    if isinstance(error, FxtailError):
        return " ".join(str(error).split())
    if isinstance(error, CancelledError):
        return (
            "Prefect ended it, as it does on losing its server. Check that server, and run again."
        )
    return f"An unexpected {type(error).__name__}. The run's own output says more."


@contextmanager
def alerting_on_failure(
    settings: Settings, say: Callable[[str], None], what: str = "the run"
) -> Iterator[None]:
    """These may be nested: the innermost tells of an error, and of all that follow from it."""
    try:
        yield
    except (Exception, CancelledError) as error:
        chain: list[BaseException] = [error]
        while (earlier := chain[-1].__cause__ or chain[-1].__context__) and earlier not in chain:
            chain.append(earlier)
        if not any(hasattr(one, "was_alerted") for one in chain):
            vars(error)["was_alerted"] = True
            body = (
                f"Monitor fault: {what} on {settings.warehouse.name} failed. {_cause(error)}\n\n"
                "Until a run succeeds, no alarm can reach you."
            )
            send_fault(settings, f"{what} failed", body, say)
        raise
