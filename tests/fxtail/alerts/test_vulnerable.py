from dataclasses import replace

import pandas as pd
import pytest

from fxtail.alerts.policy import Listener
from fxtail.alerts.rows import HighMonth
from fxtail.alerts.vulnerable import newly_vulnerable
from fxtail.conventions import CRITICAL, WARNING


def told_in(bands, listener=Listener()):  # noqa: B008
    """The positions of the months after which a run each day tells of it. H is a high month."""
    months = pd.date_range("2020-01-01", periods=len(bands) + 1, freq="MS").date
    high = [
        HighMonth(months[i], 0.3, "why", months[i + 1])
        for i, band in enumerate(bands)
        if band == "H"
    ]
    found = []
    for day in pd.date_range(months[0], months[-1]).date:
        for event in newly_vulnerable({"TRY": high}, listener, day):
            assert event.level < WARNING
            listener = replace(listener, told={*listener.told, event.key})
            found.append(list(months).index(day) - 1)
    return found


@pytest.mark.parametrize(
    ("bands", "expected"),
    [
        ("..HHHHHHHHHHHHHH..", [2]),
        (".H.H.H.......H", [1, 13]),
        ("HH.HHHHHHHHHHH", [0, 6]),
        ("H.....HHH", [0, 6]),
        ("HHHHHHH.H", [0, 8]),
        ("......", []),
    ],
)
def test_entering_the_high_band_is_told_at_most_once_in_six_months(bands, expected):
    assert told_in(bands) == expected


def test_a_channel_of_other_currencies_or_of_critical_alarms_is_not_told():
    assert told_in(".H", Listener(currencies=["ZAR"])) == told_in(".H", Listener(CRITICAL)) == []
