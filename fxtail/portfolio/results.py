"""What an assessment of a portfolio asks, and what it finds."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from fxtail.portfolio.hedges import LossesByCurrency


@dataclass(frozen=True)
class Request:
    """The settings of an assessment. `horizons`, `backtest_days` and `window` count quotes."""

    home: str
    base: str
    horizons: Sequence[int] = (1, 10)
    confidences: Sequence[float] = (0.95, 0.975, 0.99)
    shocks: Sequence[str] = ()
    paths: int = 10_000
    backtest_days: int = 1000
    window: int = 1000
    budget_rates: Sequence[str] = ()
    threads: int = 1


@dataclass(frozen=True)
class CashFlowRisk:
    """The risk of the dated flows: the frames of `measure_flows` and of `against_budgets`."""

    risk: pd.DataFrame
    contributions: pd.DataFrame
    distribution: pd.DataFrame
    budgets: pd.DataFrame
    by_currency: LossesByCurrency


@dataclass(frozen=True)
class PortfolioRisk:
    """All the results of an assessment, with values and losses in home money."""

    as_of: date
    positions: pd.DataFrame
    """Every position. `reason` says why one could not be measured."""
    risk: pd.DataFrame
    contributions: pd.DataFrame
    stress: pd.DataFrame
    backtests: pd.DataFrame
    series: pd.DataFrame
    """The stored series that each currency's rate was made from."""
    one_day: LossesByCurrency
    cash_flows: CashFlowRisk | None
    """None if nothing has a date."""

    @property
    def left_out(self) -> dict[str, str]:
        """Why each currency that could not be measured was left out."""
        missing = self.positions.dropna(subset="reason")
        return dict(zip(missing["currency"], missing["reason"], strict=True))
