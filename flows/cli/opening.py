"""What the commands that only read the warehouse do first."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from schemas.loading import load_settings
from schemas.settings import Settings
from warehouse.opening import read_only
from warehouse.statements import Database
from warehouse.summaries import Scope, series_in


@contextmanager
def opened(
    config: Path | None,
    warehouse: Path | None,
    source: str | None = None,
    base: str | None = None,
    **flags: Any,
) -> Iterator[tuple[Database, Scope, Settings]]:
    """Yield the warehouse read-only, the scope, and the settings with `flags` applied.

    Raises InputError if no stored series has that source and base.
    """
    settings = load_settings(config, warehouse=warehouse, **flags)
    scope = Scope.named(source, base)
    with read_only(settings.warehouse) as db:
        series_in(db, scope)
        yield db, scope, settings
