"""Downloads of rates that mislead, of the kinds that ../shared/data/downloads has one of."""

import pytest

from fxtail.reading.refusals import Refusal
from tests.support.reading import rates, readings

DAYS = [f"2024-05-{day}" for day in (13, 14, 15, 16, 17, 20, 21, 22, 23, 24)]
SOL = [3.738, 3.74, 3.737, 3.727, 3.729, 3.728, 3.723, 3.735, 3.741, 3.731]


def with_column(header, cells):
    rows = (f"{day},{rate},{cell}" for day, rate, cell in zip(DAYS, SOL, cells, strict=True))
    return " / ".join([f"Fecha,Valor,{header}", *rows])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Last", [20240527] * 10),
        ("Último", [f"202405{day}" for day in range(15, 25)]),
        ("last_updated", range(1716000000, 1716000010)),
        ("Desvío medio", [3e-5, 6e-5] * 5),
        ("Medio", [0.003, 0.006] * 5),
        ("30-day average rate", [3.7301 + day / 1e4 for day in range(10)]),
        ("Mean", [0.0121, 0.0122] * 5),
        ("Average", ["", "", *(round(sum(SOL[at : at + 3]) / 3, 5) for at in range(8))]),
    ],
)
def test_a_date_an_error_or_an_average_is_not_the_rate(header, cells):
    assert list(rates(with_column(header, cells), pair="USDPEN", date_column="1").values()) == SOL


