"""Read a portfolio's files, and build the one market that they are valued in."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fxtail.alerts.money import Following, Holdings
from fxtail.conventions import OPTIONS
from fxtail.errors import InputError, listed, unknown_name
from fxtail.portfolio.deals import items_of
from fxtail.portfolio.items import legs_of
from fxtail.portfolio.market import Market, Route
from fxtail.reading.notes import note
from fxtail.reading.positions import Positions
from fxtail.reading.positions.doubts import PositionDoubt, gross_amounts
from fxtail.reading.positions.result import book_keys
from fxtail.reading.positions.several import PositionsFile, read_several
from schemas.settings import PortfolioFile, Settings
from tasks.portfolio.sources import last_market_for, market_for, where_to_find
from warehouse.quotes import histories
from warehouse.statements import Database
from warehouse.summaries import last_quote_day


@dataclass(frozen=True)
class LoadedPortfolio:
    files: Sequence[PositionsFile]
    """With each amount in its own currency, under today's code."""
    items: pd.DataFrame
    market: Market
    obstacle: InputError | None = None
    """Why it cannot be assessed. The market is then that of the home currency's last quote."""

    @property
    def name(self) -> str:
        return self.files[0].path.stem

    @property
    def positions(self) -> dict[str, Positions]:
        """By the label of each file that has any."""
        return {file.label: file.positions for file in self.files if file.positions}


def read_files(
    db: Database, files: Sequence[PortfolioFile], settings: Settings
) -> list[PositionsFile]:
    """The files' positions, as of the last stored quote."""
    today = last_quote_day(db, settings.as_of)
    return read_several([(entry.file, entry) for entry in files], settings.portfolio, today)


def _in_own_currencies(
    db: Database, file: PositionsFile, market: Market, settings: Settings
) -> PositionsFile:
    """Convert amounts that are all values in one currency, at the market's rates."""
    if not (file.positions and (money := file.positions.valued_in)):
        return file
    codes = sorted({*file.positions.rows["currency"], money})
    if lacking := [code for code in codes if np.isnan(market.rate(code))]:
        raise InputError(
            f"{file.path}: Its amounts are in {money}, and there is no rate for {listed(lacking)}. "
            + where_to_find(db, lacking[0], market, settings.as_of)
        )
    rates = {code: market.rate(code) / market.rate(money) for code in codes}
    return replace(file, positions=replace(file.positions.scaled(rates), valued_in=None))


def _entries(files: Sequence[PositionsFile], by_book: Mapping[str, str]) -> pd.DataFrame:
    """Join the files' entries, with the settings' functional currencies where they state none."""
    entries = pd.concat(f.positions.entries.assign(file=f.label) for f in files if f.positions)
    books = book_keys(entries["book"])
    keys = dict(zip(by_book, book_keys(pd.Series(list(by_book), dtype="str")), strict=True))
    for book in (book for book in by_book if not (books == keys[book]).any()):
        raise unknown_name("book", book, sorted(set(entries["book"]) - {""}))
    codes = {keys[book]: code for book, code in by_book.items()}
    stated = books.map(lambda book: codes.get(book, ""))
    is_blank = (entries["functional"] == "").to_numpy()
    return entries.assign(functional=np.where(is_blank, stated, entries["functional"]))


def _doubting_entities(file: PositionsFile, entries: pd.DataFrame, home: str) -> PositionsFile:
    """Add a doubt if another file has subsidiaries, and this one has rows of no known entity."""
    is_stated, keys = entries["functional"] != "", book_keys(entries["book"])
    is_its = entries["file"] == file.label
    is_unknown = is_its & ~is_stated & ~keys.isin(set(keys[is_stated]) - {""})
    is_group = (is_stated & ~is_its & (entries["functional"] != home)).any()
    if not (file.positions and is_group and is_unknown.any()) or (is_its & is_stated).any():
        return file
    names = [repr(name) for name in entries.loc[is_unknown, "book"].unique() if name]
    books = f"{listed(names)} {'count' if names[1:] else 'counts'}" if names else "its rows count"
    reason = note(
        "no_entity",
        column=file.label,
        file=file.label,
        books=books,
        home=home,
        example=f"{entries.loc[is_unknown, 'book'].iloc[0]}={home}",
    )
    doubt = PositionDoubt("(entity)", reason, gross_amounts(entries[is_unknown]))
    return replace(file, positions=replace(file.positions, doubts=(*file.positions.doubts, doubt)))


def in_market(db: Database, files: Sequence[PositionsFile], settings: Settings) -> LoadedPortfolio:
    """Build the market, and the items in it."""
    by_book, obstacle = settings.portfolio.functional_currencies, None
    codes = set(by_book.values())
    for positions in filter(None, (file.positions for file in files)):
        codes |= {*positions.currencies, *filter(None, [positions.valued_in])}
    try:
        market = market_for(db, sorted(codes), settings, settings.portfolio.home)
    except InputError as error:
        market, obstacle = last_market_for(db, sorted(codes), settings, error), error
    files = [_in_own_currencies(db, file, market, settings) for file in files]
    entries = _entries(files, by_book)
    files = [_doubting_entities(file, entries, market.home) for file in files]
    return LoadedPortfolio(files, items_of(entries, market), market, obstacle)


def _net_amounts(portfolio: LoadedPortfolio) -> tuple[dict[str, float], Collection[str]]:
    """Return the net amounts without options, and the currencies that have options.

    A subsidiary that holds a currency is, by as much, short of the one that it counts in.
    """
    market = portfolio.market
    legs = legs_of(portfolio.items, market).reset_index(drop=True)
    is_option = legs["product"].isin(OPTIONS)
    firm = legs.assign(amount=legs["amount"].mask(is_option, 0.0))
    nets = firm.groupby("currency")["amount"].sum()
    for code, value in firm[~is_option].groupby("functional_currency")["value"].sum().items():
        if code != market.home and not np.isnan(rate := market.rate(str(code))):
            nets[str(code)] = round(nets.get(code, 0.0) - value * rate, 4)
    amounts = {str(code): float(amount) for code, amount in nets.items()}
    return amounts, set(legs.loc[is_option, "currency"]) - {market.home}


def holdings_of(db: Database, portfolio: LoadedPortfolio) -> Holdings:
    """The net amounts and their series, from which alerts put a day's move into money."""
    (amounts, with_options), market = _net_amounts(portfolio), portfolio.market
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
    name = portfolio.name
    return Holdings(name, market.home, amounts, lead, series, crosses, follows, with_options)
