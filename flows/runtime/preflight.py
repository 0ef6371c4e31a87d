"""What can be done before Prefect is up, so that a typing slip costs seconds."""

from importlib import import_module
from pathlib import Path

from flows.console import say
from flows.runtime.dask_cluster import require_real_server
from fxtail.sources.local import check_exists
from fxtail.sources.names import SNAPSHOT, is_file_source
from fxtail.sources.publishers import publisher_named
from schemas.models import check_models
from schemas.settings import Settings
from tasks.alerts.sending import check_channels
from tasks.forecast import compute as computing
from tasks.forecast.job import MANY_SERIES
from tasks.read import read_ahead
from warehouse.opening import read_only
from warehouse.quotes import published_series


def check(settings: Settings) -> None:
    check_models(settings)
    check_channels(settings)
    if settings.dask_scheduler:
        require_real_server()
    for name in settings.sources:
        if is_file_source(name):
            check_exists(Path(name))
        elif name != SNAPSHOT:
            publisher_named(name, settings.live)
    if settings.warehouse.exists():
        with read_only(settings.warehouse, allow_empty=True):
            pass
    is_first = not settings.warehouse.exists()
    say("Starting Prefect." + is_first * " A first run fits all history, in a minute or two.")


def warm_up(settings: Settings) -> None:
    """Use the seconds that Prefect's server takes to start."""
    import_module("flows.daily")
    read_ahead(settings)
    # With none, the kernels are still to be compiled; with many, helpers will run them.
    if 0 < len(published_series(settings.warehouse)) < MANY_SERIES:
        computing.warm_up()
