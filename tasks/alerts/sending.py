"""Send one message through Apprise. A channel's URL holds its secret, and is never repeated."""

import logging
from collections.abc import Iterator
from pathlib import Path

import apprise
from apprise.plugins.email import NotifyEmail

from fxtail.errors import InputError
from fxtail.sources.network import honour_system_exceptions, trusting_the_system
from schemas.settings import Channel, Settings
from tasks.alerts import services
from tasks.alerts.dialects import adapt
from warehouse.alerts import Message

_KINDS = {"critical": apprise.NotifyType.FAILURE, "warning": apprise.NotifyType.WARNING}
_SLACK_HOOKS = ("hook", "gov-hook", "workflow", "trigger")
_MEANINGS = {"TIMEOUT": "it did not answer in time", "PARTIAL": "only some of its URLs took it"}


def _notifier(name: str, channel: Channel) -> apprise.Apprise:
    # Apprise and the HTTP libraries under it put addresses into their own log lines.
    for library in ("apprise", "urllib3"):
        logging.getLogger(library).propagate = False
        logging.getLogger(library).handlers = [logging.NullHandler()]
    logging.getLogger("apprise").setLevel(logging.DEBUG)  # where it tells of a refused login
    notifier = apprise.Apprise(
        asset=apprise.AppriseAsset(app_id="fxtail", image_url_mask="", image_url_logo="")
    )
    url = channel.url.get_secret_value()
    if not notifier.add(url):
        raise InputError(
            f"channel.{name}.url is not an address that Apprise knows. Give one such as "
            "slack://xoxb-TOKEN/#risk, mailtos://user:password@example.com or jsons://host/path, "
            "with any # or / in a password percent-encoded."
        )
    if "overflow=" not in url:
        # Apprise would send a long digest whole, and Discord, for one, would refuse it every time.
        for service in notifier:
            service.overflow_mode = apprise.OverflowMode.SPLIT
    return notifier


def has_valid_url(channel: Channel) -> bool:
    try:
        _notifier("", channel)
    except InputError:
        return False
    return True


def check_channels(settings: Settings) -> None:
    """Raise InputError if Apprise does not know a channel's URL."""
    for name, channel in settings.channel.items():
        _notifier(name, channel)


def channel_warnings(settings: Settings) -> Iterator[str]:
    """Yield a warning for each channel that works today but may soon stop."""
    for name, channel in settings.channel.items():
        for trouble in filter(None, map(services.coming_trouble, _notifier(name, channel))):
            yield f"Channel {name} may stop working: {trouble}."


def is_unconfirmed(name: str, channel: Channel) -> bool:
    """Whether a message that this channel has taken may still fail to appear."""
    return any(map(services.only_accepts, _notifier(name, channel)))


def _post(message: Message, channel: Channel, remark: str, attachment: Path | None) -> str | None:
    failures = []
    for service in (targets := list(_notifier(message.channel, channel))):
        can_attach = service.attachment_support and getattr(service, "mode", "") not in _SLACK_HOOKS
        note = "This service takes no attachments.\n" if attachment and not can_attach else remark
        title, body, form = adapt(
            service, message.title, f"{message.body}\n\n{note}Alert {message.alert_id}"
        )
        honour_system_exceptions(getattr(service, "host", ""))
        with trusting_the_system():
            result = apprise.Apprise(service).notify(
                title=title,
                body=body,
                notify_type=_KINDS.get(message.level, apprise.NotifyType.INFO),
                body_format=form,
                attach=str(attachment) if attachment and can_attach else None,
                log_level=logging.DEBUG if isinstance(service, NotifyEmail) else None,
            )
        if not result:
            failures.append(
                services.refused_login(service, (entry.message for entry in result.logs()))
                or _MEANINGS.get(result.status.name, "it could not be reached, or refused")
            )
    if 0 < len(failures) < len(targets):
        return _MEANINGS["PARTIAL"]
    return failures[0] if failures else None


def send(message: Message, channel: Channel, report: Path | None = None) -> str | None:
    """Send a message. Return None if the channel took it, and else what went wrong.

    If it fails with the report attached, it is sent again without, so no alert is lost for that.
    """
    if not channel.attach_report:
        return _post(message, channel, "", None)
    if report and not _post(message, channel, "", report):
        return None
    return _post(message, channel, "The report could not be attached.\n", None)
