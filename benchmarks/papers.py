"""The five papers' tables, recomputed on H.10 and ECB rates. Their figures are in brackets."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import fxtail
from benchmarks.output import show
from benchmarks.workspace import Workspace
from fxtail.quotes.history import History

Rows = Iterator[dict[str, object]]
Panel = dict[str, History]


def _rates(history: History) -> "pd.Series[float]":
    return pd.Series(history.rates, pd.DatetimeIndex(history.dates))


def _moves(rates: "pd.Series[float]", first: str, last: str) -> "pd.Series[float]":
    return (100 * rates.dropna().map(np.log).diff()).loc[first:last].dropna()


def _zhao_wu(h10: Panel) -> Rows:
    """Tables 5 to 7. Their left tail is the dollar's fall."""
    printed = {
        "CNY": ("egarch", 0.194, 0.285, 4.38),
        "JPY": ("egarch", 1.202, 1.614, 3.29),
        "EUR": ("aparch", 1.221, 1.658, 4.01),
        "GBP": ("gjr", 1.201, 1.789, 3.28),
    }
    for code, (volatility, var, es, breaches) in printed.items():
        rates = _rates(h10[code]).loc["2005-01-03":"2015-05-29"]
        rolled = fxtail.roll_model(rates, f"arma-{volatility}-ged-gpd", [0.99], window=2300)
        year = rolled.query("side == 'appreciation' and as_of >= '2014-05-29'").dropna(
            subset="is_breach"
        )
        yield {
            "Per dollar": code,
            "Filter": volatility,
            "99% VaR": f"{year['var_log_pct'].iloc[0]:.3f} ({var})",
            "99% ES": f"{year['es_log_pct'].iloc[0]:.3f} ({es})",
            "Breaches in the next year": f"{year['is_breach'].sum()} of {len(year)} ({breaches} of 365)",
        }


def _korkmaz_aydin(ecb: Panel) -> Rows:
    """Tables 6 and 7, lira per dollar."""
    rates = _rates(ecb["TRY"]).loc[:"2003-03-31"]
    ewma, garch = (
        fxtail.roll_model(rates, name, [0.95, 0.99]).query("side == 'depreciation'")
        for name in ("riskmetrics", "constant-garch-normal-parametric")
    )
    for confidence, printed in {0.95: (1.76, 0.72, 0.656), 0.99: (0.42, 0.24, 0.65)}.items():
        by_ewma, by_garch = (rows[rows["confidence"] == confidence] for rows in (ewma, garch))
        correlation = by_ewma["var_log_pct"].corr(by_garch["var_log_pct"])
        yield {
            "Confidence": confidence,
            "EWMA breaches": f"{by_ewma['is_breach'].mean():.2%} ({printed[0]}%)",
            "GARCH breaches": f"{by_garch['is_breach'].mean():.2%} ({printed[1]}%)",
            "Correlation of VaR": f"{correlation:.3f} ({printed[2]})",
        }


def _zia(h10: Panel) -> Rows:
    """Tables 2 and 3, at 99%."""
    printed = {
        "HKD": (0.091, 0.281, 0.03, 48.8),
        "INR": (1.318, 3.044, 0.06, 48.1),
        "JPY": (1.756, 4.052, 0.03, 49.3),
        "KRW": (2.094, 5.404, 0.03, 46.0),
        "SGD": (0.923, 1.887, 0.06, 46.8),
        "TWD": (0.774, 1.765, 0.03, 48.8),
    }
    for code, (gpd, gev, gev_ratio, dynamic_ratio) in printed.items():
        moves = _moves(_rates(h10[code]), "2005", "2018")
        by_blocks = fxtail.fit_tail(moves, "gev").var(0.99)
        rolled = fxtail.roll_model(_rates(h10[code]).loc["2001":"2018"], "garch-evt", [0.99])
        dynamic = rolled.query("side == 'depreciation' and as_of >= '2005'")["is_breach"].mean()
        yield {
            "Currency": code,
            "Static GPD VaR": f"{fxtail.fit_tail(moves).var(0.99):.3f} ({gpd})",
            "GEV VaR": f"{by_blocks:.3f} ({gev})",
            "Its violation ratio": f"{100 * (moves > by_blocks).mean():.2f} ({gev_ratio})",
            "Dynamic GPD's ratio": f"{100 * dynamic:.2f} ({dynamic_ratio})",
        }


def _murenzi() -> Rows:
    """From their printed GEV, for want of the franc's rates."""
    fit = fxtail.GevFit(0.3229868, 0.5746320, 0.1435392, np.empty(0))
    for confidence, printed in {0.95: 2.451, 0.99: 3.745}.items():
        yield {
            "Confidence": confidence,
            "Quantile of a quarter's maximum": f"{fit.quantile(confidence):.3f} ({printed})",
            "Of one day": f"{fit.daily_quantile(confidence, 63):.3f}",
        }


def _sia_chan(h10: Panel) -> Rows:
    """Table 3."""
    aud, gbp = _rates(h10["AUD"]), _rates(h10["GBP"])
    pairs = {"AUDUSD": (1 / aud, 3.68, 2.37, 4.04), "AUDGBP": (gbp / aud, 4.55, 2.48, 5.12)}
    for pair, (rates, index, var, gjr_index) in pairs.items():
        moves = _moves(rates, "1984", "2012")
        garch, gjr = (fxtail.fit_filter(moves, "zero", name, "normal") for name in ("garch", "gjr"))
        tail, halved = fxtail.implied_tail(garch), fxtail.implied_tail(gjr, halve_gamma=True)
        yield {
            "Pair": pair,
            "GARCH index": f"{tail.index:.2f} ({index})",
            "99% VaR": f"{tail.var(0.99):.2f} ({var})",
            "GJR index, gamma / 2": f"{halved.index:.2f} ({gjr_index})",
            "GJR index, exact": f"{fxtail.implied_tail(gjr).index:.2f}",
        }


def measure(space: Workspace) -> None:
    h10 = space.histories("h10")
    show("Zhao and Wu", _zhao_wu(h10))
    show("Korkmaz and Aydin", _korkmaz_aydin(space.histories("ecb")))
    show("Zia, Hassan and Zia", _zia(h10))
    show("Murenzi, Thomas and Mung'atu", _murenzi())
    show("Sia and Chan", _sia_chan(h10))
