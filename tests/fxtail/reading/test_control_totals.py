"""A total row is a control total."""

from pathlib import Path

import pytest

from fxtail import InputError
from fxtail.reading.notes import Caution
from fxtail.reading.positions import read_positions
from fxtail.reading.positions.options import PositionOptions

HEADER = "Customer,Currency,Amount\n"


def read(text, **options):
    Path("book.csv").write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
    return read_positions(Path("book.csv"), options=PositionOptions(**options))


def test_the_export_that_lost_rows_is_refused_with_both_sums(data):
    file = data / "exports" / "control_total.csv"
    with pytest.raises(InputError, match=r"Line 4 .* 7,000,000 USD.* 2 rows add up to 3,000,000"):
        read_positions(file)
    found = read_positions(file, options=PositionOptions(ignore_totals=True))
    assert found.rows.amount.sum() == 3e6


@pytest.mark.parametrize(
    ("rows", "total", "added"),
    [
        ("A,USD,100 / B,USD,250 / Total,,700", "700", "350"),
        ("A,USD,100 / B,USD,250 / Total,USD,250", "250 USD", "350"),
        ("A,USD,100 / B,USD,250 / A,USD,100 / B,USD,250 / Total,USD,350", "350 USD", "700"),
        ("A,USD,100 / Total USD,,100 / B,TRY,250 / C,TRY,50 / Total TRY,,900", "900 TRY", "300"),
        ("A,USD,100 / A,USD,40 / Subtotal,,479 / B,TRY,250 / Subtotal,,250", "479", "140"),
        ("Bolt,USD,100 / Bolt,USD,30 / Total for Bolt,USD,180", "180 USD", "130"),
        ("Total,USD,700 / A,USD,100 / B,USD,250", "700 USD", "350"),
        ("A,USD,100 / B,TRY,250 / C,TRY,50 / Total,USD,100 / Total,TRY,900", "900 TRY", "300"),
        ("A,USD,100 / ,USD Total,100 / B,TRY,250 / C,TRY,50 / ,TRY Total,900", "900 TRY", "300"),
        ("A,USD,100 / A,USD,30 / A total,USD,180 / B,USD,9 / B total,USD,9", "180 USD", "130"),
        (
            "A,USD,100 / A,USD,30 / Subtotal,USD,130 / B,USD,90 / Grand total,USD,320",
            "320 USD",
            "220",
        ),
        ("A,USD,100.25 / B,USD,250.10 / Total,USD,350.53", "350.53 USD", "350.35"),
    ],
)
def test_a_total_that_differs_from_its_rows_is_refused(rows, total, added):
    with pytest.raises(InputError, match=f"a total of {total} in 'Amount'.* up to {added}\\. "):
        read(HEADER + rows)


@pytest.mark.parametrize("code", ["USD", ""])
@pytest.mark.parametrize(
    "label",
    [
        *("Control total", "Sub-total", "Total due", "Total open items", "Total for USD", "TOTALS"),
        *(
            "Total (3 items)",
            "Total général",
            "Sous-total",
            "Summe offene Posten",
            "Gesamtergebnis",
        ),
    ],
)
def test_a_total_is_known_by_its_words_also_when_rows_are_missing(label, code):
    rows = f"{HEADER}A,USD,1000 / B,USD,2500 / C,USD,400 / {label},{code},3900"
    assert read(rows).rows.amount.sum() == 3900
    with pytest.raises(InputError, match=r"total of 3,900.* up to 1,400\."):
        read(rows.replace("B,USD,2500 / ", ""))


def test_a_currency_that_has_a_total_and_no_rows_is_refused():
    with pytest.raises(InputError, match="total of 400 GBP in 'Amount', and no row is in GBP"):
        read(HEADER + "A,USD,100 / B,USD,250 / Total,GBP,400 / Total,USD,350")


def test_saps_starred_total_is_one_too():
    with pytest.raises(InputError, match=r"total of 90 TRY.* up to 50\."):
        read("Account,Doc,Amount,Curr. / 31,a,30,TRY / 32,b,20,TRY / *,,90,TRY")


@pytest.mark.parametrize(
    ("text", "usd", "cautions"),
    [
        (HEADER + "A,USD,100 / B,TRY,250 / Total,,350", 100, 0),
        (HEADER + "A,USD,1100 / B,USD,2200 / Total EUR,,3000", 3300, 0),
        (HEADER + "A,USD,100 / B,USD,40 / Total February,USD,500", 640, 1),
        (HEADER + "A,USD,100 / B,TRY,250 / Total,EUR,96", 100, 0),
        (HEADER + "A,USD,100 / B,TRY,2500 / Total,USD,150", 100, 1),
        (HEADER + "A,USD,100 / B,TRY,2500 / Total,,150", 100, 1),
        (HEADER + "A,USD,100 / Total,USD,100 / B,EUR,50 / Total,EUR,50 / Total,EUR,141", 100, 1),
        (HEADER + "A,USD,100 / B,USD,30 / B,USD,40 / Total,USD,70", 170, 0),
        (HEADER + "A,USD,10 / B,USD,30 / A,USD,50 / Total A,USD,60 / Total B,USD,30", 90, 0),
        (HEADER + "A,USD,10 / A,USD,30 / Subtotal,USD,40 / B,USD,55 / Total,USD,95", 95, 0),
        (HEADER + "A,USD,33 / B,USD,33 / C,USD,33 / Total,USD,100", 99, 0),  # each was rounded
        ("Side,Ccy,Amount / Receivable,USD,90 / Payable,USD,20 / Total,USD,70", 70, 0),
        ("Side,Ccy,Amount / Receivable,USD,90 / Payable,USD,20 / Total,USD,110", 70, 0),
        ("Status,Ccy,Amount / Live,USD,90 / Cancelled,USD,20 / Live,USD,7 / Total,USD,117", 97, 0),
        ("Book,Ccy,Assets,Liabilities / A,USD,90,20 / B,USD,10,5 / Total,USD,100,25", 75, 0),
        ("Entity,USD,TRY / A,20,700 / B,30,100 / Total,50,800", 50, 0),
    ],
)
def test_totals_that_mix_currencies_or_cover_a_group_are_kept(text, usd, cautions):
    found = read(text)
    assert found.rows.query("currency == 'USD'").amount.sum() == usd
    assert sum(isinstance(note, Caution) for note in found.notes) == cautions


def test_amounts_that_are_all_in_one_money_must_add_up_across_currencies():
    with pytest.raises(InputError, match=r"up to 350\."):
        read(HEADER + "A,USD,100 / B,TRY,250 / Total,,700", amounts_in="EUR")


def test_a_position_in_a_retired_code_is_counted_under_todays():
    found = read(HEADER + "A,ANG,100 / A,XCG,50 / B,ZWL,-24987.242").in_current_codes()
    assert found.rows.groupby("currency").amount.sum().to_dict() == pytest.approx(
        {"XCG": 150, "ZWG": -10}
    )
