"""The cheapest trades whose expected shortfall is under a bound (Rockafellar and Uryasev, 2000).

ES is the largest mean loss over any set of paths of the tail's size. So the linear programme has a
constraint for every such set, and only those that bind are added, one at a time (Künzi-Bay and
Mayer, 2006). That is far smaller than a variable for each path.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import linprog

from fxtail.arrays import Floats
from fxtail.portfolio.book import tail_of
from fxtail.portfolio.scenarios import Gains

_MOST_CUTS, _NEAR_ENOUGH = 300, 1e-3
_ROUNDING = 1e-6
"""As a share of the largest loss. The gains are 4-byte floats, so no cut can bring ES closer."""
_RULE_PENALTY, _RISK_PENALTY = 1e5, 1e2
"""Per unit of money. A rule gives way only if it must, and the bound on ES before any rule."""


@dataclass
class Programme:
    """Choose sizes x from 0 to `most`, with rules @ x <= `room`, at the least `costs` @ x."""

    losses: Floats
    """On each path, before any trade."""
    gains: Gains
    """[trade, path], per unit of size."""
    costs: Floats
    most: Floats
    rules: Floats
    room: Floats
    tail: float
    """The share of paths that ES averages."""
    _cuts: list[tuple[Floats, float]] = field(default_factory=list)

    def losses_after(self, sizes: Floats) -> Floats:
        return np.asarray(self.losses - sizes.astype(np.float32) @ self.gains)

    def _relaxed(self, bound: float) -> tuple[Floats, float]:
        """Return the best sizes under the cuts so far, and how far ES must exceed its bound."""
        count, rules, scale = len(self.costs), len(self.room), max(self.most.max(), 1.0)
        rows = [np.hstack([self.rules, -np.eye(rules), np.zeros((rules, 1))])]
        rows += [np.append(-gains, [*np.zeros(rules), -1.0])[None] for gains, _ in self._cuts]
        limits = np.append(self.room, [bound - loss for _, loss in self._cuts])
        highest = np.append(self.most, np.full(rules + 1, np.inf)) / scale
        solved = linprog(
            np.append(self.costs, [*np.full(rules, _RULE_PENALTY), _RISK_PENALTY]),
            np.vstack(rows),
            limits / scale,
            bounds=[(0.0, most) for most in highest],
            method="highs",
        )
        assert solved.x is not None, solved.message  # the slacks make every programme feasible
        return (solved.x[:count] * scale).clip(0, self.most), float(solved.x[-1] * scale)

    def without_a_bound(self) -> Floats:
        """Return the cheapest sizes that keep the rules."""
        return replace(self, _cuts=[])._relaxed(0.0)[0]

    def solve(self, bound: float) -> tuple[Floats, bool]:
        """Return the sizes, and whether ES can be kept under `bound`. If not, it is as low as it goes."""
        rounding = _ROUNDING * np.abs(self.losses).max()
        for _ in range(_MOST_CUTS):
            sizes, excess = self._relaxed(bound)
            after = self.losses_after(sizes)
            weights = tail_of(after, self.tail)[1]
            tolerance = max(_NEAR_ENOUGH * abs(bound + excess), rounding)
            if weights @ after - bound - excess <= tolerance:
                break
            worst = weights > 0
            mean_gains = self.gains[:, worst].mean(axis=1, dtype=float)
            self._cuts.append((mean_gains, float(weights @ self.losses)))
        return sizes, excess <= _NEAR_ENOUGH * abs(bound)
