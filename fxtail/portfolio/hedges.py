"""What selling or buying a share of a currency forward would do to the risk."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.errors import InputError
from fxtail.portfolio.book import tail_of
from fxtail.quotes.currencies import parse_code

_HEDGE = r"([A-Za-z]{3})\s*[=:]?\s*(\d+(?:\.\d+)?)\s*%"


def parse_hedges(texts: Sequence[str]) -> dict[str, float]:
    """Parse texts such as "TRY 50%, BRL 100%" into each currency's hedged share, from 0 to 1."""
    legs = [re.fullmatch(_HEDGE, leg.strip()) for text in texts for leg in text.split(",")]
    shares = {parse_code(leg[1]): float(leg[2]) / 100 for leg in legs if leg}
    if len(shares) < len(legs) or max(shares.values(), default=0) > 1:
        raise InputError(
            f"{', '.join(texts)!r} is not a hedge. Give each currency once, with a share of up to "
            '100%, as in "TRY 50%, BRL 100%".'
        )
    return shares


@dataclass(frozen=True)
class LossesByCurrency:
    """Each currency's simulated losses, from which the effect of a hedge is worked out."""

    currencies: list[str]
    losses: Floats
    """[currency, path], in home money."""

    def risk(self, hedged: Mapping[str, float], confidence: float) -> tuple[float, float, float]:
        """Return the total's VaR, ES and mean loss, with the given share of each currency hedged."""
        total = np.array([1 - hedged.get(code, 0.0) for code in self.currencies]) @ self.losses
        quantile, tail = tail_of(total, 1 - confidence)
        return quantile, float(tail @ total), float(total.mean())

    def best_hedges(self, confidence: float, most: int = 3) -> pd.DataFrame:
        """Return the currencies whose full hedge, alone, cuts ES most, as currency, es and cut.

        A currency that offsets others is left out, since hedging it would raise ES.
        """
        before = self.risk({}, confidence)[1]
        after = np.array([self.risk({code: 1.0}, confidence)[1] for code in self.currencies])
        table = pd.DataFrame({"currency": self.currencies, "es": after, "cut": before - after})
        return table[table["cut"] > 1e-9 * abs(before)].nlargest(most, "cut")
