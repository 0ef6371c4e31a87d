"""Keep the import paths of earlier releases working, with a line for each module that has moved."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

MOVED = {
    "diagnostics": "models.diagnostics",
    "history": "quotes.history",
    "horizons": "models.horizons",
    "inputs.indicators": "reading.indicators.frames",
    "long_run": "models.long_run",
    "network": "sources.network",
    "portfolio.position_options": "reading.positions.options",
    "portfolio.positions": "reading.positions",
    "portfolio.positions.dating": "reading.positions.rules.dates",
    "portfolio.positions.periods": "reading.cells.periods",
    "portfolio.positions.reshaping": "reading.positions.legs",
    "portfolio.positions.scales": "reading.positions.rules.units",
    "portfolio.positions.signs": "reading.positions.rules.signs",
    "portfolio.positions.table": "reading.table",
    "regimes": "quotes.regimes",
    "sources.comparison": "reading.rates.comparison",
    "sources.files": "reading.files",
    "sources.indicators": "reading.indicators",
    "sources.indicators.months": "reading.cells.periods",
    "sources.indicators.respelling": "reading.indicators.applier",
    "sources.indicators.table": "reading.indicators.rules",
    "sources.indicators.world_bank": "sources.world_bank",
    "sources.limits": "reading.limits",
    "sources.magnitudes": "quotes.magnitudes",
    "sources.notes": "reading.notes",
    "sources.reading": "reading.rates.result",
    "sources.reference": "quotes.reference",
    "sources.tables": "reading.rates",
    "sources.tables.blocks": "reading.rates.shapes",
    "sources.tables.columns": "reading.rates.rules.rate_column",
    "sources.tables.dated": "reading.rates.opening",
    "sources.tables.dates": "reading.cells.dates",
    "sources.tables.finding": "reading.rates.rules.series",
    "sources.tables.grid": "reading.grid",
    "sources.tables.labels": "reading.cells.labels",
    "sources.tables.names": "reading.cells.names",
    "sources.tables.numbers": "reading.cells.numbers",
    "sources.tables.pairs": "reading.rates.rules.pairs",
    "sources.tables.row_labels": "reading.rates.rules.row_labels",
    "sources.tables.series_ids": "reading.cells.series_ids",
    "sources.tables.units": "reading.rates.rules.units",
    "sources.tables.words": "reading.cells.words",
    "trailing": "quotes.trailing",
}
"""Within fxtail. A package's modules move with it, unless they have a line of their own."""


def _new_name(old_name: str) -> str | None:
    path = old_name.removeprefix("fxtail.")
    package, _, module = path.rpartition(".")
    if path in MOVED:
        return f"fxtail.{MOVED[path]}"
    return f"fxtail.{MOVED[package]}.{module}" if package in MOVED else None


class _AliasImporter(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        new_name = _new_name(fullname) if fullname.startswith("fxtail.") else None
        if not (new_name and (found := find_spec(new_name))):
            return None
        is_package = found.submodule_search_locations is not None
        return ModuleSpec(fullname, self, loader_state=new_name, is_package=is_package)

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        moved = import_module(module.__spec__.loader_state)
        if hasattr(moved, "__path__"):
            # A stand-in, or Python would bind the old modules' names in the new package.
            names = getattr(moved, "__all__", ())
            vars(module).update((name, getattr(moved, name)) for name in names)
        else:
            sys.modules[module.__name__] = moved


def install() -> None:
    """Have Python look here for any module that it cannot find."""
    sys.meta_path.append(_AliasImporter())
