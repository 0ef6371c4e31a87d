"""Caps on input, far above real use: the ECB's whole history is 2 MB and 300,000 cells."""

from fxtail.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_REPLY_BYTES = 100 * MEGABYTE
MAX_UNZIPPED_BYTES = 500 * MEGABYTE
MAX_CELLS = 50_000_000
MAX_COLUMNS = 1000


def check_size(size: int, cap: int, what: str) -> None:
    if size > cap:
        raise InputError(
            f"{what} is over the limit of {cap // MEGABYTE} MB. Split it, or keep fewer columns."
        )


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"It spans {rows:,} rows by {columns:,} columns, over the limit of {MAX_CELLS:,} "
            "cells. Split it, or delete stray cells."
        )


def check_columns(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"It has {columns:,} columns, over the limit of {MAX_COLUMNS:,}. Split it, or delete "
            "stray cells."
        )
