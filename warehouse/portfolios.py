"""Read back a portfolio's stored days."""

from datetime import date
from typing import Any

from fxtail.portfolio.limits import CFAR, VAR
from fxtail.report.portfolio_day import PortfolioDay
from schemas.tables import PUBLISHED, Task
from warehouse.statements import Database

_VIEWS = [view.name for view in PUBLISHED if view.shows and view.shows.task == Task.PORTFOLIO]


def latest_days(db: Database, as_of: date | None) -> list[dict[str, Any]]:
    """Return each portfolio's name, home and last stored day by `as_of`, the newest first."""
    return db.records("portfolio.latest", as_of=as_of or date.max)


def portfolio_day(db: Database, portfolio: str, home: str, as_of: date) -> PortfolioDay:
    labels = {"portfolio": portfolio, "home": home, "as_of": as_of}
    views = {name: db.run("portfolio.day_of", {"view": name}, **labels).df() for name in _VIEWS}
    (amounts,) = db.run("portfolio.limits_in_force", **labels).fetchall()
    limits = {measure: most for measure, most in zip((CFAR, VAR), amounts, strict=True) if most}
    return PortfolioDay(portfolio, home, as_of, views, limits)
