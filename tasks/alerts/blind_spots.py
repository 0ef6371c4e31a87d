"""What the settings ask to be watched, and yet no channel would ever be told of."""

from collections.abc import Collection, Iterator

from fxtail.conventions import SeriesKey
from schemas.settings import Settings
from schemas.translation import limits_of
from tasks.alerts.gathering import listener_of


def unheard_limits(settings: Settings) -> Iterator[str]:
    """Yield a warning if the portfolio has limits, and none of the channels would be told of them."""
    options, channels = settings.portfolio, settings.channel.values()
    has_limit = options.name and limits_of(options, options.name, "")
    if (
        has_limit
        and channels
        and not any(listener_of(channel).covers(None) for channel in channels)
    ):
        yield "No channel will hear of the portfolio's limits. Give one `limits = true`."


def blind_spots(settings: Settings, series: Collection[SeriesKey]) -> Iterator[str]:
    """Yield a warning for unheard limits, and for each currency of a channel that has no series."""
    yield from unheard_limits(settings)
    quoted, bases = {key.currency for key in series}, {key.base for key in series}
    for name, channel in settings.channel.items():
        for code in (code for code in channel.currencies if code not in quoted):
            why = (
                "it is the base. To watch it, set `base` to your home currency"
                if code in bases
                else "there are no quotes of it. Check the code, or add a source that has it"
            )
            yield f"Channel {name} will hear nothing of {code}: {why}."
