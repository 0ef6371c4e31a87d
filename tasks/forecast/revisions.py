"""Which revision of the code each kind of result comes from, so that an upgrade redoes no more."""

from collections.abc import Callable

from fxtail.quotes.history import History

REVISIONS = {"forecasts": 2, "extras": 1, "horizons": 2, "diagnostics": 1, "alarms": 4}
"""Raise a kind's when a change to the code changes its stored rows: the next run recomputes them."""


def _first_forecast_after_a_gap(history: History) -> int:
    first = history.first_forecast
    later = history.is_after_gap[first:]
    return first + int(later.argmax()) if later.any() else len(history)


_FIRST_CHANGED: dict[tuple[str, int], Callable[[History], int]] = {
    ("forecasts", 2): _first_forecast_after_a_gap,
    ("horizons", 2): lambda history: len(history) * history.is_against_dollar,
}
"""For the revisions that leave a series' earlier rows as they were."""


def first_changed(kind: str, stored: int, history: History) -> int:
    """Position of the first day whose rows of that revision no longer hold."""
    since = range(stored + 1, REVISIONS[kind] + 1)
    return min((_FIRST_CHANGED.get((kind, one), lambda _: 0)(history) for one in since), default=0)
