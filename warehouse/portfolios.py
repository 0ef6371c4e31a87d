"""Read back a portfolio's stored days."""

from datetime import date
from typing import Any

from fxtail.checks.results import watched_name
from fxtail.portfolio.limits import CFAR, VAR
from fxtail.report.portfolio_day import PortfolioDay
from schemas.settings import Settings
from schemas.tables import PUBLISHED, Task
from warehouse.statements import Database

_VIEWS = [view.name for view in PUBLISHED if view.shows and view.shows.task == Task.PORTFOLIO]


def latest_days(db: Database, as_of: date | None, settings: Settings) -> list[dict[str, Any]]:
    """Return each portfolio's name, home and last stored day by `as_of`.

    The settings' own comes first, and then the newest. Dated exports of one file are one portfolio.
    """
    latest: dict[tuple[str, str], dict[str, Any]] = {}
    for day in db.records("portfolio.latest", as_of=as_of or date.max):
        latest.setdefault((watched_name(day["portfolio"]), day["home"]), day)
    name, home = watched_name(settings.portfolio.name or ""), settings.portfolio.home
    return [latest[key] for key in sorted(latest, key=lambda k: (k[0] != name, k != (name, home)))]


def portfolio_day(db: Database, portfolio: str, home: str, as_of: date) -> PortfolioDay:
    labels = {"portfolio": portfolio, "home": home, "as_of": as_of}
    views = {name: db.run("portfolio.day_of", {"view": name}, **labels).df() for name in _VIEWS}
    days = db.frame("portfolio.history", **labels)
    days = days[days["portfolio"].map(watched_name) == watched_name(portfolio)]
    days = days.drop_duplicates("as_of", keep="last")
    amounts = {measure: days[f"{measure}_limit"].iloc[-1] for measure in (CFAR, VAR)}
    limits = {measure: float(amount) for measure, amount in amounts.items() if amount > 0}
    return PortfolioDay(portfolio, home, as_of, views, limits, days)
