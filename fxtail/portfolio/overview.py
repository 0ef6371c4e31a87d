"""The table by currency and the sentences that the command and the workbook both lead with."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from fxtail.portfolio.wording import BASES, budget_words, money_name


def named_parts(
    parts: pd.DataFrame,
    positions: pd.DataFrame,
    home: str,
    namer: Callable[[str, str, str], str] = money_name,
) -> pd.DataFrame:
    """Give contributions a `name`: their currency, with any other than home that it is counted in."""
    units = parts["book"].map(positions.groupby("book")["functional_currency"].first())
    pairs = zip(parts["currency"], units.astype(object).fillna(home), strict=True)
    return parts.assign(name=[namer(code, unit, home) for code, unit in pairs])


def by_currency(ratios: pd.DataFrame, parts: pd.DataFrame, home: str) -> pd.DataFrame:
    """Return each currency's exposure, hedge ratio, open value and part of ES, the riskiest first.

    `ratios` are rows of `hedge_ratios`, and `parts` are `named_parts` at one confidence.
    """
    sums = ratios.groupby(["currency", "functional_currency"], as_index=False).agg(
        exposure=("exposure", "sum"), hedged=("hedged", "sum"), spot_rate=("spot_rate", "first")
    )
    pairs = zip(sums["currency"], sums["functional_currency"], strict=True)
    names = pd.Series([money_name(code, unit, home) for code, unit in pairs], dtype=object)
    return sums.assign(
        name=names,
        hedge_ratio=-sums["hedged"] / sums["exposure"].replace(0, np.nan) + 0.0,
        open_value=(sums["exposure"] + sums["hedged"]) / sums["spot_rate"],
        es_contribution=names.map(parts.groupby("name")["es_contribution"].sum()),
    ).sort_values("es_contribution", ascending=False, kind="stable")


def deal_sentences(deals: pd.DataFrame, home: str) -> Iterator[str]:
    """Say what the deals are worth, on which forward rates, and how many could not be valued."""
    valued = deals.dropna(subset="value")
    if len(valued):
        codes = valued.groupby("basis")["currency"].unique()
        bases = [
            (f"{', '.join(sorted(codes[basis]))} " if len(codes) > 1 else "") + f"at {BASES[basis]}"
            for basis in BASES
            if basis in codes
        ]
        subject = f"The {len(valued):,} deals are" if len(valued) > 1 else "The deal is"
        remedy = " Give --forward or --interest." if "spot" in codes else ""
        worth = f"worth {valued['value'].sum():z,.0f} {home}"
        yield f"{subject} {worth} today, valued {'; '.join(bases)}.{remedy}"
    if len(others := deals[deals["value"].isna()]):
        first = others.iloc[0]
        why = first["note"] if isinstance(first["note"], str) else "a rate is missing"
        count = f"{len(others):,} deals have" if len(others) > 1 else "1 deal has"
        yield f"{count} no value. On line {first['line']} of {first['file']}, {why}."


def budget_sentences(budgets: pd.DataFrame, home: str) -> Iterator[str]:
    """Say for each budget rate what the exposure gets, and what that gains or loses."""
    for row in budgets.to_dict("records"):
        code, loss = row["currency"], row["loss"]
        pair, budget, blended = budget_words(code, home, row["budget_rate"], row["blended_rate"])
        if not pd.isna(loss):
            rate = f"the blended rate is {blended}, which" if blended else "today's rate"
            yield (
                f"Against the budget of {pair} {budget}, {rate} {'loses' if loss > 0 else 'gains'} "
                f"{abs(loss):,.0f} {home}. The chance of a loss is {row['chance_worse']:.0%}."
            )
        if isinstance(row["reason"], str):
            yield f"The budget rate of {code}: {row['reason']}."


def translation_sentence(entities: pd.DataFrame, home: str) -> str | None:
    """Say what translating the subsidiaries' amounts puts at risk, if there are any."""
    if entities.empty:
        return None
    total = entities[entities["is_total"]].iloc[0]
    risk = f"{total['translation_var']:z,.0f} {home} of one-day VaR"
    if not pd.isna(cfar := total.get("translation_cfar")):
        risk = f"{cfar:z,.0f} {home} of cash flow at risk"
    return f"Each entity is measured in its own currency. Apart from that, translation has {risk}."


def summary_sentences(
    deals: pd.DataFrame, budgets: pd.DataFrame, entities: pd.DataFrame, home: str
) -> Iterator[str]:
    """Yield what is said of the deals' value, the budget rates and translation."""
    yield from deal_sentences(deals, home)
    yield from budget_sentences(budgets, home)
    yield from filter(None, [translation_sentence(entities, home)])
