"""A month's figures in plain words, the weightiest first."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from fxtail.fundamentals.signs import FIGURES_OF
from fxtail.fundamentals.terms import GRACE_MONTHS, LAGS, PRICES, RATE, RESERVES

RATES_ALONE, _STILL = "rests on rates alone", "still counted"
_NOUNS = {PRICES: "prices", RESERVES: "reserves"}
_MOST_OF_RATES, _MONTHS_A_CRISIS_IS_NAMED = 2, 120


def _up(log_pct: float) -> str:
    return f"{100 * math.expm1(min(log_pct, 2000) / 100):,.0f}%"


def _down(log_pct: float) -> str:
    return f"{min(-100 * math.expm1(-log_pct / 100), 99):.0f}%"


def _month(number: float) -> str:
    return str(np.datetime64(int(number), "M"))


_Words = dict[str, tuple[float, Callable[[float], str]]]
"""By figure: the smallest value that is worth a mention, and the function that words it."""
_OF_RATES: _Words = {
    "quarter_fall": (4, lambda x: f"lost {_down(x)} in three months"),
    "month_fall": (3, lambda x: f"lost {_down(x)} in the month"),
    "worst_month": (8, lambda x: f"its worst month in ten years cost {_down(x)}"),
    "slide": (0.6, lambda x: f"slides steadily, by {_down(12 * x)} a year or more"),
    "swing": (1.5, lambda x: f"moves {x:.1f}% in a usual month"),
}
_OF_ECONOMY: _Words = {
    "inflation": (7, lambda x: f"inflation {_up(x)}"),
    "dearness": (5, lambda x: f"{_up(x)} dearer in real terms than its five-year mean"),
    "reserves_off_peak": (10, lambda x: f"reserves down {_down(x)} from their peak of the year"),
    "reserves_fall": (10, lambda x: f"reserves down {_down(x)} on a year before"),
}


def _mentions(words: _Words, figures: Mapping[str, float], prefix: str = "") -> dict[str, str]:
    mentions = {
        name: say(figures[prefix + name])
        for name, (least, say) in words.items()
        if figures[prefix + name] >= least
    }
    return {
        name: text
        for name, text in mentions.items()
        if name != "reserves_fall" or "reserves_off_peak" not in mentions
    }


def inputs_of(figures: Mapping[str, float]) -> list[str]:
    """Return the names of the indicators that have current figures in this month."""
    return [
        RATE,
        *(
            name
            for name, figure_names in FIGURES_OF.items()
            if not math.isnan(figures[figure_names[0]])
        ),
    ]


def _lack(indicator: str, month: int, figures: Mapping[str, float]) -> str | None:
    last, noun = figures[f"last_{indicator}"], _NOUNS[indicator]
    if math.isnan(last):
        return None
    is_late = month - last > LAGS[indicator] + GRACE_MONTHS
    lack = f"no {noun} since {_month(last)}" if is_late else f"too few recent months of {noun}"
    last_mentions = _mentions(
        {name: _OF_ECONOMY[name] for name in FIGURES_OF[indicator]}, figures, "last_"
    )
    return f"{lack} ({_STILL}: {', '.join(last_mentions.values())})" if last_mentions else lack


def reasons_of(month: int, figures: Mapping[str, float], weights: Mapping[str, float]) -> str:
    """Describe one month's notable figures, the weightiest first, and then any missing inputs.

    `month` counts from January 1970, and `weights` are what each sign adds to the log odds.
    """
    of_rates, inputs = _mentions(_OF_RATES, figures), inputs_of(figures)
    if (since := month - figures["last_crisis"]) <= _MONTHS_A_CRISIS_IS_NAMED:
        when = f"last lost a fifth in the year to {_month(figures['last_crisis'])}"
        of_rates["crisis_share"] = when if since else "has lost a fifth within a year"
    weightiest = sorted(of_rates, key=lambda name: -weights[name])[:_MOST_OF_RATES]
    mentions = {name: of_rates[name] for name in weightiest} | _mentions(_OF_ECONOMY, figures)
    words = [mentions[name] for name in sorted(mentions, key=lambda name: -weights[name])]
    lacks = [_lack(name, month, figures) for name in FIGURES_OF if name not in inputs]
    if len(inputs) == 1 and not any(_STILL in (lack or "") for lack in lacks):
        lacks.append(RATES_ALONE)
    return "; ".join([*(words or ["no warning signs"]), *filter(None, lacks)])
