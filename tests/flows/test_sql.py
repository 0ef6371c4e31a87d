"""`fxtail sql` only reads."""

from pathlib import Path

import pytest

from warehouse.drafts import drafting


@pytest.fixture(autouse=True)
def warehouse():
    with drafting(Path("fxtail.duckdb"), None, 0, print) as draft:
        draft.db.connection.execute(
            "INSERT INTO series VALUES ('s', 'USD', 'TRY', today(), today(), 1, 0, 0, now(), now())"
        )
    Path("fxtail.duckdb").chmod(0o644)


@pytest.mark.parametrize(
    "sql",
    [
        "USE memory; DETACH warehouse; COPY (SELECT 1) TO '{}'",
        "COPY (SELECT 1) TO '{}' (USE_TMP_FILE false)",
        "EXPLAIN ANALYZE /* only a look */ COPY series TO '{}'",
        "WITH x AS (COPY series TO '{}') SELECT 1",
        "COPY (PIVOT series ON base) TO '{}.wal'",
        "SELECT 1; CREATE TEMP TABLE t AS SELECT 1",
    ],
)
def test_a_statement_that_writes_is_refused(fxtail, tmp_path, sql):
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert "only reads" in fxtail("sql", sql.format(tmp_path / "fxtail.duckdb")).refusal()
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    "sql",
    [
        "SHOW TABLES",
        "DESCRIBE series",
        "PRAGMA table_info('series')",
        "EXPLAIN FROM series",
        "PIVOT series ON base USING count(*)",
        "SELECT 'copy; (drop' AS copy FROM series -- ; delete",
    ],
)
def test_every_way_of_reading_works(fxtail, sql):
    assert len(fxtail("sql", sql, "--format", "csv").frame())


def test_csv_holds_no_formula_and_numbers_stay_numbers(fxtail):
    shown = fxtail.ok("sql", """SELECT '=1+2' AS "@a", -1.5 AS b, '-x' AS c""", "--format", "csv")
    assert shown.out == "'@a,b,c\n'=1+2,-1.5,'-x\n"
