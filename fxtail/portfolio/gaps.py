"""Say beside each figure what it lacks, and what it takes on trust."""

import pandas as pd

from fxtail.portfolio.market import Market

_GRAIN = ("horizon_days", "confidence")


def with_gaps_named(
    risk: pd.DataFrame,
    measured: pd.DataFrame,
    missing: pd.DataFrame,
    market: Market,
    lacks_dates: bool = False,
) -> pd.DataFrame:
    """Return `risk` with the columns reason, for what a row lacks, and note, for what it assumes.

    `measured` and `missing` have the book and currency of each position. A book that has no
    measured position gets rows without figures.
    """
    has_books = bool(({*measured["book"], *missing["book"]}) - {""})
    absent = missing.loc[~missing["book"].isin(measured["book"]), ["book"]].drop_duplicates()
    if len(absent) and has_books:
        grid = risk[[name for name in _GRAIN if name in risk]].drop_duplicates()
        blank = absent.merge(grid, how="cross").assign(is_total=False)
        risk = pd.concat([risk, blank], ignore_index=True)

    def without(codes: list[str]) -> str | None:
        lacking = sorted(set(codes))
        if lacks_dates:
            lacking.append("flows whose dates cannot be read")
        return f"incomplete: without {', '.join(lacking)}" if lacking else None

    books = list(zip(risk["book"], risk["is_total"], strict=True))
    columns = {}
    for name, rows, words in (("reason", missing, without), ("note", measured, market.notes)):
        codes = {
            (book, False): list(currencies) for book, currencies in rows.groupby("book")["currency"]
        }
        codes["", True] = list(rows["currency"])
        texts = {book: words(codes.get(book, [])) for book in set(books)}
        columns[name] = pd.Series([texts[book] for book in books], index=risk.index, dtype=object)
    return risk.assign(**columns)
