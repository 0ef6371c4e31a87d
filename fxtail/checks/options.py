"""The settings of the checks of input."""

from pydantic import BaseModel, ConfigDict, Field


class CheckOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    rows_factor: float = Field(
        1.4, gt=1, description="Tell if the rows grow or shrink by this factor, and by ten or more."
    )
    amount_factor: float = Field(
        1.8,
        gt=1,
        description="Tell if a currency's gross or net amount grows or shrinks by this factor.",
    )
    least_share_pct: float = Field(
        10,
        ge=0,
        le=100,
        description="In a currency with few rows, which one invoice can double, such a change must "
        "be worth this share of the portfolio's gross value.",
    )
    unchanged_days: int = Field(
        35, ge=0, description="Tell if the positions stay the same for longer. 0 turns this off."
    )
