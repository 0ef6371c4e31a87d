"""Find a table's parts: titles, header, the column of dates, the dated rows, and notes below."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.errors import InputError, unknown_name
from fxtail.reading.cells.dates import looks_like_date, looks_like_stamp, possible_days
from fxtail.reading.cells.numbers import is_missing, looks_like_number
from fxtail.reading.cells.series_ids import identify
from fxtail.reading.cells.words import folded, role_of, words_in
from fxtail.reading.grid import TYPED, Grid, NoTableError, NotDailyError, sample_of, shown
from fxtail.reading.rates.blocks import dated_columns, with_date_of_title, with_joined_date
from fxtail.reading.rates.options import MissingFlagError

_MAX_HEADER_ROWS = 200
_PERIODS = {
    "monthly": r"(?:1[89]|20)\d\d(?:[-/.]|-?m|年 ?)?(?:0?[1-9]|1[0-2])月?|\d\d?[-/.](?:19|20)\d\d"
    r"|[^\W\d]{3,10}\.?[- /,]+(?:\d\d|\d{4})|\d{4}[- /][^\W\d]{3,10}",
    "quarterly": r"\d{4}[- ]?q[1-4]|q[1-4][- ]?\d{4}",
    "weekly": r"\d{4}[- ]?w\d\d?",
    "yearly": r"(?:19|20)\d\d",
}
_OF_THE_QUOTE = (
    "effective valid from start trade quote rate fixing observation reference period desde"
)
_OF_SOMETHING_ELSE = """published publication release updated update modified created download
    downloaded retrieved fetched loaded refreshed to until end hasta settlement settle value maturity
    realtime previous calc"""


def not_daily(frequency: str) -> InputError:
    return NotDailyError(
        f"The data are {frequency}, and fxtail needs daily quotes. Download those."
    )


@dataclass(frozen=True)
class Layout:
    grid: Grid
    titles: tuple[str, ...]
    headers: dict[int, tuple[str, ...]]
    """Each column's header cells, the one nearest to the data first."""
    date_column: int
    are_stamps: bool
    body: pd.DataFrame
    """From the first dated row down, notes included."""
    header_rows: tuple[dict[int, str], ...] = ()
    footers: tuple[str, ...] = ()

    def heading(self, column: int) -> str:
        """The column's shortest header that tells something, for messages."""
        headers = self.headers[column]
        if column == self.date_column:
            telling = [one for one in headers if role_of(one) == "date"]
        else:
            telling = [one for one in headers if identify(one)] or [
                one for one in headers if role_of(one) or (len(headers) == 2 and one.isalpha())
            ]
        if telling or len(headers) in (1, 2):
            return repr(shown(min(telling or headers, key=len)))
        return f"column {column + 1}"

    def role(self, column: int) -> str | None:
        return next(filter(None, map(role_of, self.headers[column][:3])), None)

    def column_named(self, *names: str) -> int | None:
        wanted = {folded(name) for name in names}
        for column, headers in self.headers.items():
            if any(folded(cell).split(":")[0].strip() in wanted for cell in headers):
                return column
        return None


def _date_column(cells: pd.DataFrame) -> tuple[int, bool, int]:
    """The likeliest column, whether it holds day numbers, and how many dates were seen in it."""
    samples = {column: sample_of(cells[column]) for column in cells.columns}
    for are_stamps, test in ((False, looks_like_date), (True, looks_like_stamp)):
        ranked = []
        for position, (column, sample) in enumerate(samples.items()):
            is_named = any(role_of(cell) == "date" for cell in sample[:20] if not test(cell))
            dates = list(filter(test, sample))
            numbers = sum(looks_like_number(cell) for cell in sample if not test(cell))
            if len(dates) > numbers and (not are_stamps or is_named or position == 0):
                # A quote's date varies more than a date of publication or of download does.
                ranked.append((len(set(dates)), is_named, len(dates), -position, column))
        if ranked:
            most = max(ranked)[0]
            best = max((one for one in ranked if one[0] >= 0.9 * most), key=lambda one: one[1:4])
            if best[2] > 1 or len(cells) < 5 or not _has_stamps(samples):
                return int(best[-1]), are_stamps, best[2]
    return -1, False, 0


def _has_stamps(samples: dict[str, list[str]]) -> bool:
    return any(sum(map(looks_like_stamp, sample)) > len(sample) / 2 for sample in samples.values())


def _refuse_periods(cells: pd.DataFrame, dates_seen: int) -> None:
    for line in (*(cells[c] for c in cells.columns), *(row for _, row in cells.head(5).iterrows())):
        sample = [folded(cell).lstrip(TYPED) for cell in sample_of(line)]
        is_named = line.name == cells.columns[0] or any(role_of(c) == "date" for c in sample[:9])
        for frequency, pattern in _PERIODS.items():
            count = sum(re.fullmatch(pattern, cell) is not None for cell in sample)
            if is_named and count > 2 * dates_seen and count >= len(sample) / 2:
                raise not_daily(frequency)


def _no_dates(cells: pd.DataFrame) -> InputError:
    for line, cell in cells.iloc[:_MAX_HEADER_ROWS, 0].items():
        if re.fullmatch(r"\x01?\d\d?[.,]\d\d(?:19|20)\d\d", cell):
            return InputError(
                f"Line {line} has {shown(cell)} for a date: a spreadsheet has turned the dates "
                "into numbers. Read the original download instead."
            )
    return NoTableError("No column holds dates. Give a table with a date and a rate on each row.")


