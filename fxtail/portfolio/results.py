"""What an assessment of a portfolio asks, and what it finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from fxtail.portfolio.hedges import LossesByCurrency
from fxtail.portfolio.market import Market
from fxtail.portfolio.policy import Policy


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
    forward_rates: Sequence[str] = ()
    interest: Sequence[str] = ()
    policy: Policy = field(default_factory=Policy)
    cfar_limit: float | None = None
    wants_plan: bool = False
    notes: Sequence[str] = ()
    """What every total should say, such as the products that were left out."""


@dataclass(frozen=True)
class EarlierDay:
    """A stored assessment to compare with."""

    as_of: date
    items: pd.DataFrame
    figures: Mapping[str, float]
    """Its one-day VaR and any cash flow at risk, as "var" and "cfar"."""
    market: Market | None = None
    """Today's market in its currencies, if it had any that today's items lack."""


@dataclass(frozen=True)
class HedgePlan:
    trades: pd.DataFrame
    steps: pd.DataFrame
    """The risk and the cost today, with the plan, and with shares of what is open hedged."""

    @property
    def sentence(self) -> str:
        return str(self.steps["reason"].dropna().item())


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
    home: str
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
    items: pd.DataFrame
    deals: pd.DataFrame
    entities: pd.DataFrame
    hedge_ratios: pd.DataFrame
    policy_checks: pd.DataFrame
    plan: HedgePlan | None
    changes: pd.DataFrame

    @property
    def left_out(self) -> dict[str, str]:
        """Why each currency that could not be measured was left out."""
        missing = self.positions.dropna(subset="reason")
        return dict(zip(missing["lacking"], missing["obstacle"], strict=True))
