"""python -m benchmarks [NAME...]"""

import argparse
import os
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = (
    "filters",
    "reading",
    "input_checks",
    "runs",
    "daily",
    "report",
    "year",
    "publishing",
    "accuracy",
    "calibration",
    "forces",
    "horizons",
    "year_ahead",
    "cash_flows",
    "month_end",
    "alarms",
    "crises",
    "vulnerability",
    "papers",
    "scale",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(NAMES)}; all if none")
    parser.add_argument("--h10", type=Path, default="../shared/data/h10", help="FRED's DEX files")
    parser.add_argument("--bis", type=Path, default="../shared/data/bis", help="the BIS's download")
    parser.add_argument(
        "--indicators",
        type=Path,
        default="../shared/data/indicators/monthly.csv",
        help="monthly rates, prices and reserves",
    )
    parser.add_argument("--keep", type=Path, help="work in this folder, and reuse its warehouses")
    given = parser.parse_args()
    if unknown := set(given.names) - set(NAMES):
        parser.error(f"there is no benchmark {unknown.pop()}; choose from {', '.join(NAMES)}")

    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"  # before numpy loads
    from benchmarks.workspace import Workspace

    with tempfile.TemporaryDirectory(prefix="fxtail-bench-") as scratch:
        places = (given.keep or Path(scratch), given.h10, given.bis, given.indicators)
        space = Workspace(*(place.resolve() for place in places))
        space.folder.mkdir(parents=True, exist_ok=True)
        for name in given.names or NAMES:
            import_module(f"benchmarks.{name}").measure(space)


main()