def _first_dated_row(cells: pd.DataFrame, column: int, are_stamps: bool) -> int:
    top = cells.head(_MAX_HEADER_ROWS + 1)
    dates = top[column].tolist()
    is_date = [*map(looks_like_stamp if are_stamps else looks_like_date, dates), False]
    others = top.drop(columns=column).to_numpy()
    for position, (cell, row) in enumerate(zip(dates, others, strict=True)):
        filled = [other for other in row if other]
        has_number = any(map(looks_like_number, filled))
        if is_date[position] and (
            has_number or is_date[position + 1] or any(map(is_missing, filled))
        ):
            return position
        if has_number and is_date[position + 1] and re.match(r"\x01?\d", cell):
            return position  # a date with a slip in it: quarantine is its place, not the header
    raise NoTableError("No row has both a date and a number. Give a table of dates and rates.")


def _headers(top: pd.DataFrame, date_column: int) -> tuple[list[str], dict[int, tuple[str, ...]]]:
    titles, rows = [], []
    for _, row in top.iterrows():
        if (filled := row[row != ""]).empty:
            continue
        if set(filled.index) <= {top.columns[0]} or set(filled.index) <= {date_column}:
            titles.append(str(filled.iloc[0]))
        elif len(filled) < len(row) / 2 and row.iloc[0] and row.name != top.index[-1]:
            titles.append(" ".join(filled))
        else:
            rows.append(row)
    headers = {}
    for position, column in enumerate(map(int, top.columns)):
        cells = [row.iloc[position] for row in rows]
        if cells and column != date_column and role_of(cells[-1]):
            # A merged cell, such as a pair over its bid and ask, is stored in its first column.
            spans = [row.iloc[: position + 1].drop(date_column, errors="ignore") for row in rows]
            cells = [next(filter(None, reversed(span.tolist())), "") for span in spans]
        headers[column] = tuple(cell.lstrip(TYPED) for cell in reversed(cells) if cell)
    return titles, headers


def _chosen_dates(cells: pd.DataFrame, likeliest: int, asked: str | None) -> int:
    """Where two columns have different dates, a header or the user must say which is the quote's."""
    columns = {
        column: next(
            (
                cell
                for cell in reversed(sample[: [*map(looks_like_date, sample), True].index(True)])
            ),
            "",
        )
        for column in dated_columns(cells)
        for sample in [sample_of(cells[column])]
    }
    if asked:
        for column, header in columns.items():
            if folded(asked) in (folded(header), str(column + 1)):
                return column
        raise unknown_name(
            "date column", asked, [shown(name) or str(c + 1) for c, name in columns.items()]
        )
    if likeliest not in columns:
        return likeliest
    days = {c: cells[c].head(400)[cells[c].head(400).map(looks_like_date)] for c in columns}
    rivals = [
        column
        for column in columns
        if days[column].nunique() >= 0.9 * days[likeliest].nunique()
        and (column == likeliest or not _are_same_days(days[column], days[likeliest]))
    ]
    words = {column: set(words_in(columns[column])) for column in rivals}
    left = [c for c in rivals if not words[c] & set(_OF_SOMETHING_ELSE.split())] or rivals
    left = [
        c for c in left if words[c] & set(_OF_THE_QUOTE.split()) or words[c] == {"date"}
    ] or left
    if len(left) > 1:
        names = [shown(columns[column]) or str(column + 1) for column in left]
        raise MissingFlagError(
            f"The columns {' and '.join(map(repr, names))} hold different dates. Give --date-column "
            "with the one on which the rate was quoted.",
            {"date_column": str(left[0] + 1), "is_trusted": True},
        )
    return left[0]


def _are_same_days(one: "pd.Series[str]", other: "pd.Series[str]") -> bool:
    """However they are spelled."""
    both = pd.concat([one, other], axis=1).dropna().head(40).to_numpy()
    return all(set(possible_days(first)) & set(possible_days(second)) for first, second in both)


def find_layout(grid: Grid, date_column: str | None = None) -> Layout:
    if grid.cells.empty:
        raise NoTableError("It is empty. Give a table of dates and rates.")
    column, are_stamps, seen = _date_column(grid.cells)
    if seen <= 1 or are_stamps:
        grid = with_joined_date(grid)
        column, are_stamps, seen = _date_column(grid.cells)
    if seen < 10:
        _refuse_periods(grid.cells, seen)
    if not seen or (
        seen == 1 and (grid.cells[column] == "").sum() == 0 and _is_title(grid, column)
    ):
        grid = with_date_of_title(grid)
        column, are_stamps, seen = _date_column(grid.cells)
    if not seen:
        raise _no_dates(grid.cells)
    if not are_stamps:
        column = _chosen_dates(grid.cells, column, date_column)
    first = _first_dated_row(grid.cells, column, are_stamps)
    top = grid.cells.iloc[:first]
    titles, headers = _headers(top, column)
    body = grid.cells.iloc[first:]
    is_repeat = np.zeros(len(body), dtype=bool)
    if first:
        is_repeat = (body == grid.cells.iloc[first - 1]).all(axis=1).to_numpy(dtype=bool)
    rows = tuple(dict(zip(map(int, top.columns), row, strict=True)) for row in top.to_numpy())
    last = (
        " ".join(filter(None, row)) for row in body.tail(10).to_numpy() if sum(map(bool, row)) == 1
    )
    return Layout(
        grid,
        (*grid.titles, *titles),
        headers,
        column,
        are_stamps,
        body[~is_repeat],
        rows,
        tuple(last),
    )


def _is_title(grid: Grid, column: int) -> bool:
    first = grid.cells.iloc[0]
    return looks_like_date(first[column]) and (first != "").sum() == 1
