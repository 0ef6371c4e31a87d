"""Read a file of positions, and build the one market that they are valued in."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fxtail.alerts.money import Following, Holdings
from fxtail.errors import InputError, listed
from fxtail.portfolio.market import Market, Route
from fxtail.reading.positions import Positions, read_positions
from schemas.settings import Settings
from tasks.portfolio.sources import last_market_for, market_for, where_to_find
from warehouse.quotes import histories
from warehouse.statements import Database
from warehouse.summaries import last_quote_day


@dataclass(frozen=True)
class LoadedPortfolio:
    path: Path
    positions: Positions
    """With each amount in its own currency, under today's code."""
    market: Market
    obstacle: InputError | None = None
    """Why it cannot be assessed. The market is then that of the home currency's last quote."""


def read_file(db: Database, path: Path, settings: Settings) -> Positions:
    """The positions under today's codes, as of the last stored quote."""
    today = last_quote_day(db, settings.as_of)
    return read_positions(path, options=settings.portfolio, today=today).in_current_codes()


def in_market(
    db: Database, path: Path, positions: Positions, settings: Settings
) -> LoadedPortfolio:
    """Build the market. Amounts that are values in one currency are converted at its rates."""
    money, obstacle = positions.valued_in, None
    codes = sorted({*positions.rows["currency"], *filter(None, [money])})
    try:
        market = market_for(db, codes, settings, settings.portfolio.home)
    except InputError as error:
        market, obstacle = last_market_for(db, codes, settings, error), error
    if money:
        if lacking := [code for code in codes if np.isnan(market.rate(code))]:
            raise InputError(
                f"{path}: Its amounts are in {money}, and there is no rate for {listed(lacking)}. "
                + where_to_find(db, lacking[0], market, settings.as_of)
            )
        rates = {code: market.rate(code) / market.rate(money) for code in codes}
        positions = replace(positions.scaled(rates), valued_in=None)
    return LoadedPortfolio(path, positions, market, obstacle)


def holdings_of(db: Database, portfolio: LoadedPortfolio) -> Holdings:
    """The net amounts and their series, from which alerts put a day's move into money."""
    nets, market = portfolio.positions.rows.groupby("currency")["amount"].sum(), portfolio.market
    amounts = {str(code): float(amount) for code, amount in nets.items()}
    lead, codes = (market.lead.source, market.lead.base), {*amounts, market.home}
    followed = set(map(market.followed, codes))
    routes = {code: market.route(code) for code in followed - {market.pivot}}
    crosses = {
        code: route.history
        for code, route in routes.items()
        if isinstance(route, Route) and any(key[:2] != lead for key, *_ in route.legs)
    }
    follows = {
        code: Following(market.followed(code), market.parity(code))
        for code in codes & set(market.stand_ins)
    }
    series = histories(db, currencies=sorted(followed))
    return Holdings(portfolio.path.stem, market.home, amounts, lead, series, crosses, follows)
