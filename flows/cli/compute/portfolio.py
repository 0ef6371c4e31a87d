"""Assess a file of positions, and store the result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from flows.cli.compute.layouts import save
from flows.console import say
from fxtail.checks.results import doubt_words
from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE
from fxtail.errors import InputError, listed
from fxtail.portfolio.headlines import cash_flow_headline, one_day_headline
from fxtail.portfolio.hedges import parse_hedges
from fxtail.portfolio.limits import CFAR, VAR, limit_words
from fxtail.portfolio.results import PortfolioRisk
from fxtail.portfolio.wording import cash_flow_sentence, one_day_sentence, sentences
from fxtail.reading.layout_files import saving_draft
from fxtail.reading.positions.layout import PositionsLayout
from schemas.settings import Portfolio, Settings
from schemas.translation import limits_of
from tasks.checks.exposures import check_exposures, last_profile
from tasks.portfolio.assess import AssessedPortfolio, assess_positions, store_assessment
from tasks.portfolio.loading import in_market, read_file
from warehouse.drafts import drafting
from warehouse.opening import read_only
from warehouse.summaries import Scope, source_states


@dataclass(frozen=True)
class PortfolioAnswer:
    found: AssessedPortfolio
    lead: list[str]
    """Any doubts, then the answer, how it stands to the limits, and what it rests on."""
    hedged: Mapping[str, float]
    hedges: pd.DataFrame
    """Before and after those that were asked for; or else the best."""
    freshness: list[str]
    remarks: list[str]


def _lead(found: AssessedPortfolio, options: Portfolio, changes: list[str]) -> list[str]:
    home = found.request.home
    day, flows = one_day_headline(found.result), cash_flow_headline(found.result)
    shared = sentences(day.note)
    of_flows = [cash_flow_sentence(flows, home), *sentences(flows.note)] if flows else []
    lines = [*(line for line in of_flows if line not in shared), one_day_sentence(day, home)]
    limits = limits_of(options, found.name, home)
    for measure, figure in ((CFAR, flows), (VAR, day)):
        if figure and measure in limits:
            figure = figure._replace(es_parts=None, doubt=doubt_words(changes))
            lines.append(f"The {limit_words(limits[measure], figure)}.")
    warnings = [f"Against the last daily run, {change}." for change in changes]
    warnings += [f"Doubt: {doubt.reason}" for doubt in found.doubts]
    return list(dict.fromkeys([*warnings, *lines, *shared]))


def _what_if(result: PortfolioRisk, hedged: Mapping[str, float], home: str) -> pd.DataFrame:
    held = [code for code in result.one_day.currencies if code != home]
    for code in set(hedged) - set(held):
        why = result.left_out.get(code, "there is no foreign position in it")
        raise InputError(f"{code} cannot be hedged: {why}. Choose from: {listed(held, 45)}.")
    cases = {}
    for name, shares in (("Before", {}), ("After", hedged)):
        figures = {}
        if result.cash_flows:
            names = ("95% cash flow at risk", "Its ES", "Mean loss")
            risk = result.cash_flows.by_currency.risk(shares, CASH_FLOW_CONFIDENCE)
            figures = dict(zip(names, risk, strict=True))
        figures["One-day 99% VaR"] = result.one_day.risk(shares, HEADLINE_VAR_CONFIDENCE)[0]
        figures["One-day 97.5% ES"] = result.one_day.risk(shares, HEADLINE_ES_CONFIDENCE)[1]
        cases[name] = figures
    table = pd.DataFrame(cases).rename_axis("Figure").reset_index()
    return table.assign(Change=table["After"] - table["Before"])


def _best_hedges(result: PortfolioRisk) -> pd.DataFrame:
    if result.cash_flows:
        return result.cash_flows.by_currency.best_hedges(CASH_FLOW_CONFIDENCE)
    return result.one_day.best_hedges(HEADLINE_ES_CONFIDENCE)


def assess_file(
    path: Path,
    settings: Settings,
    is_stored: bool,
    hedges: Sequence[str] = (),
    save_layout: Path | None = None,
) -> PortfolioAnswer:
    """Read and assess the file. A result with hedges is never stored."""
    hedged = parse_hedges(hedges)
    with read_only(settings.warehouse) as db:
        with saving_draft(save_layout, PositionsLayout()):
            positions = read_file(db, path, settings)
        if save_layout:
            doubts = [doubt.reason for doubt in positions.doubts]
            save(save_layout, [positions.layout], [*doubts, *positions.date_faults])
        portfolio = in_market(db, path, positions, settings)
        positions, found = portfolio.positions, assess_positions(db, portfolio, settings)
        changes = []
        if not settings.as_of and (last := last_profile(db, path)):
            checks, _ = check_exposures(path, positions, found.result, last, settings)
            changes = [check.reason for check in checks if check.reason]
        used = {found.source, *found.result.series["source"]}
        freshness = [
            state.freshness() for state in source_states(db, Scope()) if state.source in used
        ]
    result, notes = found.result, [positions.understanding, *positions.notes]
    failures = [failure.text for failure in found.failures]
    table = _what_if(result, hedged, found.request.home) if hedged else _best_hedges(result)
    if is_stored and not hedged:
        with drafting(settings.warehouse, None, settings.lock_wait_seconds, say) as draft:
            draft.begin_run(f"portfolio {path}", settings.model_dump_json())
            store_assessment(draft, found)
            draft.finish_run(failures, [*(doubt.reason for doubt in found.doubts), *notes])
    lead = _lead(found, settings.portfolio, changes)
    return PortfolioAnswer(found, lead, hedged, table, freshness, [*notes, *failures])
