"""Currency risk from GARCH filters and extreme-value tails: arrays and frames in and out."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fxtail import aliases

if TYPE_CHECKING:
    from fxtail.backtests.battery import backtest as backtest
    from fxtail.errors import FxtailError as FxtailError
    from fxtail.errors import InputError as InputError
    from fxtail.errors import InputWarning as InputWarning
    from fxtail.filters.fitting import FilterFit as FilterFit
    from fxtail.filters.fitting import fit_filter as fit_filter
    from fxtail.filters.fitting import roll_filter as roll_filter
    from fxtail.filters.selection import rank_filters as rank_filters
    from fxtail.models.diagnostics import diagnose as diagnose
    from fxtail.models.frames import roll_model as roll_model
    from fxtail.models.options import ModelOptions as ModelOptions
    from fxtail.reading.indicators.frames import vulnerability as vulnerability
    from fxtail.tails.gev import GevFit as GevFit
    from fxtail.tails.gev import fit_gev as fit_gev
    from fxtail.tails.gpd import GpdFit as GpdFit
    from fxtail.tails.gpd import fit_gpd as fit_gpd
    from fxtail.tails.implied import implied_tail as implied_tail
    from fxtail.tails.implied import tail_index as tail_index
    from fxtail.tails.sample import TailFit as TailFit
    from fxtail.tails.sample import fit_tail as fit_tail
    from fxtail.tails.sample import hill_index as hill_index

__version__ = "0.1.0"
aliases.install()

# Loaded on first use, so that commands which fit nothing do not wait for numba.
_NAMES_BY_MODULE = {
    "backtests.battery": "backtest",
    "models.diagnostics": "diagnose",
    "errors": "FxtailError InputError InputWarning",
    "filters.fitting": "FilterFit fit_filter roll_filter",
    "filters.selection": "rank_filters",
    "reading.indicators.frames": "vulnerability",
    "models.frames": "roll_model",
    "models.options": "ModelOptions",
    "tails.gev": "GevFit fit_gev",
    "tails.gpd": "GpdFit fit_gpd",
    "tails.implied": "implied_tail tail_index",
    "tails.sample": "TailFit fit_tail hill_index",
}
_MODULES = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names.split()}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'fxtail' has no attribute {name!r}")
    return getattr(import_module(f"fxtail.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
