"""VaR and ES by book and in total, and what each position adds to them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.portfolio.book import PAIR, Book, tail_of


def _var_and_shares(losses: Floats, values: Floats, p: float) -> tuple[float, Floats]:
    """VaR, and each currency's ES per unit of value. Times the values, those add up to ES (Euler)."""
    var, tail = tail_of(losses @ values, p)
    return var, tail @ losses


def measure(
    book: Book, losses: Floats, confidences: Sequence[float]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the risk of each book and the total, and each position's contribution, in home money.

    Both frames have their rows once for each confidence. `losses` are [scenario, pair], per
    unit of value.
    """
    positions = book.positions
    pairs = pd.MultiIndex.from_frame(book.pairs[PAIR])
    column = pairs.get_indexer(pd.MultiIndex.from_frame(positions[PAIR]))
    row, names = pd.factorize(positions["book"])
    firm = positions["value"].to_numpy()
    value, by_book = firm + positions["option_value"].to_numpy(), np.zeros((len(names), len(pairs)))
    by_book[row, column] = value
    risks, contributions = [], []
    for confidence in confidences:
        p = 1 - confidence
        alone = np.empty((2, 2, len(pairs)))  # VaR or ES; long or short; pair
        for is_short, currency in np.ndindex(alone.shape[1:]):
            unit_losses = losses[:, currency] * (-1 if is_short else 1)
            var, tail = tail_of(unit_losses, p)
            alone[:, is_short, currency] = var, tail @ unit_losses
        standalone_var, standalone_es = alone[:, (value < 0) * 1, column] * np.abs(value)

        total_var, total_shares = _var_and_shares(losses, book.values, p)
        books = [_var_and_shares(losses, values, p) for values in by_book]
        in_book = np.array([shares for _, shares in books])[row, column] * value
        in_total = total_shares[column] * value
        contributions.append(
            positions.assign(
                confidence=confidence,
                es_contribution=in_total,
                book_es_contribution=in_book,
                standalone_var=standalone_var,
                standalone_es=standalone_es,
            )
        )
        sums = {
            name: [per_position.sum(), *np.bincount(row, per_book)]
            for name, per_position, per_book in (
                ("net_value", firm, firm),
                ("gross_value", np.abs(firm), np.abs(firm)),
                ("es", in_total, in_book),
                ("standalone_es", standalone_es, standalone_es),
            )
        }
        labels = {"book": ["", *names], "is_total": [True] + [False] * len(names)}
        var_column = [total_var, *(var for var, _ in books)]
        risks.append(pd.DataFrame({**labels, "confidence": confidence, "var": var_column, **sums}))
    risk = pd.concat(risks, ignore_index=True)
    risk["diversification_gain"] = risk["standalone_es"] - risk["es"]
    is_shown = risk["is_total"] | (list(names) != [""])
    return risk[is_shown], pd.concat(contributions, ignore_index=True)
