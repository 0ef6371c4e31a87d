"""`fxtail read` on real downloads."""

import numpy as np
import pandas as pd
import pytest


def test_every_expected_value_and_refusal_holds(fxtail, data):
    cases = pd.read_csv(data / "files" / "expected.csv", keep_default_na=False)
    assert len(cases) >= 23
    for case in cases.itertuples():
        result = fxtail("read", data / "files" / case.file, *case.flags.split())
        if case.rate:
            rates = result.frame().set_index(["base", "currency", "quote_date"])["rate"]
            found = rates[case.base, case.currency, case.quote_date]
            assert found == pytest.approx(float(case.rate), rel=5e-6), case.file
        elif "monthly" in case.why:
            assert "monthly" in result.refusal()
        elif "flags" in case.why:
            assert "--column and --pair" in result.refusal()
        else:
            assert "spreadsheet" in result.refusal()


def test_files_that_were_misread_are_read_rightly(fxtail, data):
    cases = pd.read_csv(data / "misread" / "expected.csv", keep_default_na=False)
    assert len(cases) >= 25
    wrong = []
    for case in cases.itertuples():
        result = fxtail("read", data / "misread" / case.file, *case.flags.split())
        rates = (
            None
            if result.code
            else result.frame().set_index(["base", "currency", "quote_date"])["rate"]
        )
        found = None if rates is None else rates.get((case.base, case.currency, case.quote_date))
        if found != pytest.approx(case.rate, rel=5e-6) and not (result.code and case.may_refuse):
            wrong.append((case.file, found, result.err))
    assert wrong == []


@pytest.mark.slow
def test_the_bis_download_needs_no_flag(fxtail, data):
    (file,) = (data / "bis").glob("*.csv")
    table = pd.read_csv(file, skiprows=8, index_col=0)
    rates = fxtail("read", file).frame().set_index(["currency", "quote_date"])["rate"]
    assert rates.index.get_level_values(0).nunique() == 61
    for key in ("D:XM:EUR:A", "D:KR:KRW:A", "D:IR:IRR:A"):
        assert rates[key[5:8], "2012-05-31"] == pytest.approx(table.loc["2012-05-31", key])


def test_the_h10_folder_needs_no_flag_and_its_misprints_are_flagged(fxtail, data):
    result = fxtail("read", data / "h10")
    quotes = result.frame()
    assert quotes.currency.nunique() == 22
    assert "Source 'h10'" in result.err
    euro = pd.read_csv(data / "h10" / "DEXUSEU.csv").dropna()
    np.testing.assert_allclose(quotes[quotes.currency == "EUR"].rate, 1 / euro.DEXUSEU)
    assert (
        "the quote of 1985-05-14 may be a misprint" in fxtail("read", data / "h10/DEXDNUS.csv").err
    )


def test_the_bolivar_has_two_new_units_and_keeps_its_real_moves(fxtail, data):
    result = fxtail("read", data / "bolivar")
    units = [line for line in result.err.splitlines() if "new unit" in line]
    assert [line.split(" of the old")[0] for line in units] == [
        "USDVES on 2018-08-20: a new unit, worth 100,000",
        "USDVES on 2021-10-04: a new unit, worth 1,000,000",
    ]
    assert len(result.frame()) == len(pd.read_csv(data / "bolivar" / "DEXVZUS.csv").dropna())


def test_two_publishers_in_one_folder_are_not_spliced(fxtail, data, tmp_path):
    lira = pd.read_csv(data / "lira" / "TRY_investing_1989-2009.csv").head(100)
    lira.to_csv("one.csv", index=False)
    lira.assign(Price=lira.Open * 1.001).to_csv("other.csv", index=False)
    assert "--source-name" in fxtail("read", tmp_path, "--pair", "USDTRY").refusal()
