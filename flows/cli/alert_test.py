"""fxtail test-alert"""

from typing import Annotated

from cyclopts import Parameter

from flows.cli import options


def send_test(
    *,
    channel: Annotated[str | None, Parameter(help="Only this channel.")] = None,
    config: options.Config = None,
) -> int:
    """Send a test message to each channel in the settings.

    Example: `fxtail test-alert --channel desk`
    """
    from flows.console import say
    from fxtail.errors import InputError, choose
    from schemas.loading import load_settings
    from tasks.alerts.blind_spots import unheard_limits
    from tasks.alerts.sending import channel_warnings, check_channels, is_unconfirmed, send
    from tasks.alerts.services import ONLY_ACCEPTED
    from warehouse.alerts import Message

    settings = load_settings(config)
    if not settings.channel:
        raise InputError('No channel is set. Add [channel.desk] with url = "..." to fxtail.toml.')
    check_channels(settings)
    channels = (
        {channel: choose("channel", channel, settings.channel)} if channel else settings.channel
    )
    has_failed = False
    for name, target in channels.items():
        body = f"This is a test. Alarms from {target.level} up will come here."
        failure = send(
            Message("test", name, "normal", "fxtail: test", body),
            target.model_copy(update={"attach_report": False}),
        )
        if failure:
            print(f"{name}: not delivered: {failure}. Check its url.")
        elif is_unconfirmed(name, target):
            print(
                f"{name}: {ONLY_ACCEPTED}. Look for the message in Teams. If it is not there, the "
                "workflow's run history says why."
            )
        else:
            print(f"{name}: delivered.")
        has_failed |= failure is not None
    for remark in (*unheard_limits(settings), *channel_warnings(settings)):
        say(remark)
    return int(has_failed)