def test_numbers_that_move_as_no_rate_does_are_refused():
    with pytest.raises(Refusal, match="change by over 15% on most days"):
        rates(with_column("x", [0.003, 0.006] * 5), pair="USDPEN", column="x")


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Date,Code,Name,Rate / 2024-05-13,VND,Dong (1000),1.44 / 2024-05-14,VND,Dong (100),0.145",
         {"pair": "XXXTHB", "is_trusted": True},
         {"VNDTHB 2024-05-13": 0.00144, "VNDTHB 2024-05-14": 0.00145}),
        ("Date,Code,Note,Rate / 2024-05-13,KRW,per 100 units,2.7 / 2024-05-13,USD,plain,36.7",
         {"pair": "XXXTHB", "is_trusted": True}, {"KRWTHB 2024-05-13": 0.027, "USDTHB 2024-05-13": 36.7}),
        ("Datum|1 EUR|1 USD / 13.05.2024|24,8|22,9 / "
         "Datum|1 USD|100 JPY|1 EUR / 14.05.2024|22,8|14,6|24,7",
         {"pair": "XXXCZK"},
         {"EURCZK 2024-05-13": 24.8, "USDCZK 2024-05-13": 22.9, "EURCZK 2024-05-14": 24.7,
          "USDCZK 2024-05-14": 22.8, "JPYCZK 2024-05-14": 0.146}),
        ("Date,Guatemala quetzal,Saudi Arabian riyal / 2024-05-13,7.77,3.75", {"base": "USD"},
         {"USDGTQ 2024-05-13": 7.77, "USDSAR 2024-05-13": 3.75}),
        ("date,euro_to_usd,kiwi_to_usd / 2024-05-13,1.08,0.6", {}, {"EURUSD 2024-05-13": 1.08}),
        ("Date,USDTHB / 29 Feb 2567,35.9", {}, {"USDTHB 2024-02-29": 35.9}),
        ("Date,USDTHB / 13 พ.ค. 2567,36.7 / 14 พฤษภาคม 2567,36.6", {},
         {"USDTHB 2024-05-13": 36.7, "USDTHB 2024-05-14": 36.6}),
        ("MANDT,FCURR,TCURR,GDATU,UKURS,FFACT,TFACT / 100,USD,EGP,79759486,47.5,0,0 / "
         "100,AZN,USD,79759486,1.6-,0,0", {}, {"USDEGP 2024-05-13": 47.5, "AZNUSD 2024-05-13": 0.625}),
        ("Date;Code;Name;Rate / 13.05.2024;EGP;10 египетских фунтов;19,50", {"pair": "XXXRUB"},
         {"EGPRUB 2024-05-13": 1.95}),
        ("Date,Code,Rate / 2024-05-13,USD,1.7 / 2024-05-13,JPY,1.09 / 2024-05-13,KZT,0.385",
         {"pair": "XXXAZN"},
         {"USDAZN 2024-05-13": 1.7, "JPYAZN 2024-05-13": 0.0109, "KZTAZN 2024-05-13": 0.00385}),
        ("Time,Open,High,Close / 2024-05-12T17:00:00-04:00,1470,1490,1480", {"pair": "USDNGN"},
         {"USDNGN 2024-05-13": 1480}),
        ("Time,USDEGP / 2024-05-12 15:30,47.3", {}, {"USDEGP 2024-05-12": 47.3}),
        ("Date,US $ into Sterling / 2024-05-13,1.255", {}, {"GBPUSD 2024-05-13": 1.255}),
        ("Date,JPYTRY,USDJPY / 2024-05-13,20.6,156.1", {"units": {"JPY": 100}},
         {"JPYTRY 2024-05-13": 0.206, "USDJPY 2024-05-13": 156.1}),
        ("Date,USDTWD / 113/05/13,32.4", {}, {"USDTWD 2024-05-13": 32.4}),
        ("FCURR,TCURR,GDATU,UKURS,FFACT,TFACT / USD,IDR,79759486,16.08,1,1000 / "
         "JPY,USD,79759486,0.64,100,1",
         {}, {"USDIDR 2024-05-13": 16080, "JPYUSD 2024-05-13": 0.0064}),
        ("Date,EUR buy,EUR sell,USD buy,USD sell / 2024-05-13,34.9,35.3,32.4,32.5",
         {"pair": "XXXTWD", "column": "sell"}, {"EURTWD 2024-05-13": 35.3, "USDTWD 2024-05-13": 32.5}),
        ("Date,Fixing,USDZAR / 2024-05-13,1,18.3 / 2024-05-13,2,18.4", {"where": ["Fixing=2"]},
         {"USDZAR 2024-05-13": 18.4}),
    ],
)  # fmt: skip
def test_reads(text, options, expected):
    assert rates(text, **options) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Date,Fixing,USDZAR / 2024-05-13,1,18.3 / 2024-05-13,2,18.4", "which_kind"),
        ("Date,USDZAR,Date,USDZAR / 2024-05-13,18.3,2024-05-13,18.4 / 2024-05-14,18.2,2024-05-14,18.1",
         "two_fixings"),
        ("Mois;USDZAR / janv. 2024;18,6 / févr. 2024;18,9", "not_daily"),
        ("Date,USDTHB / 13/05/67,36.7 / 14/05/67,36.6", "short_years"),
        ("月,USDJPY / 2024年1月,146.5 / 2024年2月,149.4", "not_daily"),
    ],
)  # fmt: skip
def test_refuses_for_the_true_reason(text, code):
    with pytest.raises(Refusal) as refusal:
        rates(text)
    assert refusal.value.code == code


def test_the_ledger_has_the_rows_that_give_no_quote():
    (reading,) = readings(
        "Date,Code,Rate / 2024-05-13,ZAR,18.3 / 2024-05-13,JPY,156.1 / 2024-05-13,Basket,1.5 / "
        "2024-05-14,ZAR,18.4 / Mean,ZAR,18.35 / Source: treasury",
        base="USD",
        where=["Code!=JPY"],
    )
    assert reading.ledger.rows == {
        3: "filtered",
        4: "unknown_labels",
        6: "undated_numbers",
        7: "remark",
    }


def test_a_label_is_one_series_in_any_case():
    (reading,) = readings("Date,Pair,Rate / 2024-05-13,USDZAR,18.3 / 2024-05-14,usdzar,18.4")
    assert reading.rows.rate.tolist() == [18.3, 18.4]
