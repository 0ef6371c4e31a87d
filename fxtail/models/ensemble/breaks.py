"""Deal each currency's breaks out to days and paths, in step with those of other currencies."""

import functools
from collections.abc import Iterable

import numpy as np
from scipy import special

from fxtail.arrays import Floats, Ints
from fxtail.conventions import SIGNS
from fxtail.models.ensemble.forces import BREAK_SHAPE, LARGEST_BREAK, TOGETHER, BreakLaw, break_laws
from fxtail.models.fragility import Currency
from fxtail.models.long_run import YEAR_DAYS
from fxtail.models.shocks import by_rank, correlation_root, seeded, strata

_QUARTER_DAYS = 63
_GOLDEN = (np.sqrt(5) - 1) / 2


def schedule(law: BreakLaw, paths: int, days: int) -> tuple[Ints, Floats]:
    """Return the day and the size of every break that so many paths have within `days`.

    They are evenly spaced in time, and any run of them has sizes from all over the GPD. So a rare
    break is counted as well as it can be, and every month has its share.
    """
    a_day = float(law.rate) * paths / YEAR_DAYS
    if not a_day:
        return np.empty(0, np.int64), np.empty(0)
    number = np.arange(int(a_day * days) + 1)
    day = 2 + np.floor(np.minimum((number + 0.5) / a_day, days)).astype(np.int64)
    rarity = (0.5 + number * _GOLDEN) % 1.0
    size = law.scale / BREAK_SHAPE * (rarity**-BREAK_SHAPE - 1)
    return day[day <= days], size[day <= days].clip(max=LARGEST_BREAK)


@functools.lru_cache(maxsize=4)
def _normal_strata(paths: int) -> Floats:
    return np.asarray(special.ndtri(strata(paths)))


class CurrencyDraws:
    """The random draws that belong to currencies, and not to a pair. A set of paths shares them.

    They are joined by a Gaussian copula, with the correlation of monthly moves against the anchors,
    whatever currency the paths are counted in. Breaks have a common cause as well: pegs that share
    no moves still fall together.
    """

    def __init__(self, currencies: Iterable[Currency], paths: int, seed: int) -> None:
        # The home currency comes once with each pair, and with moves in most.
        in_order = sorted(currencies, key=lambda currency: bool(currency.moves.any()))
        moves = {currency.code: currency.moves for currency in in_order}
        self._codes, self.paths, self._seed = sorted(moves), paths, seed
        self._root = correlation_root(np.array([moves[code] for code in self._codes]).T)
        rng, evenly = seeded(seed, "drifts"), _normal_strata(paths)
        self.common: Floats = rng.permuted(np.tile(evenly, (3, 1)), axis=1)
        """Standard normals [cause, path] that all pairs share: the last three of a `Drift`."""
        normals = self._root @ rng.standard_normal((len(self._codes), paths))
        slides = by_rank(normals, evenly[None], may_tie=False)
        self.slides = dict(zip(self._codes, slides, strict=True))
        """A standard normal per path, for each currency's slide."""
        self._quarters: dict[int, tuple[Ints, Floats]] = {}

    def _quarter(self, number: int) -> tuple[Ints, Floats]:
        """Return the paths that may break on each day, as [day, place], and each currency's strain.

        A path has one such day in a quarter, so currencies that break together do so on one day.
        The strain is [currency, day, place].
        """
        if number not in self._quarters:
            rng, shape = (
                seeded(self._seed, number),
                (_QUARTER_DAYS, -(-self.paths // _QUARTER_DAYS)),
            )
            normals = rng.standard_normal((1 + len(self._codes), np.prod(shape)), dtype=np.float32)
            own = self._root.astype(np.float32) @ normals[1:]
            strain = TOGETHER**0.5 * normals[0] + (1 - TOGETHER) ** 0.5 * own
            places = np.resize(rng.permutation(self.paths), shape)
            self._quarters[number] = places, strain.reshape(-1, *shape)
        return self._quarters[number]

    def _paths_of(self, code: str, sign: float, day: Ints, size: Floats) -> Ints:
        """Return the path of each break: on its day, the largest goes to the most strained."""
        rank = np.empty(len(day), np.int64)
        rank[np.lexsort((-size, day))] = np.arange(len(day)) - np.searchsorted(day, day)
        (quarter, day_within), paths = (
            np.divmod(day - 2, _QUARTER_DAYS),
            np.empty(len(day), np.int64),
        )
        for number in np.unique(quarter).tolist():
            places, strain = self._quarter(number)
            rows, ranks = day_within[quarter == number], rank[quarter == number]
            with_breaks, row_among = np.unique(rows, return_inverse=True)
            order = np.argsort(-sign * strain[self._codes.index(code), with_breaks], axis=1)
            paths[quarter == number] = places[rows, order[row_among, ranks % places.shape[1]]]
        return paths

    def add_breaks(self, totals: Floats, days: Ints, base: Currency, currency: Currency) -> None:
        """Add the currency's breaks, less the base's, to `totals` [horizon, path] after `days`."""
        steps = np.zeros(totals.shape)
        for owner, direction in ((currency, 1.0), (base, -1.0)):
            for law, sign in zip(break_laws(owner.signs), SIGNS, strict=True):
                day, size = schedule(law, self.paths, int(days[-1]))
                cells = np.searchsorted(days, day), self._paths_of(owner.code, sign, day, size)
                np.add.at(steps, cells, direction * sign * size)
        for row in range(1, len(steps)):  # in place, at several times the speed of cumsum
            steps[row] += steps[row - 1]
        totals += steps
