"""fxtail publish"""

from flows.cli import options


def publish(
    *,
    afresh: bool = False,
    take_over: bool = False,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Bring the copies in PostgreSQL and in a folder up to date, as every run does.

    Example: `fxtail publish`, with `[publish]` in the settings.

    Parameters
    ----------
    afresh
        Send every row, as after someone has edited the copy.
    take_over
        Replace what another warehouse has published there.
    """
    from flows.cli.compute.copies import bring_copies_up_to_date
    from fxtail.errors import InputError
    from schemas.loading import load_settings
    from tasks.copies.updating import destinations
    from warehouse.opening import read_only

    settings = load_settings(config, warehouse=warehouse)
    if not destinations(settings):
        raise InputError(
            "There is nowhere to publish to. Under [publish], set postgres or folder, and leave it "
            "enabled."
        )
    with read_only(settings.warehouse):
        pass  # which refuses a wrong warehouse once, and as bad input
    if take_over:
        return bring_copies_up_to_date(settings, "taking over")
    return bring_copies_up_to_date(settings, "reloading" if afresh else None)
