"""Rates against any base, through whatever pairs one publisher quoted on the same day."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.quotes.bases import default_bases
from fxtail.quotes.currencies import SUCCESSORS, Pair, current_code, unit_size


class RateTable:
    """A publisher's pairs on a common axis of dates."""

    def __init__(self, observations: pd.DataFrame) -> None:
        day, self.dates = pd.factorize(observations["quote_date"].to_numpy(), sort=True)
        rates = observations["rate"].to_numpy()
        self._rates: dict[Pair, Floats] = {}
        groups = observations.groupby(["base", "currency"], observed=True).indices
        for pair, rows in sorted(groups.items()):
            assert isinstance(pair, tuple)
            self._rates[Pair(*pair)] = column = np.full(len(self.dates), np.nan)
            column[day[rows]] = rates[rows]

    def _routes(self, base: str) -> Iterator[tuple[str, Floats, bool]]:
        """Yield (currency, rates, is_cross) against `base`, for direct pairs and then longer routes.

        Each day uses its shortest route, so a currency may come several times, with NaN on the days
        of its other routes.
        """
        ones = np.ones(len(self.dates))
        is_known = {base: ones > 0}
        # Numerator and denominator stay apart, so that a cross is one exact division.
        frontier, is_cross = {base: (ones, ones)}, False
        while frontier:
            reached: dict[str, tuple[Floats, Floats]] = {}
            for pair, rate in self._rates.items():
                for start, end, up, down in ((*pair, rate, ones), (*pair[::-1], ones, rate)):
                    if start not in frontier:
                        continue
                    top, bottom = frontier[start][0] * up, frontier[start][1] * down
                    known = is_known.setdefault(end, ones < 0)
                    is_new = ~np.isnan(top / bottom) & ~known
                    if is_new.any():
                        known |= is_new
                        kept = reached.setdefault(end, (ones * np.nan, ones * np.nan))
                        kept[0][is_new], kept[1][is_new] = top[is_new], bottom[is_new]
            for code, (top, bottom) in reached.items():
                yield code, top / bottom, is_cross
            frontier, is_cross = reached, True

    def against(self, base: str) -> dict[str, pd.DataFrame]:
        """Return each currency's rates per one `base`, keyed by the currency's current code.

        The columns are quote_date, rate, is_cross and unit. `unit` is the factor that converts a
        rate quoted under a retired code to the current codes, and is otherwise 1.
        """
        old_bases = [old for old, (new, _) in SUCCESSORS.items() if new == base]
        routes = [(code, *route) for code in [base, *old_bases] for route in self._routes(code)]
        columns: dict[str, Floats] = {}
        # Where an old and a new code are both quoted, the new one is written last and wins.
        for base_code, code, rate, is_cross in sorted(routes, key=_age, reverse=True):
            if current_code(code) != base:
                table = columns.setdefault(current_code(code), np.full((3, len(rate)), np.nan))
                has_rate = ~np.isnan(rate)
                table[0, has_rate] = rate[has_rate]
                table[1, has_rate] = unit_size(code) / unit_size(base_code)
                table[2, has_rate] = is_cross
        return {code: self._frame(table) for code, table in sorted(columns.items())}

    def _frame(self, table: Floats) -> pd.DataFrame:
        has_rate = ~np.isnan(table[0])
        rate, unit, is_cross = table[:, has_rate]
        return pd.DataFrame(
            {
                "quote_date": self.dates[has_rate],
                "rate": rate,
                "unit": unit,
                "is_cross": is_cross > 0,
            }
        )

    def default_bases(self) -> list[str]:
        return default_bases(self._rates)


def _age(route: tuple[str, str, Floats, bool]) -> tuple[float, int]:
    """Return a sort key that is larger for a route under older codes.

    Retired codes are counted too, as one can be retired with no change of unit, as ANG was.
    """
    base, code = route[:2]
    return 1 / (unit_size(base) * unit_size(code)), (base in SUCCESSORS) + (code in SUCCESSORS)
