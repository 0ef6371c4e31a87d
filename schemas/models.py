"""The models that the settings name."""

from fxtail.filters.spec import FilterSpec
from fxtail.models.catalogue import model_named
from fxtail.models.forecasts import Model
from fxtail.models.rolling import RollingModel
from schemas.settings import Settings


def model_of(name: str, settings: Settings) -> Model:
    return model_named(name, settings.window, settings.model)


def check_models(settings: Settings) -> None:
    """Raise InputError if any model that the settings name cannot be built."""
    per_currency = (
        name for currency in settings.currency for name in settings.models_for(currency)
    )
    for name in {settings.headline, *settings.models, *settings.model, *per_currency}:
        model_of(name, settings)


def diagnosed_filter(model: Model, window: int) -> tuple[FilterSpec, int]:
    """Return the filter and window to diagnose: the model's, or else the default filter on `window`."""
    if type(model) is RollingModel and model.method.filter:
        return model.method.filter, model.window
    return FilterSpec(), window
