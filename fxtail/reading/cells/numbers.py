"""Read columns of numbers. The decimal mark is decided from the whole column."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Floats
from fxtail.reading.grid import TYPED, matches
from fxtail.reading.refusals import Refusal

_MISSING = (
    r"(?i)\x01?(?:[-.:*_—–]*|n\.?/?[adce]\.?|#n/?[av]\b.*|nan|null|none|nil|-9999(?:[.,]0*)?"  # noqa: RUF001
    r"|(?:bank |public )?holiday|closed|no data|s/[cd]|\\n)"
)
_ORNAMENT = "[\\s\xa0\u202f\u2009'’$€£¥₺₹₽₩₦]"  # noqa: RUF001
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{2,3}})*{0}\d{{3}}"
_AMBIGUOUS = r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_INFINITE = r"(?i)[-+]?(?:inf|infinity|∞)"
_CELLS_CONSULTED = 5000
POWER_OF_TEN = r"10*(?:[.,]0{1,2})?|1(?:[ ,.'\xa0]000)+"


def _grammar(decimal: str) -> str:
    mark, group = re.escape(decimal), re.escape("," if decimal == "." else ".")
    whole = rf"(?:\d+|{_GROUPED.format(group)})"
    number = rf"[-+]?(?:{whole}(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?"
    return number.replace(r"\d", "[0-9]")  # other scripts' digits would not convert


_ANY_NUMBER = re.compile(f"{_grammar('.')}|{_grammar(',')}|{_INFINITE[4:]}", re.IGNORECASE)


def is_missing(cell: str) -> bool:
    """Whether the cell is blank, or has a publisher's mark for no value, such as ND or #N/A."""
    return not cell[:1].isdigit() and re.fullmatch(_MISSING, cell) is not None


def looks_like_number(cell: str) -> bool:
    if cell.replace(".", "", 1).isdecimal():
        return True
    bare = re.sub(_ORNAMENT, "", cell.lstrip(TYPED)).replace("\u2212", "-").strip("()%")
    return _ANY_NUMBER.fullmatch(bare.removesuffix("-")) is not None


def power_of_ten(cell: str) -> float | None:
    """The value of a cell such as 1, 100 or 1,000, which needs no decimal mark to be read."""
    if not re.fullmatch(POWER_OF_TEN, text := cell.lstrip(TYPED)):
        return None
    return float(re.sub(r"\D", "", re.sub(r"[.,]0{1,2}$", "", text)))


def _bare(cells: "pd.Series[str]") -> "pd.Series[str]":
    """The cells without spaces and symbols, and with (1,000) and 1,000- written as -1,000."""
    if matches(cells, r"[\x01\w.,/#]*").all():
        return cells
    bare = (
        cells.str.normalize("NFKC")
        .str.replace(_ORNAMENT, "", regex=True)
        .str.replace("\u2212", "-")
    )
    bare = bare.str.replace(r"^\((.+)\)$", r"-\1", regex=True)
    return bare.str.replace(r"^([\d.,]+)-$", r"-\1", regex=True)


def _votes(bare: "pd.Series[str]") -> tuple[Bools, Bools]:
    """The cells that are numbers only with a decimal point, and only with a decimal comma."""
    by_point, by_comma = matches(bare, _grammar(".")), matches(bare, _grammar(","))
    return by_point & ~by_comma, by_comma & ~by_point


def _by_neighbours(bare: "pd.Series[str]", is_ambiguous: Bools, mark: str) -> str | None:
    """Rates that pass from 998 to 1,002 have a thousands mark; from 1 to 1,002, a decimal one."""
    whole = bare[matches(bare, r"[1-9][0-9]{0,17}")].astype(float)
    if whole.empty:
        return None
    as_thousands = pd.to_numeric(bare[is_ambiguous].str.replace(mark, "")).abs().median()
    is_decimal = as_thousands / whole.median() > np.sqrt(1000)
    return mark if is_decimal else "," if mark == "." else "."


