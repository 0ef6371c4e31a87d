"""Assess a portfolio's files, and store the result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

import pandas as pd

from flows.cli.compute.layouts import save
from flows.console import say
from fxtail.checks.results import doubt_words
from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE
from fxtail.errors import InputError, listed
from fxtail.portfolio.headlines import cash_flow_headline, limited_figures, one_day_headline
from fxtail.portfolio.hedges import parse_hedges
from fxtail.portfolio.limits import CFAR, POLICY, VAR, limit_words
from fxtail.portfolio.results import PortfolioRisk
from fxtail.portfolio.wording import (
    cash_flow_sentence,
    change_sentence,
    one_day_sentence,
    sentences,
)
from fxtail.reading.layout_files import in_folder, saving_draft
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.positions.several import PositionsFile
from schemas.settings import Portfolio, PortfolioFile, Settings
from schemas.translation import limits_of
from tasks.checks.exposures import check_exposures, input_names, last_profile
from tasks.portfolio.assess import AssessedPortfolio, assess_positions, store_assessment
from tasks.portfolio.loading import in_market, read_files
from warehouse.drafts import drafting
from warehouse.opening import read_only
from warehouse.statements import Database
from warehouse.summaries import Scope, source_states


@dataclass(frozen=True)
class PortfolioAnswer:
    found: AssessedPortfolio
    lead: list[str]
    """Any doubts, then the answer, how it stands to the limits, and what has changed."""
    caveats: list[str]
    """What the figures rest on, and what they leave out."""
    hedged: Mapping[str, float]
    hedges: pd.DataFrame
    """Before and after those that were asked for; or else the best."""
    freshness: list[str]
    remarks: list[str]


def _warnings(db: Database, found: AssessedPortfolio, settings: Settings) -> list[str]:
    """Return what is odd about each file, against the last daily run."""
    changes = []
    for file, name in zip(found.files, input_names(found.files), strict=True):
        if file.positions and not settings.as_of and (last := last_profile(db, name)):
            checks, _ = check_exposures(
                file.path, file.positions, found.result, last, settings, file.label
            )
            changes += [check.reason for check in checks if check.reason]
    return changes


def _lead(found: AssessedPortfolio, options: Portfolio, changes: list[str]) -> list[str]:
    home, figures = found.request.home, limited_figures(found.result)
    day, flows = one_day_headline(found.result), figures[CFAR]
    answers = [*([cash_flow_sentence(flows, home)] if flows else []), one_day_sentence(day, home)]
    limits, standings = limits_of(options, found.name, home), []
    for measure in (CFAR, VAR, POLICY):
        if (figure := figures[measure]) and measure in limits:
            figure = figure._replace(es_parts=None, doubt=doubt_words(changes))
            first, *breaches = limit_words(limits[measure], figure).split(". ", measure == POLICY)
            standings.append(f"The {first}.")
            standings += [f"- {breach}." for text in breaches for breach in text.split("; ")]
    if change := change_sentence(CFAR if flows else VAR, flows or day):
        standings.append(change)
    elif options.since and found.result.changes.empty:
        standings.append(
            f"No day by {options.since} is stored to compare with. Assess that day's files with "
            "--as-of first."
        )
    warnings = [f"Against the last daily run, {change}." for change in changes]
    warnings += [f"Doubt: {doubt.reason}" for doubt in found.doubts]
    return [*dict.fromkeys(warnings), *answers, *standings]


def _caveats(result: PortfolioRisk) -> list[str]:
    days = filter(None, (cash_flow_headline(result), one_day_headline(result)))
    return list(dict.fromkeys(line for day in days for line in sentences(day.note)))


def _what_if(result: PortfolioRisk, hedged: Mapping[str, float]) -> pd.DataFrame:
    held = result.one_day.currencies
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


def chosen_files(
    paths: Sequence[Path], sheets: Sequence[str], layouts: Sequence[Path], options: Portfolio
) -> list[PortfolioFile]:
    """Return the files that the command names, or else the settings'.

    A file keeps any options that the settings give it. Several `sheets` are those of one file, and
    several `layouts` go with the files in their order.
    """
    if len(sheets) > 1 and len(paths) != 1:
        raise InputError("Several --sheet need one file. Or name each as FILE#SHEET.")
    known = {(entry.file.resolve(), entry.sheet): entry for entry in options.files}
    files = [PortfolioFile.model_validate(path) for path in paths]
    if len(sheets) > 1:
        files = [files[0].model_copy(update={"sheet": sheet}) for sheet in sheets]
    files = [known.get((entry.file.resolve(), entry.sheet), entry) for entry in files]
    if not (files := files or options.all_files):
        raise InputError("Name the files of positions, here or under [portfolio] in the settings.")
    if len(layouts) not in (0, 1, len(files)):
        raise InputError("Give --layout once for all the files, or once for each, in their order.")
    by_file = zip(files, cycle(layouts))
    return [entry.model_copy(update={"layout": layout}) for entry, layout in by_file] or files


def _save_layouts(path: Path, files: Sequence[PositionsFile]) -> None:
    by_file: dict[Path, list[PositionsLayout]] = {}
    for file in files:
        by_file.setdefault(file.path, []).append(file.layout)
    read = [file.positions for file in files if file.positions]
    doubts = [doubt.reason for positions in read for doubt in positions.doubts]
    save(path, in_folder(by_file), [*doubts, *(text for x in read for text in x.date_faults)])


def assess_files(
    files: Sequence[PortfolioFile],
    settings: Settings,
    is_stored: bool,
    hedges: Sequence[str] = (),
    save_layout: Path | None = None,
) -> PortfolioAnswer:
    """Read and assess the files as one portfolio. A result with hedges is never stored."""
    hedged = parse_hedges(hedges)
    with read_only(settings.warehouse) as db:
        with saving_draft(save_layout, PositionsLayout()):
            read = read_files(db, files, settings)
        if save_layout:
            _save_layouts(save_layout, read)
        found = assess_positions(db, in_market(db, read, settings), settings)
        changes, used = (
            _warnings(db, found, settings),
            {found.source, *found.result.series["source"]},
        )
        freshness = [
            state.freshness() for state in source_states(db, Scope()) if state.source in used
        ]
    result, failures = found.result, [failure.text for failure in found.failures]
    table = _what_if(result, hedged) if hedged else _best_hedges(result)
    if is_stored and not hedged:
        with drafting(settings.warehouse, None, settings.lock_wait_seconds, say) as draft:
            names = " ".join(str(entry.file) for entry in files)
            draft.begin_run(f"portfolio {names}", settings.model_dump_json())
            store_assessment(draft, found)
            draft.finish_run(failures, [*(doubt.reason for doubt in found.doubts), *found.notes])
    lead, remarks = _lead(found, settings.portfolio, changes), [*found.notes, *failures]
    return PortfolioAnswer(found, lead, _caveats(result), hedged, table, freshness, remarks)
