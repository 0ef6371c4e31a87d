"""The settings of the alarm rules. Sizes are in log percent, which is percent for small moves."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

SENSITIVITIES = {
    "quiet": {"fast_slide_pct": 3.0, "fast_slide_next_pct": 7.0},
    "normal": {"fast_slide_pct": 3.0, "fast_slide_next_pct": 6.0},
    "keen": {"fast_slide_pct": 2.0, "fast_slide_next_pct": 5.0},
}
"""`python -m benchmarks alarms` chooses these, on the years before 2012 alone."""


class Thresholds(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    sensitivity: Literal["quiet", "normal", "keen"] = Field(
        "normal",
        description="quiet, normal or keen: more crashes caught, for more alarms. It sets "
        "fast_slide_pct and fast_slide_next_pct, unless you do.",
    )
    trivial_move_pct: float = Field(0.3, ge=0, description="No smaller breach counts.")
    es_breach_pct: float = Field(
        2.5,
        ge=0,
        description="A loss past ES this large is a warning; half of it, unless floating.",
    )
    jump_pct: float = Field(5.0, gt=0, description="A loss past ES this large is critical.")
    cluster_breaches: int = Field(3, ge=2, description="So many breaches in 20 quotes are a watch.")
    high_var_pct: float = Field(
        8.0, gt=0, description="An unusual 99% VaR this large is a warning."
    )
    high_var_ratio: float = Field(
        2.0, ge=1, description="VaR is unusual at this many times its median of 1,000 days."
    )
    fast_slide_pct: float = Field(
        3.0, gt=0, description="A loss within five quotes that is a watch."
    )
    fast_slide_next_pct: float = Field(
        6.0, gt=0, description="It is a warning if one more day at VaR would take it this far."
    )
    fast_slide_reach_pct: float | None = Field(
        None, gt=0, description="If set, this decides instead, with two more days at VaR."
    )
    managed_slide_pct: float = Field(
        2.0, gt=0, description="Such a loss is a warning, unless floating."
    )
    long_slide_pct: float = Field(5.0, gt=0, description="A loss within 20 quotes that is a watch.")
    crash_pct: float = Field(9.53, gt=0, description="A loss within 20 quotes that is critical.")
    peg_strain_pct: float = Field(
        0.25, gt=0, description="A peg this far past its range is a watch."
    )
    peg_break_pct: float = Field(
        1.5, gt=0, description="This far is a warning, and twice it critical."
    )
    gap_jump_pct: float = Field(3.0, gt=0, description="A change across a gap that is a warning.")
    stressed_share: float = Field(
        0.5,
        gt=0,
        le=1,
        description="With this share of currencies stressed, each of them is a watch.",
    )
    var_limit_pct: float | None = Field(
        None, gt=0, description="Your own limit on 99% VaR, in plain percent. Past it is a warning."
    )
    hold_days: int = Field(
        3, ge=1, le=60, description="Quotes that a level lasts before it steps down."
    )

    @model_validator(mode="after")
    def _follow_the_sensitivity(self) -> Self:
        # Not marked as set, so that a currency's own sensitivity can replace them.
        for name, value in SENSITIVITIES[self.sensitivity].items():
            if name not in self.model_fields_set:
                self.__dict__[name] = value
        return self

    def overridden_by(self, other: Self) -> Self:
        """Return these thresholds with each one that `other` sets explicitly in its place."""
        return type(self)(
            **self.model_dump(exclude_unset=True) | other.model_dump(exclude_unset=True)
        )
