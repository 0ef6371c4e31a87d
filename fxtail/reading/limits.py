"""Caps on input, far above real use: the ECB's whole history is 2 MB and 300,000 cells."""

from fxtail.reading.refusals import Refusal

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_REPLY_BYTES = 100 * MEGABYTE
MAX_UNZIPPED_BYTES = 500 * MEGABYTE
MAX_CELLS = 50_000_000
MAX_COLUMNS = 1000


def check_size(size: int, cap: int, what: str) -> None:
    if size > cap:
        raise Refusal("too_large", what=what, megabytes=cap // MEGABYTE)


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise Refusal("too_many_cells", rows=rows, columns=columns, most=MAX_CELLS)


def check_columns(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise Refusal("too_many_columns", columns=columns, most=MAX_COLUMNS)
