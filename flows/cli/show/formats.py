"""Print rows as a table, CSV or JSON."""

import csv
import json
import math
import re
import sys
import textwrap
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from rich import box
from rich.table import Table

from flows.console import output, say
from fxtail.conventions import FORMULA_START, SIGNIFICANCE

if TYPE_CHECKING:
    import pandas as pd

MONEY, MOST_BOOKS = "z,.0f", 40
_MAX_TABLE_ROWS, _PADDING = 1000, 3
_FIGURE = r"[-+<]?\d[\d,]*(\.\d+)?%?( \*|  )?"
_DIGITS = ".6g"
_ANY_WIDTH, WIDTH = 100_000, 100
FAILED, SIGNIFICANCE_WORDS = "*", "* Fails at the 5% level."


def plain_table(*, title: str | None = None) -> Table:
    return Table(
        title=title, title_justify="left", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False
    )


def _cell(value: Any, digits: str, null: str) -> str:
    if value is None:
        return null
    if not isinstance(value, float):
        return str(value)
    is_money = digits == _DIGITS and 999_999.5 <= abs(value) < 1e15  # not to be shown as 1.4e+06
    return format(value, ".0f" if is_money else digits)


def _inert(value: Any) -> Any:
    """Put a quote before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(FORMULA_START, value) else value


def _jsonable(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _jsonable(item) for key, item in value.items()}
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value


def _print_table(
    columns: Sequence[str],
    rows: Sequence[Sequence[Any]],
    digits: str = _DIGITS,
    null: str = "NULL",
    most: int = _MAX_TABLE_ROWS,
    width: int = _ANY_WIDTH,
) -> None:
    table, console = plain_table(), output()
    cells = [[_cell(value, digits, null) for value in row] for row in rows[:most]]
    least = 0
    for index, name in enumerate(columns):
        is_number = any(isinstance(row[index], int | float | Decimal) for row in rows[:100])
        texts = [row[index] for row in cells]
        is_number |= width < _ANY_WIDTH and any(re.fullmatch(_FIGURE, text) for text in texts[:100])
        unbroken = [word for text in (name, *texts) for word in text.split()]
        if is_number:
            unbroken += texts
        narrowest = max(map(len, unbroken), default=0)
        table.add_column(name, justify="right" if is_number else "left", min_width=narrowest)
        least += narrowest + _PADDING
    for row in cells:
        table.add_row(*row)
    console.width = max(width, least - _PADDING)  # a cut number is worse than a long line
    console.print(table)
    if len(rows) > most:
        say(
            f"Only the first {most:,} of {len(rows):,} rows are shown. "
            "`fxtail sql --format csv` prints every row of a view."
        )


def _plain_rows(frame: "pd.DataFrame") -> list[list[Any]]:
    days = {str(name): frame[name].dt.date for name in frame.select_dtypes("datetime")}
    return list(frame.assign(**days).astype(object).where(frame.notna(), None).to_numpy().tolist())


def book_names(rows: "pd.DataFrame") -> "pd.Series[str]":
    """Return each row's book as it is shown: "All books" for the total, and "(none)" for no name."""
    return rows["book"].replace("", "(none)").mask(rows["is_total"], "All books").rename("Book")


def print_words(*paragraphs: str) -> None:
    """Print each sentence on a line of its own, wrapped to the page's width."""
    for text in paragraphs:
        for sentence in re.split(r"(?<=\.) (?=[A-Z])", text):
            print(textwrap.fill(sentence, WIDTH, break_long_words=False, break_on_hyphens=False))


def figure(value: float, digits: str = ".2f") -> str:
    """Format a number, or return "" for NaN."""
    return "" if math.isnan(value) else format(value, digits)


def marked(text: str, is_failed: bool) -> str:
    return f"{text} {FAILED}" if is_failed else text


def p_value(p: float, can_fail: bool = True) -> str:
    """Format a p-value, with a star if the test `can_fail` and does so at the 5% level."""
    return marked("<0.001" if p < 0.001 else figure(p, ".3f"), can_fail and p < SIGNIFICANCE)


def print_frame(frame: "pd.DataFrame", format: str) -> None:
    print_rows(list(frame.columns), _plain_rows(frame), format)


def print_titled(
    title: str, frame: "pd.DataFrame", digits: str = ".4g", most: int = _MAX_TABLE_ROWS
) -> None:
    """Print a table under its title, without its empty columns. An empty frame prints nothing."""
    if len(frame):
        print_words(title)
        shown = frame.dropna(axis=1, how="all")
        _print_table(list(shown.columns), _plain_rows(shown), digits, "", most, WIDTH)
        print()


def print_json(document: object, as_text: Callable[[Any], str] = str) -> None:
    """Print it on one line. `as_text` writes what JSON has no type for, such as dates."""
    print(
        json.dumps(document, default=as_text, ensure_ascii=sys.stdout.encoding.lower() != "utf-8")
    )


def print_rows(columns: Sequence[str], rows: Sequence[Sequence[Any]], format: str) -> None:
    """Print rows as "csv" or "json", or else as a table."""
    if format == "csv":
        csv.writer(sys.stdout, lineterminator="\n").writerows(
            map(_inert, row) for row in (columns, *rows)
        )
    elif format == "json":
        names = [f"{n}_{i + 1}" if n in columns[:i] else n for i, n in enumerate(columns)]
        records = [dict(zip(names, _jsonable(row), strict=True)) for row in rows]
        print_json(records)
    else:
        _print_table(columns, rows)
