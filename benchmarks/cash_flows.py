"""Cash flow at risk: its record on fixed ladders, and crosses against their own model."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import numpy as np
import pandas as pd

from benchmarks.calibration import FITTED_BEFORE
from benchmarks.output import show
from benchmarks.workspace import Workspace
from fxtail.arrays import Floats
from fxtail.conventions import CASH_FLOW_CONFIDENCE, SIGNS
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.outlook import Workings
from fxtail.portfolio.assessment import Request, assess_portfolio
from fxtail.portfolio.panels import Panel
from fxtail.quotes.history import History

_RUNGS = 21 * np.arange(1, 12)
_LADDERS = {
    "Euro exporter": ("EUR", "USD GBP JPY PLN TRY ZAR", ""),
    "Euro importer": ("EUR", "", "USD CHF JPY KRW CZK"),
    "Dollar exporter": ("USD", "EUR CAD AUD KRW TRY ZAR", ""),
    "Sterling trader": ("GBP", "USD SEK ZAR", "EUR JPY HKD"),
    "Turkish importer": ("TRY", "", "USD EUR"),
}
"""The home currency, and those in which equal values come in and go out on each rung."""
_CROSSED = ("USD", "EUR", "CHF", "DKK", "GBP", "JPY", "HKD", "TRY", "CZK", "ZAR")
_CROSS_DAYS = 8


def _cross(histories: Mapping[str, History], home: str, code: str) -> History:
    return Panel("ecb", "USD", histories, np.datetime64("NaT")).cross(home, code)


def _ladder(
    histories: Mapping[str, History], fitted: Mapping[str, Floats], name: str, start: np.datetime64
) -> dict[str, object]:
    """`fitted` are the dollar rates' daily GARCH forecasts, of which none after the start is read."""
    home, received, paid = _LADDERS[name]
    due, flows, loss = np.busday_offset(start, _RUNGS), [], 0.0
    for sign, codes in zip(SIGNS, (received, paid), strict=True):
        for code in codes.split():
            cross = _cross(histories, home, code)
            now, *later = cross.rates[np.searchsorted(cross.dates, [start, *due], "right") - 1]
            loss += sign * (1 - now / np.array(later)).sum()
            flows += [("", code, sign * now / cross.unit_factor, day) for day in due]
    needed = {home, *received.split(), *paid.split()} - {"USD"}
    seen = {code: histories[code].until(pd.Timestamp(start).date()) for code in needed}
    rows = pd.DataFrame(flows, columns=["book", "currency", "amount", "due"])
    request = Request(home, "USD", [1], [CASH_FLOW_CONFIDENCE], paths=4000, backtest_days=0)
    workings = {code: Workings(garch_sigma=sigma) for code, sigma in fitted.items()}
    cash_flows = assess_portfolio(rows, seen, request, workings).cash_flows
    assert cash_flows is not None
    total = cash_flows.risk.iloc[0]
    figures = {name: total[name] / len(flows) for name in ("cfar", "es", "expected_loss")}
    return {"ladder": name, "start": start, "end": due[-1], "loss": loss / len(flows), **figures}


def _ladders(space: Workspace) -> Iterator[dict[str, object]]:
    histories = space.live("ecb")
    days, fitted = histories["EUR"].dates, {}
    for code in _LADDERS["Dollar exporter"][1].split():
        next(
            Ensemble().outlooks(histories[code], np.array([len(days) - 1]), workings := Workings())
        )
        fitted[code] = workings.garch_sigma
    starts = days[500 : len(days) - _RUNGS[-1] : 63]
    with ThreadPoolExecutor(2) as pool:
        cases = [(name, start) for name in _LADDERS for start in starts]
        rows = pd.DataFrame(pool.map(lambda case: _ladder(histories, fitted, *case), cases))
    for name, ladder_rows in rows.groupby("ladder", sort=False):
        spans = {
            "before": ladder_rows["end"] < FITTED_BEFORE,
            "from": ladder_rows["start"] >= FITTED_BEFORE,
        }
        for years, is_in in spans.items():
            in_span = ladder_rows[is_in]
            beyond = in_span[in_span["loss"] > in_span["cfar"]]
            yield {
                "Ladder": f"{name}, {years} 2012",
                "Starts": len(in_span),
                "Breaches": len(beyond),
                "Expected": f"{len(in_span) * (1 - CASH_FLOW_CONFIDENCE):.1f}",
                "Mean CFaR": f"{in_span['cfar'].mean():.1%}",
                "Loss over ES": f"{(beyond['loss'] / beyond['es']).mean():.2f}"
                if len(beyond)
                else "",
                "Mean loss, forecast": f"{in_span['expected_loss'].mean():.1%}",
                "Mean loss, real": f"{in_span['loss'].mean():.1%}",
            }


def _gaps(histories: Mapping[str, History], home: str, code: str) -> Floats:
    """A single position's one-day 99% VaR over its cross's own, less 1, on both sides."""
    cross, gaps = _cross(histories, home, code), []
    cross_var = Ensemble().forecast(cross, cross.first_forecast, np.array([0.99]), Workings()).var
    days = np.random.default_rng(list(map(ord, home + code))).integers(
        len(cross_var), size=_CROSS_DAYS
    )
    for day in days:
        at = cross.first_forecast + day
        seen = {c: histories[c].until(cross.dates[at].item()) for c in {home, code} - {"USD"}}
        amounts = np.array(SIGNS) * cross.rates[at] / cross.unit_factor
        rows = pd.DataFrame({"book": ["held", "owed"], "currency": code, "amount": amounts})
        risk = assess_portfolio(rows, seen, Request(home, "USD", [1], [0.99], backtest_days=0)).risk
        expected = -np.array(SIGNS) * np.expm1(-np.array(SIGNS) * cross_var[day, :, 0] / 100)
        gaps.append(risk["var"].to_numpy()[1:] / expected - 1)
    return np.abs(gaps)


def _crosses(space: Workspace) -> Iterator[dict[str, object]]:
    histories = space.live("ecb")
    pairs = [pair for pair in permutations(_CROSSED, 2) if pair[0] != "USD"]
    with ThreadPoolExecutor(2) as pool:
        gaps = np.ravel(list(pool.map(lambda pair: _gaps(histories, *pair), pairs)))
    yield {
        "Pairs": len(pairs),
        "Days and sides": len(gaps),
        "Median gap": f"{np.median(gaps):.1%}",
        "Largest": f"{gaps.max():.1%}",
    }


def measure(space: Workspace) -> None:
    show("One position against its cross's own one-day 99% VaR", _crosses(space))
    show(
        "Eleven monthly flows, started each quarter, as shares of their gross value",
        _ladders(space),
    )
