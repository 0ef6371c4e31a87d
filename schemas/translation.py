"""Settings as the library's own objects."""

from fxtail.portfolio.limits import CFAR, VAR, Limit
from fxtail.quotes.currencies import Pair, current_code, parse_pair, parse_unit
from fxtail.quotes.edits import QuoteEdit, Redenomination
from fxtail.quotes.reference import Reference
from fxtail.quotes.series import SeriesRules
from fxtail.reading.rates.options import ReadOptions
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
    )


def series_rules(settings: Settings) -> SeriesRules:
    corrections = [
        QuoteEdit(parse_pair(one.pair), one.date, one.date, one.rate, one.source)
        for one in settings.correct
    ]
    exclusions = [
        QuoteEdit(parse_pair(one.pair), one.date, one.until or one.date, None, one.source)
        for one in settings.exclude
    ]
    return SeriesRules(
        base=settings.base,
        extra_pairs=tuple(Pair(*map(current_code, parse_pair(p))) for p in settings.extra_pairs),
        edits=(*corrections, *exclusions),
        redenominations=tuple(
            Redenomination(one.currency, one.date, one.factor, one.source)
            for one in settings.redenomination
        ),
    )


def limits_of(options: Portfolio, name: str, home: str) -> dict[str, Limit]:
    """By measure, those that the settings have."""
    amounts = {VAR: options.var_limit, CFAR: options.cfar_limit}
    return {
        measure: Limit(name, home, amount, (), measure == CFAR, options.excess_growth_pct)
        for measure, amount in amounts.items()
        if amount
    }
