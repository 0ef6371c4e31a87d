"""Read a file of positions, with the warehouse's help."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fxtail.alerts.money import Following, Holdings
from fxtail.errors import InputError, listed
from fxtail.portfolio.market import Route
from fxtail.reading.positions import Positions, read_positions
from schemas.settings import Settings
from tasks.portfolio.sources import last_market_for, market_for, where_to_find
from warehouse.quotes import histories
from warehouse.statements import Database
from warehouse.summaries import last_quote_day


def load_positions(db: Database, path: Path, settings: Settings) -> Positions:
    """With each amount in its own currency, under today's code."""
    today = last_quote_day(db, settings.as_of)
    positions = read_positions(path, options=settings.portfolio, today=today).in_current_codes()
    if not (money := positions.valued_in):
        return positions
    codes = sorted(set(positions.rows["currency"]))
    market = market_for(db, codes, settings, money)
    rates = {code: market.rate(code) for code in codes}
    if lacking := [code for code in codes if np.isnan(rates[code])]:
        raise InputError(
            f"{path}: Its amounts are in {money}, and there is no rate for {listed(lacking)}. "
            + where_to_find(db, lacking[0], market, settings.as_of)
        )
    return replace(positions.scaled(rates), valued_in=None)


def holdings_of(db: Database, path: Path, positions: Positions, settings: Settings) -> Holdings:
    nets = positions.rows.groupby("currency")["amount"].sum()
    amounts = {str(code): float(amount) for code, amount in nets.items()}
    market = last_market_for(db, amounts, settings)
    lead, codes = market.lead, {*amounts, market.home}
    followed = set(map(market.followed, codes))
    routes = {code: market.route(code) for code in followed - {market.pivot}}
    crosses = {
        code: route.history
        for code, route in routes.items()
        if isinstance(route, Route)
        and any(key[:2] != (lead.source, lead.base) for key, *_ in route.legs)
    }
    follows = {
        code: Following(market.followed(code), market.parity(code))
        for code in codes & set(market.stand_ins)
    }
    series = histories(db, currencies=sorted(followed))
    return Holdings(
        path.stem, market.home, amounts, (lead.source, lead.base), series, crosses, follows
    )
