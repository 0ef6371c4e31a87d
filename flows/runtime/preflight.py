"""What can be done before Prefect is up, so that a typing slip costs seconds."""

from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from flows.console import say
from flows.runtime.dask_cluster import require_real_server
from fxtail.errors import InputError
from fxtail.fundamentals.terms import WORLD_BANK
from fxtail.reading.indicators.naming import split_name
from fxtail.reading.layout_files import load_layouts
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.result import Reading
from fxtail.sources.local import check_exists
from fxtail.sources.names import SNAPSHOT, is_file_source
from fxtail.sources.publishers import publisher_named
from schemas.last_good import remember_channels
from schemas.models import check_models
from schemas.settings import Settings
from tasks.alerts.sending import channel_warnings, check_channels
from tasks.read import read_local, source_names
from warehouse.opening import read_only


def check(settings: Settings, config: Path | str | None = None) -> None:
    """Refuse settings that no run could follow. `config` is their file, if it was named."""
    check_channels(settings)
    for warning in (remember_channels(config), *channel_warnings(settings)):
        if warning:
            say(warning)
    check_models(settings)
    if settings.dask_scheduler:
        require_real_server()
    for name in settings.sources:
        if is_file_source(name):
            check_exists(Path(name))
        elif name != SNAPSHOT:
            publisher_named(name)
    if settings.layout:
        load_layouts(settings.layout, RatesLayout)
    if settings.warehouse.exists():
        with read_only(settings.warehouse, allow_empty=True):
            pass


def check_indicators(names: Iterable[str]) -> None:
    """Refuse a typed name that is no file. One in the settings may go missing without stopping a run."""
    for name in names:
        if name != WORLD_BANK and not (path := split_name(name)[1]).exists():
            raise InputError(f"{path} is no file or folder. Check the path, or give {WORLD_BANK}.")


class Prepared:
    """A run's settings, and files read ahead. With slots, Prefect records its name and no secret."""

    __slots__ = ("_readings", "settings")

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._readings: dict[str, list[Reading]] = {}

    def use_the_wait(self) -> None:
        """Prefect's server takes seconds to start. A bad file is left for the flow to report."""
        with suppress(InputError):
            for name in source_names(self.settings):
                if name == SNAPSHOT or (is_file_source(name) and not Path(name).is_fifo()):
                    self._readings[name] = read_local(name, self.settings)
        for module in ("fxtail.filters.arch_engine", "arch.unitroot"):  # the first job's imports
            import_module(module)

    def take_readings(self) -> dict[str, list[Reading]]:
        readings, self._readings = self._readings, {}
        return readings
