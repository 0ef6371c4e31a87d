"""The rule for how many units a rate is for, where a column, a header or a title says so."""

import re
from dataclasses import replace

from fxtail.quotes.currencies import Pair, current_code
from fxtail.reading.cells.labels import codes_in
from fxtail.reading.cells.numbers import POWER_OF_TEN, is_missing, power_of_ten
from fxtail.reading.cells.words import folded
from fxtail.reading.layout import Findings
from fxtail.reading.rates.applier import rows_by_label
from fxtail.reading.rates.layout import RateSeries
from fxtail.reading.rates.options import EACH
from fxtail.reading.rates.rules.clues import RateClues
from fxtail.reading.table import plain

_IN_WORDS = (
    rf"(?:\b(?:per|for|je|pro|por|pour|fur|за|pr\.?) |每)({POWER_OF_TEN})(?![\d%])"
    rf"|(?<![\d.,])({POWER_OF_TEN}) ?(?:units|einheiten|unites|unidades|enheder|единиц|外币)"
)
_PER_UNIT = r"per ?_?unit(?! of)|unit ?_?(?:rate|price|value)|per 1\b"
_SAPS_FACTORS = (r"ffact|(?:ratio|factor)\W*\(?from\)?", r"tfact|(?:ratio|factor)\W*\(?to\)?")


def is_unit_column(clues: RateClues, column: str) -> bool:
    """Whether it holds units, going by its header or by its having only powers of ten."""
    role, cells = clues.table.role(column), clues.table.sample(column)
    if column in _saps_factors(clues):
        return True
    if role or clues.label(column):
        return role == "amount"
    return all(power_of_ten(cell) or is_missing(cell) for cell in cells)


def _unit_column(clues: RateClues, series: RateSeries, units: list[str]) -> str | None:
    """The nearest of the columns of `units`, leaving out any whose header names another currency."""
    table, columns = clues.table, [column for column in units if column != series.column]
    if not series.label and (label := clues.label(series.column)):
        columns = [column for column in columns if clues.label(column) in (None, label)]
    columns = [column for column in columns if table.role(column) == "amount"] or columns
    place = table.numbers[series.column] - 0.5
    return min(columns, key=lambda column: abs(table.numbers[column] - place), default=None)


def _in_header_row(clues: RateClues, column: str) -> float | None:
    """The column's unit in a row above the dates that has only powers of ten, if there is one."""
    for _, row in clues.opened.top.iterrows():
        name, cells = row[clues.opened.date_column], row.drop(clues.opened.date_column)
        counts_decimals = re.search("de[cz]im", folded(name))
        if row[column] and all(map(power_of_ten, cells[cells != ""])) and not counts_decimals:
            return power_of_ten(row[column])
    return None


def _in_words(texts: list[str], code: str) -> float | None:
    """The unit in a phrase such as "per 100 units", unless that names only other currencies."""
    for part in (part for text in texts for part in re.split(r";|\. ", text[:300])):
        if phrase := re.search(_IN_WORDS, folded(part)):
            before, named = part[: phrase.start()], codes_in(part[phrase.end() :])
            if not named and re.search(r"except|\(|sauf|ausser", folded(before)):
                named = codes_in(before.rpartition("(")[2])
            amount = power_of_ten(phrase[1] or phrase[2]) or 1
            if amount > 1 and (not named or code in named):
                return amount
    return None


def _said_of_all_rows(clues: RateClues, series: RateSeries) -> list[str]:
    """What the columns of words say alike on the series' rows."""
    if series.label is None:
        return []
    rows = rows_by_label(clues.table, clues.layout.label_columns)[series.label]
    some = clues.table.body[clues.texts].iloc[rows[:: max(len(rows) // 50, 1)]]
    return [cells.iloc[0] for _, cells in some.items() if cells.nunique() == 1]


def _saps_factors(clues: RateClues) -> list[str]:
    """The columns with the units of the first currency and of the second, if it has them."""
    return [c for name in _SAPS_FACTORS for c in clues.numeric if re.fullmatch(name, plain(c))]


def _with_unit(clues: RateClues, series: RateSeries, columns: list[str]) -> RateSeries:
    table, grounds, given = clues.table, series.grounds, clues.options.units
    codes = [*map(current_code, series.codes), EACH]
    key = "per" if grounds.is_unit_of_base else "times"
    bases = {current_code(other.codes.base) for other in clues.layout.series}
    meant = [
        code for code in codes if code == codes[0] or code not in bases
    ]  # JPY=100 is not of USDJPY
    if unit := next((given[code] for code in meant if code in given), None):
        return series.changed(per=unit, times=1.0, grounds=replace(grounds, has_users_unit=True))
    if any(re.search(_PER_UNIT, folded(cell)) for cell in table.headers[series.column]):
        return series
    if len(factors := _saps_factors(clues)) == 2:
        if "indir" in plain(series.column):  # units of the first currency per one of the second
            series, factors = series.changed(pair=str(Pair(*series.codes[::-1]))), factors[::-1]
        return series.changed(per_column=factors[0], times_column=factors[1])
    if column := _unit_column(clues, series, columns):
        return series.changed(per=1.0, times=1.0, **{f"{key}_column": column})
    # A publisher's id settles the unit: the Federal Reserve Board's multipliers are wrong.
    if series.per * series.times != 1 or grounds.source:
        return series
    texts = [*table.headers[series.column], *table.titles, *clues.opened.footers]
    texts += _said_of_all_rows(clues, series)
    unit = _in_header_row(clues, series.column) or _in_words(texts, codes[0]) or 1.0
    return series.changed(**{key: unit})


def units(clues: RateClues) -> Findings:
    """The user's word comes first, and then whatever stands nearest to the rates."""
    columns = [column for column in clues.numeric if is_unit_column(clues, column)]
    yield {"minus_is_indirect": len(_saps_factors(clues)) == 2}
    yield {"series": tuple(_with_unit(clues, series, columns) for series in clues.layout.series)}
