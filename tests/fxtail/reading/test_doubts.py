"""An unused column is judged by its structure, in any language."""

import pytest

from fxtail.reading.notes import Doubt
from tests.support.reading import positions, readings

ROWS = ["USD,1000", "USD,-2000", "GBP,4000", "USD,8000"]


def with_column(header, cells, **options):
    rows = (f"{row},{cell}" for row, cell in zip(ROWS, cells, strict=True))
    return positions(" / ".join([f"Currency,Amount,{header}", *rows]), **options)


@pytest.mark.parametrize(
    ("header", "cells", "code", "stake"),
    [
        ("Fizetve", [250, 0, 4000, ""], "part", {"USD": 250, "GBP": 4000}),
        ("Brutto", [1270.5, 2540, 5080, 10160], "numbers", {}),
        ("Kiegyenlítve", ["2026-10-01", "2026-10-02", "", ""], "some_dates", {"USD": 3000}),
        ("Kelt", [f"2026-10-0{day}" for day in "1234"], "dates", {}),
        ("状态", ["未付", "已付", "未付", "未付"], "kinds", {"USD": 2000}),
        ("Nyitott", [1, 1, 0, 1], "kinds", {"GBP": 4000}),
        ("Ledger", ["USD", "USD", "EUR", "USD"], "currencies", {"GBP": 4000}),
    ],
)
def test_a_column_that_may_change_the_answer_is_a_doubt_until_it_is_settled(
    header, cells, code, stake
):
    (doubt,) = with_column(header, cells).doubts
    assert (doubt.column, doubt.reason.code, doubt.stake) == (header, code, stake)
    assert f'--ignore-column "{header}"' in doubt.reason
    assert not with_column(header, cells, ignore_columns=[header]).doubts


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Számla", [90001234, 90001301, 90001377, 90002051]),
        ("Sor", [1, 2, 3, 4]),
        ("Számla", ["S-1", "S-2", "S-2", "S-3"]),
        ("Vevő", ["Alfa Kft", "Beta GmbH", "Alfa Kft", "Gamma Ltd"]),
        ("Customer", ["Alpha", "Beta", "Alpha", "Gamma"]),
        ("Invoice no", [17, 230, 4100, 52]),
        ("Amount EUR", [880, -1760, 4600, 7040]),
        ("Cég", [2100] * 4),
        ("Exported", ["2026-11-20"] * 4),
    ],
)
def test_a_number_or_a_name_of_a_row_is_no_doubt(header, cells):
    assert with_column(header, cells).doubts == ()


def test_a_word_that_is_known_does_not_hide_those_that_are_not():
    (doubt,) = with_column("Status", ["Open", "Voided", "Disputed", "Open"]).doubts
    assert doubt.stake == {"GBP": 4000}
    assert with_column("Status", ["Open", "Voided", "Overdue", "Open"]).doubts == ()


def test_a_doubt_is_the_same_news_whatever_its_values():
    first, second = (with_column("Állapot", cells).doubts[0].reason for cells in ("aaab", "accc"))
    assert (first != second, first.gist == second.gist) == (True, True)


def test_rates_have_doubts_too():
    text = "Date,Close,Valuta,Volume / 2024-05-13,18.31,18.52,900 / 2024-05-14,18.42,18.61,40"

    def doubts(**options):
        (reading,) = readings(text, pair="USDZAR", **options)
        return [note.fields["column"] for note in reading.notes if isinstance(note, Doubt)]

    assert (doubts(), doubts(column="Close"), doubts(ignore_columns=["Valuta"])) == (
        ["Valuta"],
        [],
        [],
    )
