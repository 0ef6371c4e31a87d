"""The helpers that word messages."""

from fxtail.errors import counted


def test_only_a_count_of_one_takes_the_singular():
    assert [counted(count, "row") for count in (0, 1, 1200)] == ["0 rows", "1 row", "1,200 rows"]
    assert [counted(count, "crash", "crashes") for count in (1, 2)] == ["1 crash", "2 crashes"]
