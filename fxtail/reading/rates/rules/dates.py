"""Rules for where a table's dates are, how they are written, and what their times mean."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from fxtail.reading.cells.date_formats import guess_formats
from fxtail.reading.cells.dates import (
    CLOCK,
    STAMP,
    gaps_between,
    looks_like_date,
    looks_like_stamp,
    month_number,
    parse_dates,
    possible_days,
)
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.cells.periods import FREQUENCIES, frequency_of
from fxtail.reading.cells.words import folded, is_of_publication, role_of, words_in
from fxtail.reading.filters import passing_rows
from fxtail.reading.grid import TOP_ROWS, TYPED, Grid, sample_of
from fxtail.reading.layout import Findings
from fxtail.reading.rates.opening import NOON_SECONDS
from fxtail.reading.rates.rules.clues import RateClues
from fxtail.reading.rates.shapes import columns_with, dated_columns, shaped, title_dates
from fxtail.reading.refusals import NoTableError, NotDailyError, Refusal, unknown

_DATE_PARTS = (
    {"year", "jahr", "annee", "ano", "anno", "yil", "rok", "год", "年"},
    {"month", "monat", "mois", "mes", "mese", "ay", "месяц", "月"},
    {"day", "tag", "jour", "dia", "giorno", "gun", "день", "日"},
)
_FLOATING_SINCE, _EVENING_SECONDS = 1973, 20 * 3600
_PART_PATTERNS = (r"(?:19|20)\d\d", r"0?[1-9]|1[0-2]", r"0?[1-9]|[12]\d|3[01]")
_OF_THE_QUOTE = (
    "effective valid from start trade quote rate fixing observation reference period desde"
)
_OF_SOMETHING_ELSE = "to until end hasta settlement settle value maturity realtime previous calc"


def _likeliest(cells: pd.DataFrame, test: Callable[[str], bool]) -> tuple[int, int]:
    """The column whose cells best pass the test, and how many in its sample do; or -1 and 0."""
    is_named, counts, variety = {}, {}, {}
    for position, column in enumerate(map(int, cells.columns)):
        sample = sample_of(cells[column])
        is_named[column] = any(role_of(cell) == "date" for cell in sample[:20] if not test(cell))
        dates = list(filter(test, sample))
        numbers = sum(looks_like_number(cell) for cell in sample if not test(cell))
        if len(dates) > numbers and (test is looks_like_date or is_named[column] or position == 0):
            counts[column], variety[column] = len(dates), len(set(dates))
    # A quote's date varies more than a date of publication or of download does.
    varied = [column for column in variety if variety[column] >= 0.9 * max(variety.values())]
    best = max(varied, key=lambda column: (is_named[column], counts[column]), default=-1)
    return best, counts.get(best, 0)


def _header_of(grid: Grid, column: int, test: Callable[[str], object] = looks_like_date) -> str:
    """The last cell above the first that passes the test."""
    sample = ["", *sample_of(grid.cells[column])]
    return sample[next((at for at, cell in enumerate(sample[1:]) if test(cell)), 0)]


def _name_of(grid: Grid, column: int, test: Callable[[str], object] = looks_like_date) -> str:
    """What a layout calls the column: its header if that can name it, and else its number."""
    header = _header_of(grid, column, test)
    is_words = 0 < len(header) < 40 and not re.search(r"\d", header)
    if is_words and role_of(header) in ("date", None) and columns_with(grid, header) == [column]:
        return header
    return f"column {column + 1}"


def _year_month_day(cells: pd.DataFrame) -> list[int]:
    """The columns of the year, the month and the day, by their headers or their numbers; or none."""
    columns = list(map(int, cells.columns))
    for row in cells.head(TOP_ROWS).to_numpy().tolist():
        words = dict(zip(columns, map(folded, row), strict=True))
        named = [[column for column in columns if words[column] in part] for part in _DATE_PARTS]
        if all(named):
            return [candidates[0] for candidates in named]

    def holds(column: int, pattern: str) -> bool:
        texts = (str(month_number(cell) or cell.lstrip(TYPED)) for cell in sample_of(cells[column]))
        numbers = list(filter(looks_like_number, texts))
        return bool(numbers) and all(re.fullmatch(pattern, cell) for cell in numbers)

    triples = (columns[first : first + 3] for first in range(min(len(columns) - 3, 4)))
    orders = (order for triple in triples for order in (triple, triple[::-1]))
    return next((order for order in orders if all(map(holds, order, _PART_PATTERNS))), [])


def _refuse_periods(cells: pd.DataFrame, dates_seen: int) -> None:
    """Refuse a table with weeks, months or longer periods down a column or along a top row."""
    lines = [cells[column] for column in cells.columns]
    lines += (row for _, row in cells.head(5).iterrows())
    for at, sample in enumerate(map(sample_of, lines)):
        is_first = at in (0, cells.shape[1])
        frequencies = list(map(frequency_of, sample))
        for frequency in FREQUENCIES.values():
            is_most = frequencies.count(frequency) >= max(len(sample) / 2, 2 * dates_seen + 1)
            if is_most and (is_first or "date" in map(role_of, sample[:9])):
                is_repeated = frequency == "yearly" and len(sample) > 3 * len(set(sample))
                raise NotDailyError("not_daily", frequency="monthly" if is_repeated else frequency)


def _rivals(grid: Grid, likeliest: int) -> list[int]:
    """The likeliest column of dates, and those that hold about as many dates but other ones."""
    if likeliest not in dated_columns(grid):
        return [likeliest]
    top = grid.cells.head(400)[dated_columns(grid)].map(possible_days)

    def is_rival(column: int) -> bool:
        both = [days for days in zip(top[column], top[likeliest], strict=True) if all(days)]
        is_copy = all(set(days) & set(others) for days, others in both[:40])
        return not is_copy and len(set(top[column]) - {()}) >= 0.9 * len(set(top[likeliest]) - {()})

    return [column for column in dated_columns(grid) if column == likeliest or is_rival(column)]


def _quote_dates(grid: Grid, columns: list[int]) -> list[int]:
    """Those of the columns whose headers best suit the date of a quote. There is at least one."""
    words = {column: set(words_in(_header_of(grid, column))) for column in columns}
    left = [column for column in columns if words[column].isdisjoint(_OF_SOMETHING_ELSE.split())]
    left = [column for column in left if not is_of_publication(_header_of(grid, column))] or columns
    apt = [c for c in left if words[c] & set(_OF_THE_QUOTE.split()) or words[c] == {"date"}]
    return apt or left


def _stamp_keys(grid: Grid, column: int) -> dict[str, object]:
    return {"date_columns": (_name_of(grid, column, looks_like_stamp),), "date_format": (STAMP,)}


def _asked_keys(grid: Grid, name: str) -> dict[str, object]:
    """The keys for --date-column. A column without dates is taken to hold day numbers."""
    if not (columns := columns_with(grid, name)):
        known = [_header_of(grid, column) or str(column + 1) for column in dated_columns(grid)]
        raise unknown("date column", name, known)
    if dated := [column for column in columns if column in dated_columns(grid)]:
        return {"date_columns": (_name_of(grid, dated[0]),)}
    return _stamp_keys(grid, columns[0])


def _why_no_dates(cells: pd.DataFrame) -> Refusal:
    for line, cell in cells.iloc[:TOP_ROWS, 0].items():
        if re.fullmatch(r"\x01?\d\d?[.,]\d\d(?:19|20)\d\d", cell):
            return Refusal("dates_as_numbers", line=line, cell=cell.lstrip(TYPED))
    return NoTableError("no_dates")


def _is_title(cells: pd.DataFrame, column: int) -> bool:
    """Whether a date stands alone in the first row, at the top of a column with no blanks."""
    is_alone = (cells.iloc[0] != "").sum() == 1 and looks_like_date(cells[column].iloc[0])
    return is_alone and bool((cells[column] != "").all())


def date_column(clues: RateClues) -> Findings:
    """A column of dates; three of year, month and day; day numbers; or one date in a title."""
    grid = shaped(clues.grid, clues.layout.dates_across, clues.layout.part)
    cells = grid.cells
    column, dates = _likeliest(cells, looks_like_date)
    stamp_column, stamps = _likeliest(cells, looks_like_stamp)
    if dates <= 1 and (parts := _year_month_day(cells)):
        yield {"date_columns": tuple(_name_of(grid, part, looks_like_number) for part in parts)}
        return
    are_stamps = stamps > 0 and (not dates or (dates == 1 and len(cells) >= 5))
    if (count := stamps if are_stamps else dates) < 10:
        _refuse_periods(cells, count)
    if clues.options.date_column and count:
        yield _asked_keys(grid, clues.options.date_column)
    elif are_stamps:
        yield _stamp_keys(grid, stamp_column)
    elif (not dates or (dates == 1 and _is_title(cells, column))) and len(title_dates(grid)) == 1:
        yield {"date_in_title": True}
    elif dates:
        names = [_name_of(grid, rival) for rival in _quote_dates(grid, _rivals(grid, column))]
        yield {"date_columns": (names[0],)}
        if len(names) > 1:
            yield Refusal("which_dates", columns=names)
    else:
        raise _why_no_dates(cells)


def date_format(clues: RateClues) -> Findings:
    """The whole column decides whether the day or the month comes first."""
    if STAMP in clues.layout.date_format:
        return
    table = clues.opened.table
    cells = table.only(passing_rows(table, clues.layout.where)).distinct(clues.opened.date_column)

    def usual_gap(formats: tuple[str, ...]) -> float:
        return float(np.median([0, *gaps_between(parse_dates(pd.Series(cells), formats))]))

    try:
        formats = guess_formats(cells, clues.options.date_order)
    except Refusal as question:
        if question.code != "which_order":
            raise
        candidates = (guess_formats(cells, order) for order in question.fields["orders"])
        yield {"date_format": min(candidates, key=usual_gap)}
        yield question
        return
    yield {"date_format": formats}
    if "YYY" not in formats[0] and not clues.options.is_trusted:
        year = pd.Series(parse_dates(pd.Series(cells), formats)).max().year
        if year < _FLOATING_SINCE:
            yield Refusal("short_years", year=year)


def time_column(clues: RateClues) -> Findings:
    """A column of nothing but times of day."""
    for column in (*clues.texts, *clues.numeric):
        pattern = CLOCK + r"|\d{6}" if clues.table.role(column) == "date" else CLOCK
        if all(re.fullmatch(pattern, cell) for cell in clues.table.body[column].head(20)):
            yield {"time_column": column}
            return


def evening_candles(clues: RateClues) -> Findings:
    """Brokers stamp a daily candle with its start, on the evenings from Sunday to Thursday."""
    seconds, days = clues.rows.seconds, clues.rows.days
    if seconds is None or len(np.unique(seconds)) > 3:  # summer time shifts the hour
        return
    is_evening = seconds >= NOON_SECONDS
    is_candle = {"open", "high"} <= set(map(clues.table.role, clues.numeric))
    if not is_candle and (seconds[is_evening] < _EVENING_SECONDS).any():
        return  # a fixing of a market that works from Sunday to Thursday
    is_intraday = np.intersect1d(days[is_evening], days[~is_evening]).size > len(days) / 20
    weekdays = pd.DatetimeIndex(days[is_evening]).day_of_week
    if not is_intraday and (weekdays == 6).sum() > 3 * weekdays.isin([4, 5]).sum():
        yield {"evening_is_next_day": True}
