"""arch and scivol, with their parameters put into fxtail's names so that both can be scored."""

import math
from typing import Any

import numpy as np
from arch import univariate as arch

from fxtail.arrays import Floats
from fxtail.filters.spec import FilterSpec
from fxtail.filters.volatility.egarch import NORMAL_MEAN_SIZE

_ARCH_VOLATILITIES: dict[str, Any] = {
    "ewma": lambda: arch.EWMAVariance(None),
    "arch": lambda: arch.ARCH(1),
    "garch": lambda: arch.GARCH(1, 0, 1),
    "gjr": lambda: arch.GARCH(1, 1, 1),
    "egarch": lambda: arch.EGARCH(1, 1, 1),
    "aparch": lambda: arch.APARCH(1, 1, 1),
}
_ARCH_DISTS: dict[str, Any] = {
    "normal": arch.Normal,
    "t": arch.StudentsT,
    "skewt": arch.SkewStudent,
    "ged": arch.GeneralizedError,
}
SCIVOL_VOLATILITIES = ("arch", "garch", "gjr", "egarch")


def _arch_model(spec: FilterSpec, returns: Floats) -> Any:
    return arch.ARX(
        returns,
        lags=int(spec.mean == "ar"),
        constant=spec.mean != "zero",
        volatility=_ARCH_VOLATILITIES[spec.volatility](),
        distribution=_ARCH_DISTS[spec.dist](),
        rescale=False,
    )


def arch_loglik(spec: FilterSpec, returns: Floats, params: dict[str, float]) -> float:
    return float(_arch_model(spec, returns).fix(np.array(list(params.values()))).loglikelihood)


def fit_arch(spec: FilterSpec, returns: Floats, start: dict[str, float] | None) -> dict[str, float]:
    values = np.array(list(start.values())) if start else None
    fitted = _arch_model(spec, returns).fit(disp="off", starting_values=values, show_warning=False)
    return dict(zip(spec.composition.shown, fitted.params, strict=True))


def fit_scivol(spec: FilterSpec, returns: Floats) -> dict[str, float]:
    """With a zero mean, the only one that scivol has for every filter."""
    import scivol

    volatility = {
        "arch": scivol.GARCH(1, 0),
        "garch": scivol.GARCH(1, 1),
        "gjr": scivol.GJRGARCH(1, 1),
        "egarch": scivol.EGARCH(1, 1),
    }[spec.volatility]
    density = {"normal": scivol.Normal, "t": scivol.StudentT, "ged": scivol.GED}[spec.dist]()
    params = dict(
        zip(spec.composition.shown, (volatility + density).fit(returns).params, strict=True)
    )
    if spec.volatility == "egarch" and spec.dist == "ged":
        # scivol centres |z| on the innovation's own mean size, and fxtail on the normal's.
        inverse = 1 / params["nu"]
        spread = (math.lgamma(inverse) + math.lgamma(3 * inverse)) / 2
        mean_size = math.exp(math.lgamma(2 * inverse) - spread)
        params["omega"] += params["alpha"] * (NORMAL_MEAN_SIZE - mean_size)
    return params
