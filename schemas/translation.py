"""Settings as the library's own objects."""

from fxtail.portfolio.limits import CFAR, POLICY, VAR, Limit
from fxtail.quotes.currencies import Pair, current_code, parse_pair, parse_unit
from fxtail.quotes.edits import QuoteEdit, Redenomination
from fxtail.quotes.reference import Reference
from fxtail.quotes.series import SeriesRules
from fxtail.reading.rates.options import ReadOptions
from fxtail.sources.names import is_file_source
from schemas.settings import Portfolio, Settings


def read_options(settings: Settings, reference: Reference) -> ReadOptions:
    return ReadOptions(
        pair=parse_pair(settings.pair) if settings.pair else None,
        column=settings.column,
        base=settings.base,
        date_order=settings.date_order,
        decimal=settings.decimal,
        sheet=settings.sheet,
        date_column=settings.date_column,
        units=dict(map(parse_unit, settings.units)),
        is_trusted=settings.trust,
        reference=reference,
        where=settings.where,
        ignore_columns=settings.ignore_columns,
        layout=settings.layout,
    )


def indicator_options(settings: Settings) -> ReadOptions:
    """Filters are for files of rates, if the run has any. A layout can hold those of indicators."""
    has_rate_files = any(map(is_file_source, settings.sources))
    return ReadOptions(
        decimal=settings.decimal,
        date_order=settings.date_order,
        where=() if has_rate_files else settings.where,
        ignore_columns=() if has_rate_files else settings.ignore_columns,
        layout=settings.indicators_layout,
    )


def series_rules(settings: Settings) -> SeriesRules:
    """The base, the extra pairs and the edits of quotes that the settings ask for."""
    corrections = [
        QuoteEdit(parse_pair(entry.pair), entry.date, entry.date, entry.rate, entry.source)
        for entry in settings.correct
    ]
    exclusions = [
        QuoteEdit(parse_pair(entry.pair), entry.date, entry.until or entry.date, None, entry.source)
        for entry in settings.exclude
    ]
    return SeriesRules(
        base=settings.base,
        extra_pairs=tuple(Pair(*map(current_code, parse_pair(p))) for p in settings.extra_pairs),
        edits=(*corrections, *exclusions),
        redenominations=tuple(
            Redenomination(entry.currency, entry.date, entry.factor, entry.source)
            for entry in settings.redenomination
        ),
    )


def limits_of(options: Portfolio, name: str, home: str) -> dict[str, Limit]:
    """By measure, those that the settings have."""
    amounts = {VAR: options.var_limit, CFAR: options.cfar_limit}
    limits = {
        measure: Limit(name, home, amount, (), measure == CFAR, options.excess_growth_pct)
        for measure, amount in amounts.items()
        if amount
    }
    if options.policy or options.currency_limits:
        limits[POLICY] = Limit(
            name, home, 0.0, growth_pct=options.excess_growth_pct, is_policy=True
        )
    return limits
