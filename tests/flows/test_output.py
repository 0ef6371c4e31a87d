"""What is shown first, and what is only counted."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import fxtail
from flows.cli.compute.status import Status
from flows.cli.show.status import show_run, show_status
from fxtail.backtests.verdicts import verdict_on

TODAY = date(2026, 11, 23)
RUN = {"run_id": 1, "outcome": "done", "finished_at": TODAY, "message": None}
RUN |= {f"quotes_{name}": 0 for name in ("read", "added", "revised", "quarantined")}
RUN |= {"forecasts_written": 0, "series_computed": 0}


def status_of(levels, flags=()):
    blank = dict.fromkeys(("move_log_pct", "band", "reasons", "regime", "status", "is_ended"))
    same = {"source": "bank", "base": "USD", "as_of": TODAY, "rate": 2.0, **blank}
    losses = ("depreciation_var_log_pct", "depreciation_es_log_pct")
    rows = [
        {"currency": f"C{at:03}", "level": level, **dict.fromkeys(losses, 1.0), **same}
        for at, level in enumerate(levels)
    ]
    return Status(rows, [], [], RUN, new_flags=list(flags))


def test_of_120_currencies_alarms_watches_and_the_riskiest_are_shown(capsys):
    status = status_of(["critical"] * 2 + ["watch"] * 20 + ["normal"] * 97 + ["unknown"])
    show_status(status)
    shown = capsys.readouterr().out
    assert [shown.count(f" {level} ") for level in ("critical", "watch", "normal")] == [2, 20, 11]
    assert "Not shown: 87 more at normal and 1 unknown (C119). `fxtail status --all`" in shown
    show_status(status, is_whole=True)
    assert capsys.readouterr().out.count(" normal ") == 97


def test_only_the_last_months_misprints_are_shown(capsys):
    same = {"base": "USD", "currency": "SEK", "flag": "reversal", "note": "may be a misprint"}
    flags = [same | {"quote_date": TODAY - timedelta(days)} for days in (20, 40, 4000)]
    show_run(status_of(["normal"], flags), [])
    assert capsys.readouterr().out.startswith(
        "USDSEK on 2026-11-03: may be a misprint.\n2 older quotes are flagged"
    )


@pytest.mark.parametrize(
    ("every", "loss", "days", "words"),
    [
        (100, 1.2, 6000, "60 times against 60 expected: about right. Its ES passed its test."),
        (100, 3.0, 6000, "60 times against 60 expected: about right. Its ES was too low."),
        (40, 1.2, 6000, "150 times against 60 expected: too many, so it was too low."),
        (400, 1.2, 6000, "15 times against 60 expected: too few, so it was too high."),
        (100, 1.2, 50, "once against 0.5 expected: too few days to judge."),
    ],
)
def test_a_backtests_verdict(every, loss, days, words):
    losses = np.random.default_rng(0).uniform(0, 0.1, days)
    losses[::every] += loss
    row = fxtail.backtest(losses, np.ones(days), 0.99, np.full(days, 1.3))
    rows = pd.DataFrame([row | {"model": "ensemble", "side": "depreciation", "confidence": 0.99}])
    assert verdict_on(rows).startswith(f"Depreciation: the ensemble's 99% VaR was breached {words}")
