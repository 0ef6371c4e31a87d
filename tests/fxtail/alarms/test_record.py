import numpy as np
import pytest

from fxtail.alarms.record import alarm_record, summarise
from tests.support.series import history_of


@pytest.fixture
def record():
    """Four crashes of 1 a day. Each begins at its start, is half done 5 later, and whole 10 later."""
    moves, is_alarm = np.zeros(999), np.zeros(1000, dtype=bool)
    for start in (100, 250, 400, 550):
        moves[start - 1], moves[start : start + 10] = -0.1, 1.0
    is_alarm[[98, 100, 253, 408, 548, 800]] = True
    history = history_of(moves)
    return alarm_record(history, "depreciation", is_alarm, np.full(1000, 0.1), np.ones(1000, bool))


def test_an_alarm_that_is_over_when_the_crash_begins_is_no_warning(record):
    assert [one["warned"] for one in record.crashes] == ["before", "under way", "missed", "missed"]
    assert [one["lead_days"] for one in record.crashes[:2]] == [12, 7]
    assert record.heeded_for(10).crashes[3]["warned"] == "before"


def test_the_rule_is_on_as_long_and_chance_goes_by_the_time_on(record):
    own, _, chance = summarise([record]).values()
    assert (own["time_on"], record.false_alarms, len(record.spells)) == (6 / 1000, 1, 5)
    assert chance["before"] == pytest.approx(4 * 6 / 1000)
    assert chance["before"] + chance["under_way"] == pytest.approx(4 * (7 + 4 * 5) / 1000)
    heeded, rule, _ = summarise([record.heeded_for(10)]).values()
    assert (0 < rule["time_on"] <= heeded["time_on"], rule["before"]) == (True, 0)
