"""A model of the user's own, as a [model.NAME] section of the settings describes it."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from fxtail.conventions import MIN_MOVES
from fxtail.errors import unknown_name
from fxtail.inputs.arguments import refusal


class ModelOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    mean: str = Field("ar", description="zero, constant, ar or arma.")
    volatility: str = Field(
        "gjr",
        description="ewma, arch, garch, gjr, egarch, aparch, figarch, auto, or none for raw moves.",
    )
    dist: str = Field("t", description="normal, t, skewt, ged or auto.")
    tail: str = Field("gpd", description="parametric, historical, gpd, gev, hill or implied.")
    window: int | None = Field(None, ge=MIN_MOVES, le=10_000, description="Replaces `window`.")
    criterion: str = Field("bic", description="For auto: aic, bic, fpe, hq or shibata.")
    decay: float | Literal["likelihood", "squared-error"] | None = Field(
        None, description="An EWMA's decay, or how to estimate it: likelihood or squared-error."
    )
    tolerance: float | None = Field(None, description="Truncates an EWMA at this weight.")
    threshold: float | Literal["auto"] = Field(
        0.1, description="The share in a GPD or Hill tail, or auto."
    )
    block_days: int = Field(21, description="Days in each of a GEV's blocks.")
    extremal_index: float | Literal["auto"] = Field(1.0, description="For a GEV: up to 1, or auto.")
    engine: str = Field("fxtail", description="fxtail, or arch for other orders and figarch.")
    orders: tuple[int, int, int] | None = Field(None, description="With arch: [p, o, q].")
    lags: int = Field(1, description="With arch: the lags of an ar mean.")

    def __init__(self, /, **options: Any) -> None:
        try:
            super().__init__(**options)
        except ValidationError as error:
            name, known = str(error.errors()[0]["loc"][0]), type(self).model_fields
            mistake = refusal(name, error) if name in known else unknown_name("option", name, known)
            raise mistake from None

    # So that pydantic does not call it for a section of the settings, which names its own faults.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]
