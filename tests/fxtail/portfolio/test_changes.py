"""What changed since an earlier day: each cause alone, and all adding up."""

import functools
from dataclasses import replace

import pytest

from fxtail.portfolio.market import Market
from fxtail.portfolio.results import EarlierDay
from tests.support.portfolios import TODAY, cfar, ecb, of_file, panel, per_dollar, spot, var

HEAD = "Invoice,Type,Ccy,Amount,Rate,Due"
DOLLARS, RAND = "A-101,Invoice,USD,4000000,,2026-03-31", "A-102,Invoice,ZAR,30000000,,2026-06-30"
DEALS = "D-201,Forward,USD,-1000000,1.2,2026-03-31 / D-202,Bought put,USD,2000000,1.17,2026-03-31"
BOOK = f"{HEAD} / {DOLLARS} / {RAND}"


@functools.cache
def november():
    return panel(**per_dollar("EUR", "ZAR", "TRY", until="2025-11-28"))


def changes(before, after, then=None, **options):
    old = of_file(before, panels=[then or ecb()], **options)
    figures = {"var": var(old), "cfar": cfar(old)}
    earlier = EarlierDay(old.as_of, old.items, figures, Market([ecb()], "EUR"))
    if set(old.items.currency) <= set(of_file(after).items.currency):
        earlier = replace(earlier, market=None)
    new = of_file(after, earlier=earlier, **options)
    table = new.changes.pivot_table("change", "cause", "measure")
    whole = {
        "value": new.items.value.sum() - old.items.value.sum(),
        "var": var(new) - var(old),
        "cfar": cfar(new) - cfar(old),
    }
    assert table.sum().to_dict() == pytest.approx(whole, abs=0.01)
    return table.mask(table.abs() < 0.5, 0.0)


@pytest.mark.parametrize(
    ("after", "cause", "dollars"),
    [
        (f"{BOOK} / A-103,Invoice,USD,500000,,2026-03-31", "new", 500_000),
        (f"{HEAD} / {RAND}", "settled", -4_000_000),
        (BOOK.replace("4000000", "4500000"), "changed", 500_000),
        (BOOK.replace("2026-03-31", "2026-09-30"), "changed", 0),
    ],
)
def test_a_change_in_the_files_alone_has_one_cause(after, cause, dollars):
    table = changes(BOOK, after)
    assert list(table.index[table.any(axis=1)]) == [cause]
    assert table.value[cause] == pytest.approx(dollars / spot("USD"))


def test_the_order_of_rows_is_no_change():
    assert not changes(f"{BOOK} / {DEALS}", f"{HEAD} / {DEALS} / {RAND} / {DOLLARS}").any(axis=None)


def test_a_month_on_the_same_book_is_rates_time_and_volatility():
    text = f"{HEAD} / {DOLLARS}"
    table, then = changes(text, text, november()), Market([november()], "EUR").rate("USD")
    assert table.value[table.value != 0].to_dict() == pytest.approx(
        {"rates": 4e6 / spot("USD") - 4e6 / then}
    )
    assert not table.loc[["new", "changed", "settled"]].any(axis=None)
    # A quarter of the time has gone, and risk goes about as its root.
    assert table.cfar.time / cfar(of_file(text)) == pytest.approx(1 - (87 / 64) ** 0.5, abs=0.05)
    assert table["var"].time == 0


def test_deals_points_and_options_add_up_too():
    after = f"{HEAD} / {DOLLARS} / {DEALS} / A-109,Invoice,TRY,9000000,,{TODAY + 200}"
    table = changes(f"{BOOK} / {DEALS}", after, november(), interest=["USD 4%, EUR 2%"])
    assert table.value.drop("changed").all()
