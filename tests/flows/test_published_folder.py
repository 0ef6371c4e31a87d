"""Publishing to a folder of Parquet."""

import lzma
import shutil
from pathlib import Path

import pytest

from tests.support import showcase
from tests.support.publishing import assert_folder_has_the_views, restore
from tests.warehouse.freeze import FORMATS

pytestmark = pytest.mark.usefixtures("in_showcase")


@pytest.fixture(autouse=True)
def _published(monkeypatch, built_showcase):
    monkeypatch.setenv("FXTAIL_PUBLISH__FOLDER", "out")


def files():
    found = Path("out").glob("*/*.parquet")
    return {"/".join(file.parts[1:]): file.stat().st_mtime_ns for file in found}


@pytest.mark.slow
def test_a_new_day_leaves_the_files_of_earlier_years_alone(fxtail):
    fxtail.ok("publish")
    assert_folder_has_the_views()
    before = files()
    assert "Published run 3 to the folder out" in fxtail.ok("run", "--as-of", showcase.NEXT_DAY).out
    assert_folder_has_the_views()
    written = {name for name, time in files().items() if before.get(name) != time}
    assert {"forecasts/2021.parquet", "latest_risk/all.parquet"} <= written
    assert {"quotes/2020.parquet", "forecasts/2020.parquet"} <= set(before)
    assert not [name for name in written if "/20" in name and "/2021" not in name]
    assert ": 0 of" in fxtail.ok("publish").err


@pytest.mark.slow
def test_forgetting_pruning_a_restore_and_a_lost_file_all_arrive(fxtail):
    shutil.copyfile("fxtail.duckdb", "backup")
    fxtail.ok("forget", "--currency", "ZAR")
    assert_folder_has_the_views()
    restore("backup")
    assert "replaced or restored" in fxtail.ok("forget", "--currency", "TRY").err
    assert_folder_has_the_views()
    Path("out/quotes/2020.parquet").unlink()
    fxtail.ok("prune", "--older-than", "0")
    assert_folder_has_the_views()
    fxtail.ok("forget", "--source", "rates")
    assert_folder_has_the_views()


@pytest.mark.slow
def test_a_failure_in_mid_swap_leaves_whole_files_and_is_caught_up(fxtail, monkeypatch):
    replace = Path.replace

    def as_on_windows(file, target):
        if target.parent.name == "alarms":
            raise PermissionError(13, "Access is denied")
        return replace(file, target)

    for command in (["publish"], ["forget", "--currency", "ZAR"]):
        with monkeypatch.context() as open_elsewhere:
            open_elsewhere.setattr(Path, "replace", as_on_windows)
            result = fxtail(*command)
        assert (result.code, "close any program" in result.err) == (1, True)
        assert all(Path("out", name).read_bytes().endswith(b"PAR1") for name in files())
        fxtail.ok("publish")
        assert_folder_has_the_views()


@pytest.mark.parametrize("name", ["manifest.json", "quotes/2020.parquet"])
def test_what_fxtail_did_not_write_is_left_alone(fxtail, name):
    theirs = Path("out", name)
    theirs.parent.mkdir(parents=True)
    theirs.write_text("[1]", encoding="utf-8")
    result = fxtail("publish", "--take-over")
    assert (result.code, "set publish.folder to another" in result.err) == (1, True)
    assert theirs.read_text(encoding="utf-8") == "[1]"


def test_another_warehouse_is_refused_and_an_old_format_is_published_as_it_is(fxtail):
    fxtail.ok("publish")
    Path("old.duckdb").write_bytes(lzma.decompress((FORMATS / "1.duckdb.xz").read_bytes()))
    assert "another warehouse" in fxtail("publish", "--warehouse", "old.duckdb").err
    assert_folder_has_the_views()
    assert "Published run 2" in fxtail.ok("publish", "--warehouse", "old.duckdb", "--take-over").err
