"""Models by name: the user's own, the presets, and any MEAN-VOLATILITY-DIST-TAIL or raw-TAIL."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from fxtail.errors import InputError, choose, unknown_name
from fxtail.filters import selection
from fxtail.filters.spec import FilterSpec
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.forecasts import Model
from fxtail.models.method import Method
from fxtail.models.options import ModelOptions
from fxtail.models.rolling import RollingModel, SelectingModel
from fxtail.tails.base import TailSpec


def model_from(options: ModelOptions, window: int) -> RollingModel:
    """Return the model that `options` describe. `window` applies unless they set their own."""
    window = options.window or window
    tail = TailSpec(options.tail, options.threshold, options.block_days, options.extremal_index)
    if options.volatility == "none":
        return RollingModel(Method(None, tail), window)
    volatilities = selection.VOLATILITIES if options.volatility == "auto" else (options.volatility,)
    dists = selection.DISTS if options.dist == "auto" else (options.dist,)
    engine = "arch" if options.volatility == "figarch" else options.engine
    extras = (options.decay, options.tolerance, engine, options.orders, options.lags)
    methods = [
        Method(FilterSpec(options.mean, v, d, *extras), tail) for v in volatilities for d in dists
    ]
    if len(methods) == 1:
        return RollingModel(methods[0], window)
    if extras != (None, None, "fxtail", None, 1):
        raise InputError(
            "auto chooses among the plain filters. Leave out engine, decay and orders."
        )
    choose("criterion", options.criterion, selection.PENALTIES)
    return SelectingModel(methods[0], window, False, options.criterion, volatilities, dists)


def _with_es(options: ModelOptions) -> Callable[[int], Model]:
    return lambda window: replace(model_from(options, window), needs_es=True)


PRESETS: dict[str, Callable[[int], Model]] = {
    "ensemble": Ensemble,
    "garch-evt": _with_es(ModelOptions()),
    "auto-evt": _with_es(ModelOptions(volatility="auto", dist="auto")),
    "riskmetrics": _with_es(
        ModelOptions(mean="zero", volatility="ewma", dist="normal", tail="parametric")
    ),
}


def model_named(
    name: str, window: int = 1000, user_models: Mapping[str, ModelOptions] | None = None
) -> Model:
    """Return the preset, the user's model, or the combination of parts that `name` stands for."""
    user_models = user_models or {}
    if name in PRESETS:
        if name in user_models:
            raise InputError(
                f"[model.{name}] would redefine a built-in model. Give it another name."
            )
        return PRESETS[name](window)
    if name in user_models:
        return model_from(user_models[name], window)
    match name.split("-"):
        case ["raw", tail]:
            return model_from(ModelOptions(volatility="none", tail=tail), window)
        case [mean, volatility, dist, tail]:
            return model_from(
                ModelOptions(mean=mean, volatility=volatility, dist=dist, tail=tail), window
            )
    raise InputError(
        f"{unknown_name('model', name, [*PRESETS, *user_models])} "
        "Or name the parts, as in ar-egarch-ged-gpd or raw-gpd."
    )
