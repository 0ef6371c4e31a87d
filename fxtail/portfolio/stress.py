"""Today's positions under the past's worst moves, under typed shocks, and if a peg breaks."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from fxtail.conventions import MAX_GAP_DAYS
from fxtail.errors import InputError
from fxtail.portfolio.book import Book
from fxtail.portfolio.market import ANCHORS, Market
from fxtail.quotes.currencies import parse_code
from fxtail.quotes.history import History
from fxtail.quotes.regimes import regimes

PEG_BREAK_PCT = 20.0
_WORST = 3
_SPANS = {"worst_day": 1, "worst_fortnight": 10}
_LEG = r"([A-Za-z]{3})\s*[=:]?\s*([-+]\d+(?:\.\d+)?)\s*%?"

Scenario = tuple[str, str, float, str | None]
"""Kind, name, loss in home money, and any caveat."""


def parse_shock(text: str) -> dict[str, float]:
    """Parse "TRY -30%, ZAR -10%" into each currency's change in value against home, in percent."""
    legs = [re.fullmatch(_LEG, leg.strip().replace("\u2212", "-")) for leg in text.split(",")]
    changes = {parse_code(leg[1]): float(leg[2]) for leg in legs if leg}
    if len(changes) < len(legs) or min(changes.values()) < -100:
        raise InputError(
            f'{text!r} is not a shock. Write each with its sign, as in "TRY -30%, ZAR -10%".'
        )
    return changes


def _historical(book: Book, market: Market) -> Iterator[Scenario]:
    histories = [history for code in book.quoted if (history := market.history(code))]
    dates = np.unique(np.concatenate([history.dates for history in histories]))
    levels = np.full((len(dates), len(histories)), np.nan)
    for column, history in enumerate(histories):
        last = np.searchsorted(history.dates, dates, side="right") - 1
        is_fresh = (last >= 0) & ((dates - history.dates[last]).astype(np.int64) <= MAX_GAP_DAYS)
        levels[is_fresh, column] = 100 * np.log(history.rates[last[is_fresh]])
    for kind, span in _SPANS.items():
        returns = book.spread(np.expm1((levels[:-span] - levels[span:]) / 100))
        losses = book.losses(returns)
        losses[(dates[span:] - dates[:-span]).astype(np.int64) > MAX_GAP_DAYS + 2 * span] = 0.0
        for _ in range(_WORST):
            if losses[worst := int(np.argmax(losses))] > 0:
                is_unquoted = np.isnan(returns[worst]) & (book.net_values != 0)
                unquoted = np.array(book.currencies)[is_unquoted]
                caveat = (
                    f"without {', '.join(unquoted)}, not quoted then" if len(unquoted) else None
                )
                name = f"{dates[worst]} to {dates[worst + span]}"
                yield kind, name, float(losses[worst]), caveat
                losses[max(worst - span + 1, 0) : worst + span] = 0.0


def _is_pegged(market: Market, code: str, anchor: str) -> bool:
    legs = {currency: market.history(currency) for currency in {code, anchor} - {market.pivot}}
    rates = pd.DataFrame(
        {
            currency: pd.Series(history.rates[-300:], history.dates[-300:])
            for currency, history in legs.items()
            if history
        }
    ).dropna()
    if rates.empty or len(rates.columns) < len(legs):
        return False
    rates[market.pivot] = 1.0
    cross = History(rates.index.to_numpy(), (rates[code] / rates[anchor]).to_numpy())
    return bool(regimes(cross)[-1] == "pegged")


def _peg_words(code: str, market: Market) -> str | None:
    """Return a caveat if the currency is pegged, whether by the user's word or by its quotes."""
    followed, home = market.followed(code), market.stand_ins.get(market.home)
    if followed == market.pivot and followed == code and home:
        return f"{home.words(market.parity(market.home))}, so VaR has nothing for a break"
    if (stand_in := market.stand_ins.get(code)) and (stand_in.is_peg or followed == market.pivot):
        return f"{stand_in.words(market.parity(code))}, so VaR has nothing for a break"
    others = [] if followed in (market.lead.base, *ANCHORS) else [market.lead.base, *ANCHORS]
    for anchor in dict.fromkeys([market.pivot, *others]):
        if _is_pegged(market, followed, anchor):
            subject = code if followed == code else f"{code}'s proxy {followed}"
            return f"{subject} is pegged to {anchor}, so its VaR says little about a break"
    return None


def stress_tests(book: Book, market: Market, shocks: Sequence[str]) -> pd.DataFrame:
    """Return a row per scenario, with its kind, scenario name, loss in home money, and reason.

    The kinds are worst_day, worst_fortnight, shock and peg_break. `reason` is a caveat, if any.
    """
    rows = list(_historical(book, market)) if book.quoted else []
    net = dict(zip(book.currencies, book.net_values, strict=True))

    def loss_of(changes: Mapping[str, float]) -> float:
        return float(book.losses(np.array([[changes.get(code, 0.0) / 100 for code in net]]))[0])

    for shock in shocks:
        changes = parse_shock(shock)
        if market.home in changes:
            raise InputError(
                f"Shocks are against {market.home}, the home currency. Shock the others."
            )
        absent = [code for code in changes if not net.get(code)]
        loss = loss_of(changes)
        name = ", ".join(f"{code} {change:+g}%" for code, change in changes.items())
        rows.append(
            (
                "shock",
                name,
                loss,
                f"no measured position in {', '.join(absent)}" if absent else None,
            )
        )
    for code, value in net.items():
        if value and code != market.home and (caveat := _peg_words(code, market)):
            change = -np.sign(value) * PEG_BREAK_PCT
            rows.append(("peg_break", f"{code} {change:+g}%", loss_of({code: change}), caveat))
    table = pd.DataFrame(rows, columns=["kind", "scenario", "loss", "reason"])
    return table.astype({"loss": float}).drop_duplicates(["kind", "scenario"])
