"""The time that a large portfolio takes: its flows alone, with deals, and with a plan."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import fxtail
from benchmarks.output import show
from benchmarks.workspace import Workspace

_FLOWS, _DEALS, _OPTION_SHARE, _LIMIT_SHARE = 10_000, 1000, 0.2, 0.5
_POLICY = ("--policy", "20-90% within 3 months", "--policy", "0-80% within 12 months")


def write_files(space: Workspace, folder: Path) -> str:
    """Write flows.csv and deals.csv, and return interest rates for all their currencies."""
    live = space.query("ecb", "FROM latest_risk WHERE NOT is_ended ORDER BY currency")
    today, rng = np.datetime64(live["as_of"].max().date()), np.random.default_rng(1)
    per_dollar = dict(zip(live["currency"], live["rate"], strict=True)) | {"USD": 1.0}
    rates = pd.Series(per_dollar).drop("EUR") / per_dollar["EUR"]
    sides = pd.Series(rng.choice([1, -1], len(rates)), rates.index)

    def rows(count: int, mean: float) -> pd.DataFrame:
        codes = rng.choice(rates.index, count)
        euros = mean * rng.normal(1, 1, count) * sides[codes]
        return pd.DataFrame(
            {
                "book": rng.choice(["Trade", "Funding", "Treasury", "Projects"], count),
                "currency": codes,
                "amount": (euros * rates[codes]).round(2).to_numpy(),
                "due": today + rng.integers(1, 366, count),
            }
        )

    rows(_FLOWS, 1e5).to_csv(folder / "flows.csv", index=False)
    deals = rows(_DEALS, -3e5)
    options = np.where(deals["amount"] < 0, "Bought put", "Bought call")
    deals["product"] = np.where(rng.random(_DEALS) < _OPTION_SHARE, options, "Forward")
    deals["rate"] = (rates[deals["currency"]] * rng.normal(1, 0.03, _DEALS)).round(4).to_numpy()
    deals.to_csv(folder / "deals.csv", index=False)
    return ", ".join(f"{code} {rng.uniform(0, 10):.1f}%" for code in per_dollar)


def _times(space: Workspace) -> Iterator[dict[str, object]]:
    folder = space.warehouse("ecb").parent
    both = ("flows.csv", "deals.csv", "--home", "EUR", "--interest", write_files(space, folder))

    def timed(name: str, *arguments: object) -> dict[str, object]:
        costs = [fxtail(folder, "portfolio", *arguments) for _ in range(3)]
        return {
            "Portfolio": name,
            "Slowest of three, s": max(cost.seconds for cost in costs),
            "Peak memory, GB": max(cost.gigabytes for cost in costs),
        }

    if len(space.query("ecb", "FROM portfolio_files WHERE portfolio = 'flows'")):
        fxtail(folder, "forget", "--portfolio", "flows")
    for home in ("USD", "EUR"):
        yield timed(f"The flows alone, in {home}", "flows.csv", "--home", home)
    yield timed("With the deals", *both)
    totals = "FROM cash_flow_risk WHERE portfolio = 'flows' AND home = 'EUR' AND is_total"
    today = space.query("ecb", f"{totals} AND confidence = 0.95").iloc[0]
    plan = (*_POLICY, "--plan", "--cfar-limit", round(_LIMIT_SHARE * today["cfar"]))
    yield timed("With a policy and a plan that halves the risk", *both, *plan)
    fxtail(folder, "portfolio", *both, "--as-of", (today["as_of"] - pd.Timedelta(days=7)).date())
    yield timed("With the deals, and the changes since a week before", *both)
    yield timed("With the plan too", *both, *plan)


def measure(space: Workspace) -> None:
    show("10,000 flows and 1,000 deals in 29 currencies, over a year", _times(space))
