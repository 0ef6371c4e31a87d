"""The distribution of the ensemble's residuals: its own past forecast errors, weighted by age."""

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.compiled.jit import kernel
from fxtail.compiled.sums import total, total_product
from fxtail.tails.peaks import excess_quantile, excess_survival
from fxtail.tails.weighted import TailRecipe

RECIPE = TailRecipe(share=0.1, prior_shape=0.15, prior_spread=0.2, max_excess=8.0)
MEMORY_MOVES, HALF_LIFE_MOVES = 2500, 375
WEIGHT_BY_AGE: Floats = 0.5 ** (np.arange(MEMORY_MOVES) / HALF_LIFE_MOVES)


def var_and_es(tails: Floats, p: Floats) -> tuple[Floats, Floats]:
    """Return the residuals' VaR and ES, each [..., len(p)], at the tail probabilities `p`.

    `tails` is [..., 4]: threshold, share, shape and scale. The share is below p only if the
    threshold is zero: the rest is then no loss at all.
    """
    threshold, share, shape, scale = np.moveaxis(tails, -1, 0)[..., None]
    var = threshold + excess_quantile(p / np.maximum(share, p), shape, scale)
    es = var + (scale + shape * (var - threshold)) / (1 - shape)
    return var, es * np.minimum(share / p, 1.0)


@kernel
def _weight_below(
    residuals: Floats, by_age: Floats, days: Ints, values: Floats, out: Floats
) -> None:
    """Fill out[i] with the weighted share of the residuals up to days[i] that are below values[i].

    Ties, such as unchanged days, count half. `by_age` has the oldest day's weight first.
    """
    shares = np.empty(len(by_age))
    for i in range(len(days)):
        count, value = min(days[i] + 1, len(by_age)), values[i]
        seen, weights = residuals[days[i] + 1 - count :], by_age[len(by_age) - count :]
        for t in range(count):
            shares[t] = 0.5 * (seen[t] < value) + 0.5 * (seen[t] <= value)
        out[i] = min(total_product(weights, shares, count) / total(weights, count), 1.0)


def probability_of(z: Floats, tails: Floats, residuals: Floats, days: Ints) -> Floats:
    """Return P(Z <= z[i]) under tails[i], which is [side, 4], and the residuals up to days[i]."""
    body = np.empty(len(z))
    _weight_below(residuals, WEIGHT_BY_AGE[::-1].copy(), days, z, body)
    threshold, share, shape, scale = np.moveaxis(tails, -1, 0)
    excess = np.column_stack([z, -z]) - threshold
    beyond = share * excess_survival(excess, shape, scale)
    cases = [np.isnan(z), excess[:, 0] > 0, excess[:, 1] > 0]
    return np.select(cases, [np.nan, 1 - beyond[:, 0], beyond[:, 1]], body)
