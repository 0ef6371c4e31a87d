"""Fill the report's template."""

import math
import re
from datetime import date
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from fxtail import __version__
from fxtail.checks.results import watched_name
from fxtail.conventions import LEVELS, loss_pct, rate_text, value_change_pct
from fxtail.fundamentals.fitted import fitted
from fxtail.fundamentals.standing import MEANING, age_words, record_words
from fxtail.fundamentals.terms import CREDIT, chance_text
from fxtail.portfolio.wording import budget_words, step_name
from fxtail.report import cash_flows, detail, money, overview
from fxtail.report.content import ReportContent, SeriesContent
from fxtail.report.market import market_account
from fxtail.report.vulnerable import vulnerable
from fxtail.sources.names import credit_for

_MOST_BYTES, _LEAST_DAYS = 9_400_000, 260
"""To stay mailable, the charts keep only the latest quotes, but at least a year of them."""
_SIZES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k"), (1, ""))


def _is_unknown(value: float | None) -> bool:
    return value is None or math.isnan(value)


def _formatted(value: float | None, spec: str) -> str:
    return "n/a" if _is_unknown(value) else format(value, spec).replace("-", "\u2212")


def _loss(value: float | None, side: str = "depreciation") -> str:
    return _formatted(value and loss_pct(value, side) / 100, ".2%")


def _change(move: float | None, digits: int = 2) -> str:
    return _formatted(move and value_change_pct(move) / 100, f"+z.{digits}%")


def _chance(value: float | None) -> str:
    if value is None or not value < 0.01:
        return _formatted(value, ".1%")
    return "<0.01%" if value < 0.0001 else f"{value:.2%}"


def _short(amount: float) -> str:
    """Three digits, as in 1.23m."""
    size, unit = next(step for step in _SIZES if abs(amount) >= 0.9995 * step[0] or step[0] == 1)
    return _formatted(amount / size, "z.3g") + unit


def _sentence(text: str | None) -> str:
    return f"{text[0].upper()}{text[1:].rstrip('.')}." if text else ""


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("fxtail.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters: dict[str, Any] = {
        "loss": _loss,
        "change": _change,
        "chance": _chance,
        "yearly": chance_text,
        "number": _formatted,
        "money": lambda value: _formatted(value, "z,.0f"),
        "rate": rate_text,
        "severity": LEVELS.index,
        "credit": credit_for,
        "sparkline": overview.sparkline,
        "verdicts": detail.verdicts,
        "sentence": _sentence,
        "place": lambda share: f"{100 * min(max(share if share == share else 1, 0), 1):.1f}%",
        "step": step_name,
        "risk_map": money.risk_map,
        "ratio_map": money.ratio_map,
        "policy_rows": money.policy_rows,
        "plan_rows": money.plan_rows,
        "books": money.books,
        "one_day_parts": money.one_day_parts,
        "change_table": money.change_table,
        "limit_chart": money.limit_chart,
        "exposure": cash_flows.exposure_chart,
        "dots": cash_flows.dot_chart,
        "short": _short,
        "budget": budget_words,
    }
    environment.filters.update(filters)
    return environment


def _context(content: ReportContent) -> dict[str, Any]:
    """Return all that the templates are given, except for the charts' data."""
    series = content.series
    currencies = [shown for shown in series if shown.key.currency not in content.unheard]
    panels = {shown.key[:2] for shown in series}
    has_one_source = len({source for source, _ in panels}) == 1

    def name(shown: SeriesContent) -> str:
        if len(panels) == 1:
            return str(shown.key.currency)
        return str(shown.key.base + shown.key.currency if has_one_source else shown.key)

    assessed = {(watched_name(day.name), day.home) for day in content.portfolios}
    limits, last_day = content.passed_limits, content.as_of if content.is_past else date.today()
    return vars(content) | {
        "name": name,
        "address": lambda shown: re.sub(r"[^A-Za-z0-9_.]+", "-", name(shown)).strip("-"),
        "bases": sorted({base for _, base in panels}),
        "currencies": currencies,
        "alarm_items": overview.alarm_items(currencies, content.portfolios),
        "monitor_faults": overview.fault_sentences(content),
        "other_limits": [words for key, words in limits.items() if key[:2] not in assessed],
        "has_breach": bool(limits)
        or any(day.excesses or day.breaches for day in content.portfolios),
        "standings": money.standings,
        "holdings": money.holdings,
        "markets": list(map(market_account, content.markets)),
        "changes": [*filter(None, map(overview.change_since_yesterday, currencies))],
        "heat": overview.heat_map(series, np.datetime64(content.as_of)),
        "figures": {shown.key: detail.todays_figures(shown) for shown in series},
        "vulnerable": vulnerable(content.vulnerability),
        "slow": {
            "meaning": MEANING,
            "words": record_words(),
            "age": age_words(content.vulnerability, last_day),
            "credit": CREDIT,
            **fitted()["record"],
        },
        "version": __version__,
    }


def render_report(content: ReportContent) -> str:
    from plotly.offline import get_plotlyjs

    template, series = _environment().get_template("report.html"), content.series
    context = _context(content) | {"chart_library": get_plotlyjs()}
    lengths = np.array([len(shown.history) for shown in series] or [1])
    most_days = int(lengths.max())
    while True:
        charts = {shown.key: detail.packed_charts(shown, most_days) for shown in series}
        is_cut = most_days < lengths.max()
        page = template.render(context, charts=charts, most_days=most_days if is_cut else None)
        excess, size = len(page.encode()) - _MOST_BYTES, sum(map(len, charts.values()))
        if excess <= 0 or most_days <= _LEAST_DAYS:
            return page
        quotes = 0.95 * np.minimum(lengths, most_days).sum() * (1 - excess / size)
        while np.minimum(lengths, most_days).sum() > quotes and most_days > _LEAST_DAYS:
            most_days = max(int(0.97 * most_days), _LEAST_DAYS)
