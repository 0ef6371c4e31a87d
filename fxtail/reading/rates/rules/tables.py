"""Find the tables in a sheet: one with its dates down or across, or several side by side."""

from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.labels import Certainty, best_label
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.cells.words import role_of
from fxtail.reading.grid import Grid, sample_of
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.shapes import dated_columns, dates_in, parts_of, shaped


def _has_dates_across(grid: Grid) -> bool:
    down = (dates_in(sample_of(grid.cells[column])) for column in grid.cells.columns[:30])
    across = map(dates_in, grid.cells.head(20).to_numpy().tolist())
    return max(across, default=0) > max([2, *down])


def _stands_alone(part: Grid, date_column: int) -> bool:
    """Whether a column of dates, with the columns up to the next, has numbers and a name for them."""
    top = [cell for cell in part.cells.head(12).to_numpy().flat if not looks_like_number(cell)]
    label = best_label(cell for cell in top if not looks_like_date(cell))
    is_named = label and (label.certainty > Certainty.CODE or "date" in map(role_of, top))
    others = part.cells.drop(columns=date_column)
    has_numbers = any(any(map(looks_like_number, sample_of(others[c]))) for c in others.columns)
    return has_numbers and bool(is_named or part.cells.shape[1] == 2)


def first_layouts(grid: Grid) -> list[RatesLayout]:
    """A layout for each table in the sheet, which says only where that table is."""
    layout = RatesLayout(dates_across=_has_dates_across(grid))
    turned = shaped(grid, layout.dates_across, None)
    dated = dated_columns(turned)
    if len(dated) < 2 or not all(map(_stands_alone, parts_of(turned), dated)):
        return [layout]
    return [layout.changed(part=number) for number in range(1, len(dated) + 1)]
