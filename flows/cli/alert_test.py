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
    from tasks.alerts.sending import check_channels, send
    from warehouse.alerts import Message

    settings = load_settings(config)
    if not settings.channel:
        raise InputError('No channel is set. Add [channel.desk] with url = "..." to fxtail.toml.')
    check_channels(settings)
    channels = (
        {channel: choose("channel", channel, settings.channel)} if channel else settings.channel
    )
    has_failed = False
    for name, one in channels.items():
        body = f"This is a test. Alarms from {one.level} up will come here."
        failure = send(
            Message("test", name, "normal", "fxtail: test", body),
            one.model_copy(update={"attach_report": False}),
        )
        print(
            f"{name}: not delivered: {failure}. Check its url."
            if failure
            else f"{name}: delivered."
        )
        has_failed |= failure is not None
    for remark in unheard_limits(settings):
        say(remark)
    return int(has_failed)