def _votes_in(cells: "pd.Series[str]") -> tuple["pd.Series[str]", Bools, Bools]:
    """Bare cells and their votes: from all along a long column, or all of it if those settle nothing."""
    bare = _bare(cells.iloc[:: max(len(cells) // _CELLS_CONSULTED, 1)])
    for_point, for_comma = _votes(bare)
    if len(bare) < len(cells) and not (for_point | for_comma).any():
        bare = _bare(cells)
        for_point, for_comma = _votes(bare)
    return bare, for_point, for_comma


def guess_decimal(
    cells: "pd.Series[str]", others: Iterable["pd.Series[str]"], usual: str | None, are_rates: bool
) -> str | None:
    """The column's decimal mark, or None if it reads the same with either.

    `others` are the table's other numbers, and `usual` is the mark that its separator suggests. They
    are consulted only if every cell could be read either way, as 1,234 can.
    """
    bare, for_point, for_comma = _votes_in(cells)
    fewer, more = sorted([for_point.sum(), for_comma.sum()])
    if fewer > max(0.05 * more, 1) or fewer == more > 0:
        raise Refusal("two_decimals", point=bare[for_point].iloc[0], comma=bare[for_comma].iloc[0])
    if more:
        return "." if for_point.sum() > for_comma.sum() else ","
    is_ambiguous = matches(bare, _AMBIGUOUS)
    if not is_ambiguous.any():
        return None
    example = bare[is_ambiguous].iloc[0]
    mark = example[-4]
    if are_rates and (decided := _by_neighbours(bare, is_ambiguous, mark)):
        return decided
    siblings = [_bare(column).str.rstrip("%") for column in others]
    votes = np.sum(
        [[0, 0], *([side.sum() for side in _votes(cells)] for cells in siblings)], axis=0
    )
    if votes.min() == 0 < votes.max():
        theirs = "." if votes[0] else ","
        # Beside 261.500, a column with 259,880 was converted alone: it is not 259880.
        is_odd_one = any(
            matches(cells, _AMBIGUOUS.replace(".,", theirs)).any() for cells in siblings
        )
        if theirs == mark or not is_odd_one:
            return theirs
    # Rates often have three decimals, and amounts of money hardly ever.
    if usual and (usual == mark) == are_rates:
        return usual
    ways = {"small": example.replace(mark, "."), "large": example.replace(mark, "")}
    raise Refusal("which_decimal", number=example, **ways)


def _as_floats(plain: "pd.Series[str]") -> Floats:
    return np.array(plain.astype("float64[pyarrow]").to_numpy(na_value=np.nan), dtype=np.float64)


def parse_numbers(cells: "pd.Series[str]", decimal: str) -> Floats:
    """The cells' values, with NaN where one is blank or no number."""
    mark = re.escape(decimal)
    if matches(cells, rf"(?:[0-9]+(?:{mark}[0-9]+)?)?").all():  # as most files are: a quick way
        plain = cells if decimal == "." else cells.str.replace(decimal, ".")
        return _as_floats(plain.mask(plain == ""))
    bare = _bare(cells)
    is_typed = matches(bare, rf"\x01(?:{_grammar('.')}|-?inf)")
    plain = bare.str.replace("," if decimal == "." else ".", "").str.replace(decimal, ".")
    typed = bare.str.lstrip(TYPED).where(is_typed, "nan")
    values = _as_floats(plain.where(matches(bare, _grammar(decimal)), typed))
    values[matches(bare, _INFINITE)] = np.inf
    return values


def missing_cells(cells: "pd.Series[str]") -> Bools:
    """`is_missing` for a whole column."""
    return matches(cells, _MISSING)


def check_decimal(unread: "pd.Series[str]", days: "pd.Series[pd.Timestamp]", column: str) -> None:
    """Refuse a series whose latest number, or most of them, only another decimal mark can read.

    `unread` has the texts that gave no value, and `days` dates every row, under the same index.
    """
    texts = unread.tail(1000)
    texts = texts[[looks_like_number(text) for text in texts]]
    if 2 * len(texts) > min(len(days), 1000) or (days[texts.index] == days.max()).any():
        raise Refusal("other_decimal", column=column, text=texts.iloc[-1])
