"""The likelihood of one sample at any parameters, and the standard errors that follow from it."""

from collections.abc import Callable, Mapping

import numpy as np

from fxtail.arrays import Floats
from fxtail.errors import InputError
from fxtail.filters.composition import Composition
from fxtail.filters.likelihood import evaluate, fill_scores

_STEP = 1e-5


class Surface:
    """The log-likelihood of `returns` as a function of the kernels' parameters."""

    def __init__(self, model: Composition, returns: Floats) -> None:
        self._model = model
        self._scale = np.asarray(returns.std())
        self._returns = returns / self._scale
        self._work = model.workspace(len(returns))

    def point(self, params: Mapping[str, float]) -> Floats:
        """Return named parameters, in the returns' units, as a vector in the kernels' form."""
        values = {**self._model.fixed, **params}
        if set(values) != set(self._model.names):
            raise InputError(
                f"This filter's parameters are {', '.join(self._model.shown)}, "
                f"not {', '.join(params)}. Give exactly those."
            )
        public = np.array([values[name] for name in self._model.names], dtype=np.float64)
        return self._model.to_internal(public, self._scale)

    def loglik(self, point: Floats) -> float:
        """Return the log-likelihood at `point`, of the returns in their own units."""
        scaled = evaluate(self._work, self._returns, point, np.empty_like(point))
        return scaled - len(self._returns) * float(np.log(self._scale))

    def scores(self, point: Floats) -> Floats:
        """Return scores[k, t], the derivative of day t's log-likelihood by the kernels' parameter k."""
        self.loglik(point)
        fill_scores(self._work, len(self._returns), len(point))
        return self._work.scores.copy()

    def standard_errors(self, params: Mapping[str, float], kind: str) -> dict[str, float]:
        """Return each parameter's standard error: NaN if it is fixed, on a bound or not identified."""
        point, region = self.point(params), self._model.region
        margin = 1e-7 * np.abs(point) + 1e-12
        is_inner = (
            region.is_free & (point > region.lower + margin) & (point < region.upper - margin)
        )
        inner = np.flatnonzero(is_inner)
        scores = self.scores(point)[inner]
        outer = scores @ scores.T
        steps = _STEP / np.sqrt(np.diag(outer) / len(self._returns) + 1)

        def differentiate(function: Callable[[Floats], Floats]) -> Floats:
            shifts = np.eye(len(point))[inner] * steps[:, None]
            changes = [function(point + shift) - function(point - shift) for shift in shifts]
            return np.reshape(changes, (len(inner), len(point))).T / (2 * steps)

        hessian = -differentiate(lambda at: self.scores(at).sum(axis=1))[inner]
        inverse = _inverse((hessian + hessian.T) / 2)
        kinds = {"hessian": inverse, "opg": _inverse(outer), "robust": inverse @ outer @ inverse}
        jacobian = differentiate(lambda at: self._model.to_public(at, self._scale))
        variances = np.diag(jacobian @ kinds[kind] @ jacobian.T)
        errors = np.sqrt(np.where(is_inner & (variances > 0), variances, np.nan))
        return {name: float(errors[self._model.names.index(name)]) for name in self._model.shown}


def _inverse(matrix: Floats) -> Floats:
    try:
        return np.linalg.inv(matrix).astype(np.float64)
    except np.linalg.LinAlgError:
        return np.full_like(matrix, np.nan)
