"""docs/walk-through.md, followed to the letter."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.support.command import EXECUTABLE, value
from tests.support.processes import started, wait_for
from tests.support.series import ecb_table

ROOT = Path(__file__).parents[1]
CODES = ["USD", "JPY", "CZK", "DKK", "GBP", "HUF", "PLN", "SEK", "CHF", "NOK", "TRY", "AUD", "BRL"]


def download(rates):
    archive = {"method": "zip", "archive_name": "eurofxref-hist.csv"}
    rates[::-1].to_csv("eurofxref-hist.zip", compression=archive)


@pytest.mark.slow
def test_from_a_download_and_an_export_to_a_scheduled_alert(fxtail, mailbox, tmp_path):
    rates = ecb_table().loc[:"2026-11-23", [*CODES, "CAD", "CNY", "ZAR"]][-300:]
    download(rates)
    for file in (ROOT / "examples/group").glob("*.csv"):
        shutil.copy(file, ".")
    page, told = (ROOT / "docs/walk-through.md").read_text(encoding="utf-8"), ""
    *steps, (_, last) = re.findall(r"```(sh|toml)\n(.*?)```", page, re.DOTALL)
    for kind, text in steps:
        if kind == "toml":
            settings = re.sub(r'url = ".*"', f'url = "{mailbox.url}"', text)
            Path("fxtail.toml").write_text(settings, encoding="utf-8")
        else:
            told += "".join(fxtail.ok(*shlex.split(line)[1:]).out for line in text.splitlines())
    assert ("By 30 September 2027, there is 1 chance in 20" in told, len(mailbox)) == (True, 1)

    assert ("It keeps the policy" in told, Path("pack.xlsx").exists()) == (True, True)

    crash = rates[-1:].shift(freq=pd.offsets.BDay()).assign(TRY=1.5 * rates["TRY"].iloc[-1])
    download(pd.concat([rates, crash]))
    with started(EXECUTABLE, *shlex.split(last)[1:], log=tmp_path / "serve.log") as serve:
        wait_for(lambda: (len(mailbox) > 1 and Path("fxtail-report.html").exists()) or serve.poll())
    assert mailbox[1]["Subject"] == "fxtail: critical: TRY fell 33.3%"
    lost = 115e6 / rates["TRY"].iloc[-1] / 3
    assert f"Your 115,000,000 TRY lost {lost:,.0f} EUR" in " ".join(
        mailbox[1].get_body().get_content().split()
    )
    assert value("SELECT max(as_of) FROM cash_flow_risk") == crash.index[0]
