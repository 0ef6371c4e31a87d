"""Cash flow at risk: how much less the dated flows may bring than at today's rates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.models.shocks import strata
from fxtail.portfolio.book import tail_of
from fxtail.portfolio.paths import Paths as Paths

_SLICES = 100


@dataclass(frozen=True)
class Measured:
    """Cash flow at risk and its parts, in home money."""

    risk: pd.DataFrame
    """A row per book and the total, for each confidence."""
    contributions: pd.DataFrame
    """A row per book, currency and month, for each confidence."""
    distribution: pd.DataFrame
    """The total loss at 100 evenly spaced probabilities, in the columns probability and loss."""


def measure_flows(rows: pd.DataFrame, paths: Paths, confidences: Sequence[float]) -> Measured:
    """Return the cash flow at risk, ES and expected loss of `rows`, which are `Flows.rows`."""
    if rows.empty:
        unknown = dict.fromkeys(("cfar", "es", "expected_loss"), np.nan)
        risk = pd.DataFrame({"book": "", "is_total": True, "confidence": confidences, **unknown})
        return Measured(risk, pd.DataFrame(), pd.DataFrame())
    names, by_book = paths.shortfalls(rows, "book")
    total = paths.total(rows)
    losses, book = (
        np.vstack([total, by_book]),
        1 + pd.Index(names).get_indexer(pd.Index(rows["book"])),
    )
    value, weight = rows["value"].to_numpy(), rows["weight"].to_numpy()
    by_books = rows.groupby("book")
    labels = pd.DataFrame(
        {
            "book": ["", *names],
            "is_total": np.arange(len(losses)) == 0,
            "expected_loss": losses.mean(axis=1),
            "net_value": [value.sum(), *by_books["value"].sum()],
            "gross_value": [np.abs(value).sum(), *np.bincount(book, np.abs(value))[1:]],
            "last_due": [rows["due"].max(), *by_books["due"].max()],
        }
    )
    mean = paths.unit_losses(rows, np.full((1, paths.count), 1 / paths.count), 0 * book)
    parts = rows[["book", "currency", "month", "amount", "value"]].assign(
        expected_loss=mean * weight
    )
    risks, contributions = [], []
    for confidence in confidences:
        cfar, tails = map(
            np.array,
            zip(*(tail_of(book_losses, 1 - confidence) for book_losses in losses), strict=True),
        )
        es = np.einsum("ij,ij->i", tails, losses)
        risks.append(labels.assign(confidence=confidence, cfar=cfar + 0.0, es=es + 0.0))
        shares = parts.assign(
            es_contribution=weight * paths.unit_losses(rows, tails[:1] * total.any(), 0 * book),
            book_es_contribution=weight * paths.unit_losses(rows, tails, book),
        )
        summed = shares.groupby(["book", "currency", "month"], as_index=False).sum()
        contributions.append(summed.assign(confidence=confidence))
    risk, middles = pd.concat(risks, ignore_index=True), strata(_SLICES)
    return Measured(
        risk[risk["is_total"] | (names != [""])],
        pd.concat(contributions, ignore_index=True),
        pd.DataFrame({"probability": middles, "loss": np.quantile(total, middles)}),
    )
