"""Choose which of the warehouse's sources a portfolio draws on, and in what order."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np

from fxtail.conventions import SeriesKey
from fxtail.errors import InputError
from fxtail.models.outlook import Workings
from fxtail.portfolio.market import ANCHORS, Market, Route
from fxtail.portfolio.panels import Panel
from fxtail.portfolio.stand_ins import parse_stand_ins
from fxtail.sources.names import is_file_source
from fxtail.sources.publishers import sources_quoting
from schemas.settings import Portfolio, Settings
from warehouse.following import followed_scope
from warehouse.quotes import histories
from warehouse.results import coverage
from warehouse.statements import Database
from warehouse.stored_series import remembered_workings
from warehouse.summaries import Scope, series_in


@dataclass(frozen=True)
class _StoredPanel:
    source: str
    base: str
    currencies: list[str]
    last_date: date

    def count(self, wanted: set[str]) -> int:
        return len(wanted & {*self.currencies, self.base})


def _named_sources(options: Portfolio) -> list[str]:
    given = options.sources or filter(None, [options.source])
    return [
        str(Scope.named(name.strip(), None).source) for text in given for name in text.split(",")
    ]


def _stored(db: Database, as_of: date | None) -> list[_StoredPanel]:
    return [_StoredPanel(**row) for row in db.records("portfolio.panels", as_of=as_of or date.max)]


def _in_order(
    db: Database, wanted: set[str], settings: Settings
) -> tuple[list[_StoredPanel], date]:
    """The sources in order of preference, and the latest day among those that count.

    Unless the user gives the order, a source with every currency leads; or else the fullest of the
    freshest. An experiment only fills in what the followed series lack.
    """
    options, named = settings.portfolio, _named_sources(settings.portfolio)
    scopes = [Scope(source, options.base) for source in named] or [Scope(base=options.base)]
    allowed = {key[:2] for scope in scopes for key in series_in(db, scope)}
    stored = [
        panel for panel in _stored(db, settings.as_of) if (panel.source, panel.base) in allowed
    ]
    if not stored:
        raise InputError(
            f"The portfolio's sources have no quotes by {settings.as_of}. Give a later --as-of."
        )
    followed = {
        key[:2] for scope in scopes for key in series_in(db, followed_scope(db, settings, scope))
    }
    useful = [panel for panel in stored if wanted & set(panel.currencies)] or stored
    useful = [panel for panel in useful if (panel.source, panel.base) in followed] or useful
    whole = [] if named else [panel for panel in useful if panel.count(wanted) == len(wanted)]
    latest = max(panel.last_date for panel in whole or useful)

    def preference(panel: _StoredPanel) -> tuple[object, ...]:
        place = named.index(panel.source) if named else np.busday_count(panel.last_date, latest) > 1
        is_experiment = (panel.source, panel.base) not in followed
        fullness = (-panel.count(wanted), latest - panel.last_date, is_file_source(panel.source))
        order = (place, is_experiment) if named else (is_experiment, place)
        return *order, *fullness, panel.base != "USD", -len(panel.currencies)

    return sorted(stored, key=preference), latest


def _panel(db: Database, panel: _StoredPanel, codes: set[str], as_of: date) -> Panel | None:
    series = histories(db, as_of, Scope(panel.source, panel.base), sorted(codes))
    ends = [history.dates[-1] for history in series.values()]
    last_date = (
        np.datetime64(panel.last_date) if panel.last_date <= as_of else max(ends, default=None)
    )
    by_code = {key.currency: history for key, history in series.items()}
    return None if last_date is None else Panel(panel.source, panel.base, by_code, last_date)


def market_for(
    db: Database, currencies: Collection[str], settings: Settings, home: str | None
) -> Market:
    """The market of those currencies, as of the latest quote of any source that it uses."""
    stand_ins = parse_stand_ins(settings.portfolio.pegs, settings.portfolio.proxies)
    given = {*currencies, *filter(None, [home])}
    wanted = {stand_ins[code].anchor if code in stand_ins else code for code in given}
    stored, latest = _in_order(db, wanted, settings)
    codes = {*given, *wanted, *ANCHORS, *(panel.base for panel in stored)}

    def market_on(day: date) -> Market:
        panels = list(filter(None, (_panel(db, panel, codes, day) for panel in stored)))
        return Market(panels, home or stored[0].base, stand_ins, np.datetime64(day))

    market = market_on(latest)
    routes = [market.route(code) for code in wanted - {market.pivot}]
    used = {market.lead.source, *(route.source for route in routes if isinstance(route, Route))}
    reached = max(panel.last_date for panel in stored if panel.source in used)
    return market if reached >= latest else market_on(reached)


def last_market_for(
    db: Database, codes: Collection[str], settings: Settings, obstacle: InputError
) -> Market:
    """The market on the day of the home currency's last quote, which still values a day's move.

    `obstacle` is why there is none today. It is raised if there never was panel.
    """
    home = settings.portfolio.home
    stand_ins = parse_stand_ins(settings.portfolio.pegs, settings.portfolio.proxies)
    followed = stand_ins[home].anchor if home and home in stand_ins else home
    if not (followed and (series := histories(db, settings.as_of, currencies=[followed]))):
        raise obstacle
    last = max(history.dates[-1] for history in series.values()).item()
    return market_for(db, codes, settings.model_copy(update={"as_of": last}), home)


def remember_fits(db: Database, market: Market, window: int) -> None:
    """Give the market the stored fits of series against the home currency, to save refitting."""
    for panel in (panel for panel in market.panels if panel.base == market.pivot):
        series = {
            SeriesKey(panel.source, panel.base, c): history
            for c, history in panel.histories.items()
        }
        remembered = remembered_workings(db, series, coverage(db), window)
        for key, workings in remembered.items():
            panel.workings.setdefault(key.currency, Workings()).garch_sigma = workings.garch_sigma


def where_to_find(db: Database, code: str, market: Market, as_of: date | None) -> str:
    """A sentence on how to get rates for a currency that could not be measured."""
    code, tried = (
        market.followed(code),
        {panel.source for panel in market.panels if panel.has(code)},
    )
    loaded = sorted({panel.source for panel in _stored(db, as_of) if panel.count({code})} - tried)
    otherwise = "name a currency that it follows, with --peg or --proxy"
    if loaded:
        return f"The source {loaded[0]} has it: add --source {loaded[0]}."
    if stale := [
        panel for panel in market.panels if panel.has(code) and panel.is_behind(market.as_of)
    ]:
        return f"Load newer quotes of {stale[0].source}, or {otherwise}."
    if others := [source for source in sources_quoting(code) if source not in tried]:
        verb = "has" if len(others) == 1 else "have"
        return f"{' and '.join(others)} {verb} it: run `fxtail run {others[0]}`, or {otherwise}."
    remedy = f"check the code, load a file of its rates, or {otherwise}"
    return f"No source is known to have more: {remedy}."
