"""A filter put together from its three parts, and its parameters in both of their forms.

Users see parameters in the units of their returns. Kernels see them for unit variance, with some
replaced by their reciprocals. Both forms are arrays with the parameter on the first axis.
"""

import itertools
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from fxtail.arrays import Floats
from fxtail.compiled.jit import address_of
from fxtail.errors import choose
from fxtail.filters.innovations import INNOVATIONS
from fxtail.filters.likelihood import Workspace, allocate
from fxtail.filters.means import MEANS
from fxtail.filters.optimiser import Region
from fxtail.filters.volatility import VOLATILITIES


class Composition:
    """A mean, a volatility recursion and an innovation, with their parameters in that order.

    `names` lists every parameter that the kernels take, `shown` those that users see, and `fixed`
    has the values of those that are not estimated.
    """

    def __init__(self, mean: str, volatility: str, dist: str, fixed: Mapping[str, float]) -> None:
        """`fixed` sets parameters that have no unit, such as an EWMA's decay."""
        self.mean = choose("mean", mean, MEANS)
        self.volatility = choose("volatility", volatility, VOLATILITIES)
        self.innovation = choose("dist", dist, INNOVATIONS)
        self._parts = (self.mean, self.volatility, self.innovation)
        self._parameters = [parameter for part in self._parts for parameter in part.parameters]
        self._sizes = tuple(len(part.parameters) for part in self._parts)
        absent = {name: value for part in self._parts for name, value in part.absent.items()}
        self.fixed = {**absent, **fixed}
        self.names = [parameter.name for parameter in self._parameters]
        self.shown = [name for name in self.names if name in fixed or name not in absent]
        self._reciprocals = [k for k, param in enumerate(self._parameters) if param.is_reciprocal]

    @cached_property
    def _addresses(self) -> tuple[int, int, int]:
        mean, volatility, density = (
            address_of(part.kernel, part.signature) for part in self._parts
        )
        return mean, volatility, density

    def workspace(self, days: int) -> Workspace:
        """Return a workspace for windows of up to `days` returns, compiling the parts if need be."""
        return allocate(self._addresses, self._sizes, days)

    def to_public(self, internal: Floats, scale: Floats) -> Floats:
        """Convert the kernels' parameters to the users', for returns of standard deviation `scale`."""
        return self._rescaled(self._flipped(internal), scale)

    def to_internal(self, public: Floats, scale: Floats) -> Floats:
        """Convert the users' parameters to the kernels'. This is the inverse of `to_public`."""
        return self._flipped(self._rescaled(public, 1 / scale))

    @cached_property
    def region(self) -> Region:
        """The bounds, constraints and starts for the optimiser, in the kernels' form."""
        is_free = np.array([name not in self.fixed for name in self.names])
        ends = self._flipped(np.array([[param.lower, param.upper] for param in self._parameters]))
        lower, upper = ends.min(axis=1), ends.max(axis=1)
        starts = self._starts()

        constraints = [rule for part in self._parts for rule in part.constraints]
        weights = [[rule.weights.get(name, 0.0) for name in self.names] for rule in constraints]
        identity = np.eye(len(is_free))
        rows = np.vstack([identity, -identity, *weights])
        limits = np.concatenate([lower, -upper, [rule.at_least for rule in constraints]])
        limits -= (rows * ~is_free) @ starts[0]
        rows *= is_free
        # Of parallel constraints, which fixing a parameter can leave, only the tightest counts.
        tightest = {tuple(rows[i]): i for i in np.argsort(limits) if rows[i].any()}
        kept = sorted(tightest.values())
        ranges = self.volatility.usual
        usual = np.array([ranges.get(name, (-np.inf, np.inf)) for name in self.names]).T.copy()
        is_spare = (starts != starts[0])[:, np.isin(self.names, list(ranges))].any(axis=1)
        bounds = (lower, upper, rows[kept], limits[kept])
        return Region(is_free, *bounds, starts, is_spare, usual, self.volatility.has_kinks)

    def _starts(self) -> Floats:
        """Return [start, parameter]: every start of each part, with the first of the other two."""
        counts = [range(len(part.starts)) for part in self._parts]
        starts = []
        for picks in itertools.product(*counts):
            if np.count_nonzero(picks) <= 1:
                parts = zip(self._parts, picks, strict=True)
                values = [value for part, pick in parts for value in part.starts[pick]]
                starts.append(tuple(map(self.fixed.get, self.names, values)))
        distinct = np.array(list(dict.fromkeys(starts)), dtype=np.float64)
        return np.ascontiguousarray(self._flipped(distinct.T).T)

    def _flipped(self, values: Floats) -> Floats:
        flipped = values.copy()
        for k in self._reciprocals:
            flipped[k] = 1 / values[k]
        return flipped

    def _rescaled(self, values: Floats, scale: Floats) -> Floats:
        rescaled, first = values.copy(), 0
        for part, size in zip(self._parts, self._sizes, strict=True):
            part.rescale(rescaled[first : first + size], scale)
            first += size
        return rescaled
