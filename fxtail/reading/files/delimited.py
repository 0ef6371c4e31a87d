"""Text with a separator between its cells."""

import csv
import gc
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.numbers import is_missing, looks_like_number
from fxtail.reading.grid import Grid, OpenEnd
from fxtail.reading.limits import MAX_COLUMNS, check_cells
from fxtail.reading.refusals import Refusal

_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 200_000, 300


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Each of a million small lists would otherwise be scanned again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _reader(text: str, separator: str) -> "csv._reader":  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)


def _fitness(sample: str, separator: str) -> tuple[int, int]:
    """With that separator: the number of dates that come out, and of rows with the usual width."""
    try:
        rows = [row for row in islice(_reader(sample, separator), _SAMPLE_ROWS) if len(row) > 1]
    except csv.Error:
        return -1, 0
    dated = sum(
        any(looks_like_date(cell.strip()) for cell in row[:50])
        and any(looks_like_number(cell) or is_missing(cell.strip()) for cell in row if cell)
        for row in rows
    )
    across = max((len(set(filter(looks_like_date, row[:50]))) for row in rows[:20]), default=0)
    dated = max(dated, across) if across > 2 else dated
    widths = Counter(map(len, rows)).most_common(1)
    return dated, widths[0][1] if widths and separator != " " else 0


def _separator(text: str) -> str:
    sample = text[:_SAMPLE_CHARACTERS]
    fitness = {mark: _fitness(sample, mark) for mark in _NAMES if mark in sample}
    best = max((dated for dated, _ in fitness.values()), default=0)
    if best <= 1:
        return max(fitness, key=lambda mark: fitness[mark][1], default=",")
    return next(mark for mark, (dated, _) in fitness.items() if dated >= 0.8 * best)


def _open_end(text: str, last_rows: list[list[str]]) -> OpenEnd | None:
    if len(last_rows) < 2 or not last_rows[1] or text[-1] not in "0123456789.,":
        return None
    is_in_quotes = text[text.rfind("\n") + 1 :].count('"') % 2 == 1
    return OpenEnd(len(last_rows[1]) - 1, is_in_quotes or len(last_rows[1]) < len(last_rows[0]))


def _regular_grid(name: str, text: str, separator: str, remark: str) -> Grid | None:
    """Arrow is several times faster on a long text with no quotes, and rows of one width."""
    width, count = text.partition("\n")[0].count(separator) + 1, text.rstrip("\n").count("\n") + 1
    if (
        len(text) < _SAMPLE_CHARACTERS
        or '"' in text
        or separator == " "
        or not 1 < width <= MAX_COLUMNS
    ):
        return None
    check_cells(count, width)
    names = list(map(str, range(width)))
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(text.encode()),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=separator),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except (pa.ArrowInvalid, UnicodeError):
        return None
    if table.num_rows != count:  # blank lines would shift the lines' numbers
        return None
    columns = [column.to_pandas() for column in table.columns]
    grid = Grid.from_columns(name, columns, np.arange(count) + 1, separator, remark)
    return replace(grid, open_end=_open_end(text, [names, names]))


def read_delimited(name: str, text: str, encoding: str) -> Grid:
    """Split the text at whichever separator fits it best."""
    text = re.sub(r'^"?sep=."?[^\r\n]*', "", text, count=1, flags=re.IGNORECASE)
    separator = _separator(text)
    if separator == " " and len(re.findall(r"\S  +\S", text[:_SAMPLE_CHARACTERS])) > 1:
        # Aligned columns, in which a single space may belong to a date or a name.
        aligned = re.sub(r"(?<=\S)  +", "\t", text)
        if _fitness(aligned[:_SAMPLE_CHARACTERS], "\t") >= _fitness(text[:_SAMPLE_CHARACTERS], " "):
            return read_delimited(name, aligned, encoding)
    remark = f"{encoding.removesuffix('-sig')} text with {_NAMES[separator]}"
    if regular := _regular_grid(name, text, separator, remark):
        return regular
    reader = _reader(text, separator)
    try:
        with _collector_paused():
            rows, ends = [], [0]
            for row in reader:
                rows.append(row)
                ends.append(reader.line_num)
            spans = np.diff(ends)
            if spans.max(initial=0) > 20:
                raise csv.Error
            grid = Grid.from_rows(name, rows, np.array(ends[:-1]) + 1, separator, remark)
            grid = replace(grid, open_end=_open_end(text, rows[-2:]))
            lines = [row[0] if row else "" for row in rows] if grid.cells.shape[1] == 1 else []
            del rows  # before the collector wakes
    except csv.Error:
        line = ends[int(np.argmax(np.diff([*ends, reader.line_num])))] + 1
        raise Refusal("open_quote", line=line) from None
    if lines and text.lstrip().startswith('"'):
        # A spreadsheet that did not recognise the separator saves each line as one cell.
        return read_delimited(name, "\n".join(lines).lstrip('"') + "\n", encoding)
    return grid
