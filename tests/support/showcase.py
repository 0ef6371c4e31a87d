"""A small warehouse with something in every view, from synthetic quotes."""

from pathlib import Path

from tests.support.indicators import economy
from tests.support.series import rates_table

CRASH_DAY, LAST_DAY, NEXT_DAY = "2021-02-09", "2021-02-22", "2021-02-23"
HOSTILE = "=1+1 <img src=x onerror=alert(1)>"
SETTINGS = """
sources = ["rates.csv"]
indicators = ["monthly.csv"]
[portfolio]
file = "positions.csv"
files = ["deals.csv"]
policy = ["50-100% within 6 months"]
plan = true
shocks = ["TRY -30%"]
var_limit = 1000
budget_rates = ["TRY 9"]
[currency.ZAR]
models = ["ensemble", "garch-evt", "riskmetrics", "chosen"]
[model.chosen]
dist = "auto"
[extras]
horizon_history = "periods"
"""


def write_inputs(folder: Path):
    rates = rates_table(300)
    rates.loc[CRASH_DAY:, "USDTRY"] *= 1.2
    rates.iloc[10, 1] = -1.0
    rates.to_csv(folder / "rates.csv")
    economy(inflation=0.9, first_rate=100).to_csv(folder / "monthly.csv", index=False)
    positions = "book,currency,amount,due,fizetve\n"
    positions += f"{HOSTILE},TRY,9000000,2021-06-30,900000\nDebt,ZAR,(2000000),,\n"
    (folder / "positions.csv").write_text(positions)
    deals = "entity,functional currency,type,currency,amount,rate,due\n"
    deals += "Cape,ZAR,forward,TRY,-1000,1.0,2021-06-30\n"
    (folder / "deals.csv").write_text(deals)
    (folder / "fxtail.toml").write_text(SETTINGS)


def build(run):
    """`run` takes the arguments of a command, in the folder that has the inputs."""
    for day in ("2021-02-19", LAST_DAY):
        run("run", "--as-of", day)
