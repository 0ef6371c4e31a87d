"""The folder in which benchmarks work, and the warehouses that several of them read."""

from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd

from benchmarks.measuring import fxtail
from fxtail.conventions import SeriesKey
from fxtail.quotes.anchoring import with_currencies
from fxtail.quotes.history import History

PANELS = {"ecb": "ECB", "h10": "H.10", "bis": "BIS"}


@dataclass(frozen=True)
class Workspace:
    folder: Path
    h10_files: Path
    bis_files: Path
    indicators_file: Path

    def h10(self) -> Path:
        if not self.h10_files.is_dir():
            raise SystemExit(
                f"{self.h10_files} is absent. Give --h10 a folder of FRED's DEX files."
            )
        return self.h10_files

    def indicators(self) -> pd.DataFrame:
        if not self.indicators_file.is_file():
            raise SystemExit(
                f"{self.indicators_file} is absent. Give --indicators a file with the columns "
                "indicator, currency, month and value."
            )
        return pd.read_csv(self.indicators_file)

    def source(self, panel: str) -> list[str | Path]:
        """The arguments of `fxtail run` that load a panel."""
        if panel != "bis":
            return ["snapshot" if panel == "ecb" else self.h10()]
        if not self.bis_files.exists():
            raise SystemExit(f"{self.bis_files} is absent. Give --bis a download of WS_XRU.")
        return [self.bis_files, "--base", "USD"]

    def warehouse(self, panel: str) -> Path:
        path = self.folder / panel / "fxtail.duckdb"
        if not path.exists():
            fxtail(path.parent, "run", *self.source(panel))
        return path

    def query(self, panel: str, sql: str) -> pd.DataFrame:
        return query(self.warehouse(panel), sql)

    def histories(self, panel: str) -> dict[str, History]:
        quotes = self.query(
            panel,
            "SELECT currency, quote_date, rate * unit_factor AS rate FROM quotes ORDER BY ALL",
        )
        series = {
            SeriesKey(panel, "USD", str(currency)): History(
                rows["quote_date"].to_numpy().astype("datetime64[D]"),
                rows["rate"].to_numpy(copy=True),
            )
            for currency, rows in quotes.groupby("currency")
        }
        return {key.currency: history for key, history in with_currencies(series).items()}

    def live(self, panel: str) -> dict[str, History]:
        codes = set(self.query(panel, "FROM series WHERE NOT is_ended")["currency"])
        return {code: history for code, history in self.histories(panel).items() if code in codes}


def query(warehouse: Path, sql: str) -> pd.DataFrame:
    with duckdb.connect(warehouse, read_only=True) as db:
        return db.execute(sql).df()
