"""Find the stored day that a portfolio's changes are explained from."""

from datetime import date, timedelta

from fxtail.checks.results import watched_name
from fxtail.errors import InputError
from fxtail.portfolio.items import currencies_of
from fxtail.portfolio.results import EarlierDay
from schemas.settings import Settings
from tasks.portfolio.loading import LoadedPortfolio
from tasks.portfolio.sources import market_for, remember_fits
from warehouse.statements import Database


def earlier_day(db: Database, portfolio: LoadedPortfolio, settings: Settings) -> EarlierDay | None:
    """Return the last stored assessment by the settings' `since`, or else before today's."""
    since, market = settings.portfolio.since, portfolio.market
    today = date.fromisoformat(str(market.as_of))
    last = (today.replace(day=1) if since == "month-end" else today) - timedelta(days=1)
    last = min(since, last) if isinstance(since, date) else last
    days = db.records("portfolio.earlier_days", home=market.home, as_of=last)
    name = watched_name(portfolio.name)
    if not (day := next((day for day in days if watched_name(day["portfolio"]) == name), None)):
        return None
    items = db.frame("portfolio.items", home=market.home, **day)
    items = items.astype({"due": "datetime64[s]", "fixing": "datetime64[s]"})
    figures = dict(db.run("portfolio.headline_figures", home=market.home, **day).fetchall())
    own_market = None
    if not (codes := currencies_of(items)) <= {market.home, *currencies_of(portfolio.items)}:
        try:
            own_market = market_for(db, sorted(codes), settings, market.home)
        except InputError:  # the change that is due to those currencies then counts as volatility
            return EarlierDay(day["as_of"], items, figures)
        remember_fits(db, own_market, settings.window)
    return EarlierDay(day["as_of"], items, figures, own_market)
