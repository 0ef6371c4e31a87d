"""The manual's SQL, on a warehouse with two sources, two bases and two portfolios."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from flows.cli import main
from tests.support import showcase
from tests.support.publishing import on_server

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]


def blocks(page):
    return re.findall(r"```sql\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    return re.findall(r'fxtail sql "(SELECT .*?)"', (ROOT / page).read_text(encoding="utf-8"))


QUERIES = [*blocks("docs/warehouse.md"), *commands("README.md")]
PANELS = [(source, base) for source in ("rates", "older") for base in ("USD", "ZAR")]


@pytest.fixture(scope="module")
def two_of_each(built_showcase, tmp_path_factory):
    """The second source ends earlier, as a weekly one does."""
    folder = shutil.copytree(built_showcase, tmp_path_factory.mktemp("two") / "showcase")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        (pd.read_csv("rates.csv", index_col=0)[: showcase.CRASH_DAY] ** 1.01).to_csv("older.csv")
        shutil.copyfile("positions.csv", "second.csv")
        for command in (
            ["run", "older.csv", "--trust"],
            ["run", "rates.csv", "older.csv", "--trust", "--base", "ZAR", "--as-of", "2021-02-19"],
            ["portfolio", "second.csv", "--as-of", showcase.CRASH_DAY, "--home", "ZAR"],
        ):
            assert main(command) == 0
    return folder / "fxtail.duckdb"


@pytest.mark.parametrize("sql", QUERIES, ids=range(len(QUERIES)))
def test_no_query_mixes_or_loses_a_source_base_or_portfolio(fxtail, two_of_each, sql):
    def answer(*flags):
        return fxtail("sql", sql, "--format", "csv", "--warehouse", two_of_each, *flags).frame()

    whole = answer()
    assert len(whole)
    if "portfolio" in sql:
        assert {"positions", "second"} == set(whole.portfolio)
    elif "vulnerability" not in sql:
        for source, base in PANELS:
            part = whole[(whole.source == source) & (whole.base == base)]
            alone = answer("--source", source, "--base", base)
            assert sorted(map(str, part.to_numpy().tolist())) == sorted(
                map(str, alone.to_numpy().tolist())
            )


def test_the_manuals_roles_publish_and_run_its_queries(
    fxtail, two_of_each, postgres, postgres_server, monkeypatch
):
    (roles,), database = blocks("docs/publishing.md"), postgres.rpartition("/")[2]
    on_server(postgres, roles)
    monkeypatch.setenv("FXTAIL_PUBLISH__POSTGRES", postgres_server.url(database, "fxtail", ""))
    monkeypatch.setenv("PGPASSWORD", "choose one")
    fxtail.ok("publish", "--warehouse", two_of_each)
    analyst = postgres_server.url(database, "analyst", "choose%20another")
    analyst += "?options=-csearch_path%3Dfxtail"
    for sql in QUERIES:
        in_duckdb = fxtail("sql", sql, "--format", "csv", "--warehouse", two_of_each).frame()
        assert len(on_server(analyst, sql)) == len(in_duckdb), sql
    with pytest.raises(Exception, match="permission denied"):
        on_server(analyst, "DELETE FROM quotes")
