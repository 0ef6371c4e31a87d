"""Which revision of the code each kind of result comes from, so that an upgrade redoes no more."""

from collections.abc import Callable

from fxtail.quotes.history import History

REVISIONS = {"forecasts": 2, "extras": 1, "horizons": 3, "diagnostics": 1, "alarms": 5}
"""Raise a kind's when a change to the code changes its stored rows: the next run recomputes them."""


def _first_forecast_after_a_gap(history: History) -> int:
    first = history.first_forecast
    later = history.is_after_gap[first:]
    return first + int(later.argmax()) if later.any() else len(history)


_FIRST_CHANGED: dict[tuple[str, int], Callable[[History], int]] = {
    ("forecasts", 2): _first_forecast_after_a_gap,
}
"""The position of the first day that a revision changes. One that is not here changes all days."""


def first_changed(kind: str, stored: int, history: History) -> int:
    """Return the position of the first day whose rows of revision `stored` no longer hold."""
    since = range(stored + 1, REVISIONS[kind] + 1)
    return min(
        (_FIRST_CHANGED.get((kind, revision), lambda _: 0)(history) for revision in since),
        default=0,
    )
