"""fxtail alerts"""

from datetime import date
from typing import Annotated

from cyclopts import Parameter

from flows.cli import options


def alerts(
    *,
    first: Annotated[
        date | None, Parameter(name="--from", help="Default: a month before --to.")
    ] = None,
    last: Annotated[date | None, Parameter(name="--to", help="Default: the latest quote.")] = None,
    channel: Annotated[
        str | None, Parameter(help="Whose level and currencies to use. Default: the only one.")
    ] = None,
    format: options.Format = "table",
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Replay what a channel would have been told, day by day. Nothing is sent or stored.

    Example: `fxtail alerts --from 2018-08-01 --to 2018-08-31`
    """
    from pydantic import SecretStr

    from flows.cli.opening import opened
    from flows.cli.show.formats import print_rows
    from flows.console import say
    from fxtail.conventions import LEVELS
    from fxtail.errors import choose, counted
    from schemas.settings import Channel
    from tasks.alerts.blind_spots import blind_spots
    from tasks.alerts.gathering import replayed
    from warehouse.following import followed_scope
    from warehouse.summaries import Scope, series_in, source_states

    with opened(config, warehouse, source, base) as (db, scope, settings):
        scope = followed_scope(db, settings, scope)
        if channel or len(settings.channel) == 1:
            chosen = choose("channel", channel or next(iter(settings.channel)), settings.channel)
        else:
            chosen = Channel(url=SecretStr(""))
        last = last or max(
            first or date.min, *(state.last_date for state in source_states(db, scope))
        )
        first = first or date.fromordinal(max(last.toordinal() - 31, 1))
        digests = list(replayed(db, settings, chosen, (first, last), scope))
        for remark in blind_spots(settings, series_in(db, Scope())):
            say(remark)
    if format == "table":
        for _, digest in digests:
            print(digest.title, "-" * len(digest.title), digest.body, "", "", sep="\n")
    else:
        rows = [(day, LEVELS[digest.level], digest.title, digest.body) for day, digest in digests]
        print_rows(("as_of", "level", "title", "body"), rows, format)
    say(f"{counted(len(digests), 'message')} from {first} to {last}. Nothing was sent.")
    return 0
