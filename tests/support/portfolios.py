import functools

import numpy as np
import pandas as pd

from fxtail.models.ensemble.model import Ensemble
from fxtail.models.horizons import simulate_horizons
from fxtail.models.outlook import Workings
from fxtail.portfolio.assessment import Request, assess_on
from fxtail.portfolio.deals import items_of
from fxtail.portfolio.market import Market
from fxtail.portfolio.panels import Panel
from fxtail.portfolio.stand_ins import parse_stand_ins
from fxtail.reading.positions import read_positions
from tests.support.reading import written
from tests.support.series import as_history, ecb_rates

TODAY = np.datetime64("2025-12-31")


def panel(source="ecb", base="USD", **rates):
    histories = {code: as_history(one) for code, one in rates.items()}
    return Panel(source, base, histories, max(one.dates[-1] for one in histories.values()))


def per_dollar(*codes, since="2017", until="2025"):
    return {code: ecb_rates(f"USD{code}")[since:until] for code in codes}


@functools.cache
def ecb():
    return panel(**per_dollar("EUR", "DKK", "ZAR", "TRY", "JPY", "HKD", "CNY"))


def in_quotes(days):
    return np.busday_offset(TODAY, days)


def assessed(*flows, home="USD", panels=None, pegs=(), proxies=(), **options):
    """A flow is a currency, an amount and a due date, perhaps after a book."""
    rows = [("", *one)[-4:] for one in flows]
    frame = pd.DataFrame(rows, columns=["book", "currency", "amount", "due"])
    market = Market(panels or [ecb()], home, parse_stand_ins(pegs, proxies))
    request = Request(home, "USD", **{"backtest_days": 0, "horizons": [1]} | options)
    return assess_on(market, frame.astype({"due": "datetime64[s]"}), request)


def cfar(result, column="cfar", confidence=0.95):
    return result.cash_flows.risk.query("is_total and confidence == @confidence")[column].item()


def var(result, column="var", days=1):
    chosen = "is_total and confidence == 0.99 and horizon_days == @days"
    return result.risk.query(chosen)[column].item()


def own_var(history, days, p):
    """By horizon and side, from the series' own model, as a run stores it."""
    outlook = next(Ensemble().outlooks(history, np.array([len(history) - 1]), Workings()))
    found = simulate_horizons(outlook, days, np.array([p]), 20_000)
    return {horizon: one.var[:, 0] for horizon, one in found.items()}


def in_money(log_pct, value):
    return -value * np.expm1(-np.sign(value) * log_pct / 100)


def items(text, market):
    """The items of a small file, with " / " for a line break."""
    read = read_positions(written(text), today=TODAY.item())
    return items_of(read.entries.assign(file="file.csv"), market)


def of_file(text, home="EUR", panels=None, earlier=None, **options):
    market = Market(panels or [ecb()], home)
    request = Request(home, "USD", **{"backtest_days": 0, "horizons": [1]} | options)
    return assess_on(market, items(text, market), request, earlier=earlier)


def spot(code, per="EUR"):
    return Market([ecb()], per).rate(code)
