"""Alert of a failure that cannot go through the outbox. It is sent at once, and not retried."""

import hashlib
from asyncio import CancelledError
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

from fxtail.errors import FxtailError, InputError
from schemas.last_good import last_good_channels
from schemas.loading import config_path
from schemas.settings import Channel, Settings

_NO_ALARMS = "Until a run succeeds, no alarm can reach you."


def send_fault(
    channels: Mapping[str, Channel], title: str, body: str, say: Callable[[str], None]
) -> None:
    """Send a critical message to each channel that wants faults, and `say` which did not take it."""
    # Imported here, so that a run which goes well need not wait for them before it starts.
    from tasks.alerts.sending import send
    from warehouse.alerts import Message

    alert_id = hashlib.sha256(f"{date.today()} {body}".encode()).hexdigest()[:12]
    for name, channel in channels.items():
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
def alerting_on_bad_settings(
    config: Path | str | None, say: Callable[[str], None]
) -> Iterator[None]:
    """If loading the settings in the block fails, tell the last good settings' channels and re-raise."""
    try:
        yield
    except InputError as error:
        path = config_path(config)
        origin = f"{path.name}, variables and flags" if path else "variables and flags"
        body = f"Monitor fault: the run's settings ({origin}) cannot be used. {_cause(error)}"
        body += f"\n\n{_NO_ALARMS}"
        send_fault(last_good_channels(config), "the settings are wrong", body, say)
        raise


def _working_channels(settings: Settings, config: Path | str | None) -> dict[str, Channel]:
    """Return the channels, with the last good version of any whose URL is no longer valid."""
    from tasks.alerts.sending import has_valid_url

    last_good = last_good_channels(config)
    return {
        name: channel if has_valid_url(channel) else last_good.get(name, channel)
        for name, channel in settings.channel.items()
    }


@contextmanager
def alerting_on_failure(
    settings: Settings,
    say: Callable[[str], None],
    what: str = "the run",
    config: Path | str | None = None,
) -> Iterator[None]:
    """If the block fails, tell the channels that `what` failed, and re-raise.

    These may be nested. Only the innermost tells of an error, and errors that follow from it are
    not told again.
    """
    try:
        yield
    except (Exception, CancelledError) as error:
        chain: list[BaseException] = [error]
        while (earlier := chain[-1].__cause__ or chain[-1].__context__) and earlier not in chain:
            chain.append(earlier)
        if not any(hasattr(cause, "was_alerted") for cause in chain):
            vars(error)["was_alerted"] = True
            body = (
                f"Monitor fault: {what} on {settings.warehouse.name} failed. {_cause(error)}\n\n"
                f"{_NO_ALARMS}"
            )
            send_fault(_working_channels(settings, config), f"{what} failed", body, say)
        raise
