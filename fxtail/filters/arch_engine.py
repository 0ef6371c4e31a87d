"""The second engine: arch, for higher orders and FIGARCH. It is some hundred times slower."""

import threading
import warnings
from typing import Any

import numpy as np
from arch import univariate as arch

from fxtail.arrays import Floats
from fxtail.filters import chain
from fxtail.filters.spec import FilterSpec
from fxtail.filters.windows import WindowFits, Windows

_DISTS: dict[str, Any] = {
    "normal": arch.Normal,
    "t": arch.StudentsT,
    "skewt": arch.SkewStudent,
    "ged": arch.GeneralizedError,
}
_RENAMED = {"Const": "mu", "y": "phi", "eta": "nu", "lambda": "skew", "lam": "decay"}
_WARNINGS = threading.Lock()  # Python's warning filters are shared by all threads


def _volatility(spec: FilterSpec) -> Any:
    p, o, q = spec.orders or (1, 1, 1)
    if spec.volatility == "ewma":
        return arch.EWMAVariance(None if spec.decay == "likelihood" else float(spec.decay or 0.94))
    processes: dict[str, Any] = {
        "arch": lambda: arch.ARCH(p),
        "garch": lambda: arch.GARCH(p, 0, q),
        "gjr": lambda: arch.GARCH(p, o, q),
        "egarch": lambda: arch.EGARCH(p, o, q),
        "aparch": lambda: arch.APARCH(p, o, q),
        "figarch": lambda: arch.FIGARCH(p, q),
    }
    return processes[spec.volatility]()


def arch_model(spec: FilterSpec, returns: Floats) -> Any:
    """Return arch's unfitted model of `returns` for this filter."""
    return arch.ARX(
        returns,
        lags=spec.lags if spec.mean == "ar" else 0,
        constant=spec.mean != "zero",
        volatility=_volatility(spec),
        distribution=_DISTS[spec.dist](),
        rescale=False,
    )


def arch_fit(
    spec: FilterSpec, returns: Floats, start: Floats | None = None, tolerance: float | None = None
) -> Any:
    """Return arch's fit. Give it returns of about unit variance, or it may stop far from the maximum."""
    with _WARNINGS, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        return arch_model(spec, returns).fit(
            disp="off", starting_values=start, tol=tolerance, show_warning=False
        )


def _fxtail_names(result: Any) -> list[str]:
    """Return fxtail's names for arch's parameters: alpha[1] is alpha, and alpha[2] is alpha2.

    FIGARCH's phi becomes figarch_phi, to keep it apart from the mean's.
    """
    names = []
    for name in result.params.index:
        stem, _, lag = name.rstrip("]").partition("[")
        stem = "figarch_phi" if stem == "phi" else _RENAMED.get(stem, stem)
        names.append(stem if lag == "1" else stem + lag)
    return names


def rescaled(spec: FilterSpec, params: dict[str, float], scale: float) -> dict[str, float]:
    """Return the parameters that describe the same returns multiplied by `scale`."""
    params = dict(params)
    if "mu" in params:
        params["mu"] *= scale
    if spec.volatility == "egarch":
        persistence = sum(value for name, value in params.items() if name.startswith("beta"))
        params["omega"] += 2 * (1 - persistence) * float(np.log(scale))
    elif "omega" in params:
        params["omega"] *= scale ** params.get("delta", 2.0)
    return params


def fit_windows(spec: FilterSpec, windows: Windows) -> WindowFits:
    """Fit each window with arch, starting from the previous window's estimate except at a restart."""
    count, start = len(windows), None
    loglik, next_mean, next_sigma = np.full((3, count), np.nan)
    residuals, sigma = np.full((2, count, int(windows.sizes.max())), np.nan)
    status, params = np.full(count, chain.CONSTANT), dict[str, Floats]()
    for row in range(count):
        window = windows.window(row)
        scale, n, largest = float(window.std()), len(window), np.abs(window).max()
        if scale <= chain.CONSTANT_SPREAD * largest:
            start = None
            continue
        result = arch_fit(spec, window / scale, None if windows.is_restart[row] else start)
        with np.errstate(all="ignore"):
            forecast = result.forecast(horizon=1)
        forecast_sigma = scale * float(np.sqrt(forecast.variance.iloc[-1, 0]))
        if not np.isfinite(forecast_sigma + result.loglikelihood):
            status[row], start = chain.FAILED, None
            continue
        start = result.params.to_numpy()
        is_bounded = forecast_sigma > chain.SIGMA_CAP * largest
        status[row] = (
            chain.BOUNDED
            if is_bounded
            else chain.NOT_CONVERGED
            if result.convergence_flag
            else chain.OK
        )
        loglik[row] = result.loglikelihood - result.nobs * np.log(scale)
        next_mean[row] = scale * forecast.mean.iloc[-1, 0]
        next_sigma[row] = min(forecast_sigma, chain.SIGMA_CAP * largest)
        # arch holds back the days that the mean's lags need; they get the window's own moments.
        sigma[row, :n] = scale * np.nan_to_num(result.conditional_volatility, nan=1.0)
        residuals[row, :n] = np.where(
            np.isnan(result.std_resid), (window - window.mean()) / scale, result.std_resid
        )
        named = dict(zip(_fxtail_names(result), start, strict=True))
        for name, value in rescaled(spec, named, scale).items():
            params.setdefault(name, np.full(count, np.nan))[row] = value
    for parameter in spec.innovation.parameters:
        params.setdefault(parameter.name, np.full(count, np.nan))
    return WindowFits(spec, params, loglik, next_mean, next_sigma, status, residuals, sigma)


def fixed_model(spec: FilterSpec, returns: Floats, params: dict[str, float]) -> Any:
    """Return arch's model of `returns` at `params`, which are in the returns' units and arch's order."""
    return arch_model(spec, returns).fix(np.array(list(params.values())))


def standard_errors(
    spec: FilterSpec, returns: Floats, params: dict[str, float], kind: str
) -> dict[str, float]:
    """Return each parameter's standard error, or NaN. `kind` is "hessian", "opg" or "robust"."""
    scale = float(returns.std())
    standard = rescaled(spec, params, 1 / scale)
    point = np.array(list(standard.values()))
    model = arch_fit(spec, returns / scale, point).model
    robust, classic = (
        model.compute_param_cov(point, robust=is_robust) for is_robust in (True, False)
    )
    covariance = {
        "hessian": classic,
        "robust": robust,
        "opg": classic @ np.linalg.pinv(robust) @ classic,
    }[kind]

    def public(at: Floats) -> Floats:
        return np.array(list(rescaled(spec, dict(zip(params, at, strict=True)), scale).values()))

    jacobian = np.array(
        [(public(point + step) - public(point)) / 1e-7 for step in 1e-7 * np.eye(len(point))]
    ).T
    variances = np.diag(jacobian @ covariance @ jacobian.T)
    return dict(
        zip(params, np.sqrt(np.where(variances > 0, variances, np.nan)).tolist(), strict=True)
    )
