"""Cash flow at risk: how much less the dated flows may bring than at today's rates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from fxtail.arrays import Floats, Ints
from fxtail.models.shocks import strata
from fxtail.portfolio.book import tail_of
from fxtail.portfolio.dated import netted
from fxtail.portfolio.scenarios import Gains

_SLICES = 100


@dataclass(frozen=True)
class Paths:
    """The gains of each quoted currency, on the days on which anything falls due in it."""

    days: Mapping[str, Ints]
    gains: Mapping[str, Gains]
    count: int

    def on(self, code: str, days: Ints | int) -> Gains:
        """Return a currency's gains after `days` quotes, as [day, path], or [path] for one day."""
        return self.gains[code][np.searchsorted(self.days[code], days)]

    def shortfalls(self, rows: pd.DataFrame, by: str) -> tuple[list[str], Floats]:
        """Return the sorted values of column `by`, and their losses in home money as [group, path]."""
        names = pd.Index(sorted(set(rows[by])))
        losses = np.zeros((len(names), self.count))
        net = netted(rows.assign(group=rows[by]), ["follows", "group", "day"]).reset_index()
        for code, flows in net[net["follows"].isin(self.gains)].groupby("follows"):
            groups, row = np.unique(
                names.get_indexer(pd.Index(flows["group"])), return_inverse=True
            )
            column, gains = (
                np.searchsorted(self.days[str(code)], flows["day"]),
                self.gains[str(code)],
            )
            values = sparse.csr_array((flows["value"], (row, column)), (len(groups), len(gains)))
            losses[groups] -= values @ gains
        return list(names), losses

    def unit_losses(self, rows: pd.DataFrame, weights: Floats, choice: Ints) -> Floats:
        """Return each flow's loss per unit of value, averaged over the paths.

        `weights` is [row, path], and `choice` gives the row of weights that each flow uses.
        """
        losses, means = np.zeros(len(rows)), sparse.csr_array(weights)
        for code, at in rows.groupby("follows").indices.items():
            if code in self.gains:
                used, row = np.unique(choice[at], return_inverse=True)
                column = np.searchsorted(self.days[str(code)], rows["day"].to_numpy()[at])
                losses[at] = -(means[used] @ self.gains[str(code)].T)[row, column]
        return losses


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
    total = paths.shortfalls(rows.assign(all=""), "all")[1]
    losses, book = (
        np.vstack([total, by_book]),
        1 + pd.Index(names).get_indexer(pd.Index(rows["book"])),
    )
    value, by_books = rows["value"].to_numpy(), rows.groupby("book")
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
        expected_loss=mean * value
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
            es_contribution=value * paths.unit_losses(rows, tails[:1] * total.any(), 0 * book),
            book_es_contribution=value * paths.unit_losses(rows, tails, book),
        )
        summed = shares.groupby(["book", "currency", "month"], as_index=False).sum()
        contributions.append(summed.assign(confidence=confidence))
    risk, middles = pd.concat(risks, ignore_index=True), strata(_SLICES)
    return Measured(
        risk[risk["is_total"] | (names != [""])],
        pd.concat(contributions, ignore_index=True),
        pd.DataFrame({"probability": middles, "loss": np.quantile(total[0], middles)}),
    )
