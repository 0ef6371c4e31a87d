"""Every setting, with its default and meaning."""

import datetime
import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    SecretStr,
    field_validator,
    model_validator,
)

from fxtail.alarms.thresholds import Thresholds
from fxtail.checks.options import CheckOptions
from fxtail.conventions import MIN_MOVES
from fxtail.models.options import ModelOptions
from fxtail.quotes.currencies import parse_code, parse_pair, parse_unit
from fxtail.reading.filter_syntax import Filter
from fxtail.reading.positions.options import PositionOptions
from fxtail.sources.live_options import LiveOptions

Code = Annotated[str, AfterValidator(parse_code)]
PairName = Annotated[str, AfterValidator(lambda text: str(parse_pair(text)))]
Name = Annotated[str, Field(pattern=r"^[\w.-]+$")]
Unit = Annotated[
    str, BeforeValidator(str), AfterValidator(lambda text: "{}={:g}".format(*parse_unit(text)))
]
Confidence = Annotated[float, Field(ge=0.9, le=0.999)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, hide_input_in_errors=True)


class Exclusion(Section):
    pair: PairName
    date: datetime.date
    until: datetime.date | None = Field(None, description="The last day of a range.")
    source: str | None = Field(None, description="Limits it to one source.")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.until and self.until < self.date:
            raise ValueError("until is before date. Swap them")
        return self


class Correction(Section):
    pair: PairName
    date: datetime.date
    rate: float = Field(gt=0, description="The right rate, in the pair's direction.")
    source: str | None = Field(None, description="Limits it to one source.")


class NewUnit(Section):
    currency: Code
    date: datetime.date = Field(description="The first day in the new unit.")
    factor: float = Field(gt=0, description="Old units per new one; 1 says that a jump was real.")
    source: str | None = Field(None, description="Limits it to one source.")


class CurrencySettings(Section):
    models: list[str] | None = Field(None, min_length=1, description="Replaces `models`.")
    alarms: Thresholds = Field(Thresholds(), description="Replaces the thresholds that it names.")


class Extras(Section):
    horizons: Annotated[
        list[Annotated[int, Field(ge=1, le=250)]],
        AfterValidator(lambda days: sorted(set(days) - {1})),
    ] = Field([10, 21, 63, 250], description="Longer horizons, in quotes.")
    horizon_history: Literal["none", "periods", "daily"] = Field(
        "none", description="Also simulate past days: none, periods that do not overlap, or daily."
    )
    paths: int = Field(
        20_000,
        ge=1000,
        le=1_000_000,
        description="Simulated paths of each currency. Beyond 21 days, models other than the ensemble "
        "run a fifth. A portfolio has 10,000.",
    )
    interval_level: float = Field(
        0.95, gt=0.5, lt=1, description="For the intervals of VaR and ES."
    )
    diagnostics: bool = Field(True, description="Store the latest day's diagnostics.")


class Channel(Section):
    url: SecretStr = Field(
        description="An Apprise URL. It can come from FXTAIL_CHANNEL__NAME__URL."
    )
    level: Literal["watch", "warning", "critical"] = Field(
        "warning", description="The lowest to send."
    )
    currencies: list[Code] = Field([], description="Only these. All, and the portfolio, if empty.")
    limits: bool | None = Field(
        None, description="Send the portfolio's limits. By default, only if it names no currencies."
    )
    faults: bool = Field(True, description="Also send faults of the monitor.")
    daily: bool = Field(False, description="Send a short message on days without news as well.")
    attach_report: bool = Field(False, description="Attach the HTML report, if the service can.")


class PortfolioFile(PositionOptions, Section):
    """One file of a portfolio. Its options for reading replace those of the whole portfolio."""

    file: Path = Field(description='The file, or one sheet of it as "book.xlsx#Deals".')

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, given: Any) -> Any:
        keys = {"file": given} if isinstance(given, str | Path) else given
        if isinstance(keys, dict) and isinstance(name := keys.get("file"), str | Path):
            path, mark, sheet = str(name).rpartition("#")
            is_sheet = mark and Path(path).suffix and not Path(sheet).parent.name
            if is_sheet and not os.path.exists(name):  # noqa: PTH110 (it never raises)
                return keys | {"file": path, "sheet": sheet}
        return keys


class Portfolio(PositionOptions, Section):
    file: Path | None = Field(None, description="Positions for the daily run to assess.")
    files: list[PortfolioFile] = Field(
        [],
        description="Several files as one portfolio. Each is a name, or a table with `file` and its "
        "own settings for reading.",
    )
    home: Code | None = Field(None, description="The currency to count in. The base by default.")
    source: str | None = Field(None, description="The only source whose quotes to use.")
    sources: list[str] = Field(
        [],
        description="Several, in place of `source`. A currency comes from the first that has it.",
    )
    base: Code | None = Field(None, description="Which base's series to use, if several would do.")
    var_limit: float | None = Field(None, gt=0, description="Alert above this one-day 99% VaR.")
    cfar_limit: float | None = Field(
        None, gt=0, description="Alert above this 95% cash flow at risk."
    )
    excess_growth_pct: float = Field(
        50,
        gt=0,
        description="Alert again when the excess over a limit has grown by this much, and by a "
        "tenth of the limit.",
    )
    budget_rates: list[str] = Field(
        [], description='Such as "EURTRY 60", or "TRY 60" per home unit.'
    )
    pegs: list[str] = Field([], description='Fixed rates, such as "XOF=655.957 per EUR".')
    proxies: list[str] = Field(
        [], description='Currencies that move as another does: "CNH=CNY", or "VND=780 per THB".'
    )
    shocks: list[str] = Field([], description='Scenarios such as "TRY -30%, ZAR -10%".')
    backtest_days: int = Field(1000, ge=0, description="How far back to replay today's positions.")
    functional_currencies: dict[str, Code] = Field(
        {}, description="By book, the currency that it counts in, where no file says."
    )
    forward_rates: list[str] = Field(
        [], description='Points such as "EURUSD 3M +0.0045", or rates such as "EURTRY 1Y 68.5".'
    )
    interest: list[str] = Field(
        [], description='Yearly rates such as "TRY 37%", for currencies without forward rates.'
    )
    policy: list[str] = Field(
        [], description='Bands for the hedge ratio, such as "70-90% within 3 months".'
    )
    currency_limits: dict[str, Annotated[float, Field(ge=0)]] = Field(
        {}, description="By currency, the most that may stay unhedged, in home money."
    )
    policy_floor: float = Field(0, ge=0, description="A band does not apply to less home money.")
    plan: bool = Field(False, description="Work out the cheapest forwards that keep the limits.")
    since: datetime.date | Literal["month-end"] | None = Field(
        None, description="The day to explain changes from. The last stored one by default."
    )

    @field_validator("interest", "forward_rates", "policy", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @property
    def all_files(self) -> list[PortfolioFile]:
        return [*map(PortfolioFile.model_validate, filter(None, [self.file])), *self.files]

    @property
    def name(self) -> str | None:
        """The portfolio is named after its first file."""
        return next((entry.file.stem for entry in self.all_files), None)


class Schedule(Section):
    cron: str = Field("15 16 * * 1-5", description="When `fxtail serve` runs.")
    timezone: str = Field("Europe/Berlin", description="The zone of those times.")
    late_tries: int = Field(
        16, ge=0, description="More fetches, if quotes that are due are not out."
    )
    late_minutes: float = Field(15, ge=0, description="The wait before each.")


class Publish(Section):
    enabled: bool = Field(
        True, description="Set FXTAIL_PUBLISH__ENABLED=false for a run on a scratch warehouse."
    )
    postgres: SecretStr | None = Field(
        None,
        description="A libpq URL, such as postgresql://fxtail@db.example.com/risk. The password can "
        "come from PGPASSWORD or ~/.pgpass, or the whole URL from FXTAIL_PUBLISH__POSTGRES.",
    )
    schema_name: str = Field(
        "fxtail",
        alias="schema",
        pattern=r"^[A-Za-z_][A-Za-z0-9_-]{0,62}$",
        description="The PostgreSQL schema. Each warehouse needs its own.",
    )
    folder: Path | None = Field(None, description="Keep the views in this folder, as Parquet.")


class Settings(Section):
    warehouse: Path = Field(Path("fxtail.duckdb"), description="The DuckDB file.")
    sources: list[str] = Field(["snapshot"], min_length=1, description="What a run reads.")
    base: Code | None = Field(
        None, description="The base of every series. USD if there is a route."
    )
    currencies: list[Code] = Field([], description="Which currencies to fit. All if empty.")
    indicators: list[str] = Field(
        [], description="Monthly prices, reserves and dollar rates: files, or worldbank."
    )
    extra_pairs: list[PairName] = Field([], description="More series, against other bases.")
    as_of: datetime.date | None = Field(None, description="Ignore quotes after this day.")

    pair: PairName | None = Field(None, description="The pair in files that do not name theirs.")
    column: str | None = Field(None, description="The column of rates in files.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="How to read a date such as 01/02/03 in files."
    )
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark in files.")
    sheet: str | None = Field(None, description="The only sheet to read, by name or number.")
    date_column: str | None = Field(None, description="The column of dates, if there are several.")
    units: list[Unit] = Field(
        [], description='How many units a rate in files is for: "100" for all, or "JPY=100".'
    )
    trust: bool = Field(False, description="Take files' rates as read, whatever is known of them.")
    where: list[Filter] = Field([], description='Only these rows of files, such as "Type=mid".')
    ignore_columns: list[str] = Field([], description="Columns of files that have no bearing.")
    layout: Path | None = Field(
        None, description="A saved layout, by which files of rates are read."
    )
    indicators_layout: Path | None = Field(None, description="The same for files of indicators.")
    source_name: str | None = Field(
        None, pattern=r"^[\w][\w.:-]*$", description="The source under which files are stored."
    )

    models: list[str] = Field(
        ["ensemble", "garch-evt", "riskmetrics"], min_length=1, description="The models to store."
    )
    headline: str = Field("ensemble", description="The model that alarms and tables use.")
    confidences: list[Confidence] = Field(
        [0.95, 0.975, 0.99],
        min_length=1,
        description="From 0.9 to 0.999. The headline model always has 0.975 and 0.99 as well.",
    )
    window: int = Field(1000, ge=MIN_MOVES, le=10_000, description="Moves in each day's fit.")
    threads: int | None = Field(
        None, ge=1, description="How many series to fit at once. One per core by default."
    )
    dask_scheduler: str | None = Field(
        None, description="Fit on this Dask cluster, such as tcp://host:8786."
    )
    lock_wait_seconds: float = Field(600, ge=0, description="How long to wait for another run.")
    retries: int = Field(
        2,
        ge=0,
        le=10,
        description="More tries of a locked file or an alert. Fetches have their own.",
    )
    retry_seconds: float = Field(5, ge=0, description="The first wait; each later one doubles.")

    report: Path | None = Field(None, description="Where each run writes the HTML report.")

    extras: Extras = Extras()
    portfolio: Portfolio = Portfolio()
    checks: CheckOptions = Field(
        CheckOptions(), description="When the portfolio's file differs too much from the last one."
    )
    schedule: Schedule = Schedule()
    publish: Publish = Field(
        Publish(), description="Copies of the views for [other tools](publishing.md)."
    )
    channel: dict[Name, Channel] = Field({}, description="Where alerts go.")
    model: dict[Name, ModelOptions] = Field({}, description="Models of your own.")
    live: LiveOptions = LiveOptions()
    alarms: Thresholds = Field(
        Thresholds(), description="Sizes are in log percent, unless it says so."
    )
    currency: dict[Code, CurrencySettings] = Field({}, description="Settings for one currency.")
    exclude: list[Exclusion] = Field([], description="Quotes to leave out.")
    correct: list[Correction] = Field([], description="Quotes to replace.")
    redenomination: list[NewUnit] = Field([], description="Changes of unit.")

    _without_flags: "Settings | None" = PrivateAttr(None)
    _is_scheduled: bool = PrivateAttr(False)

    @property
    def standing(self) -> "Settings":
        """The settings as the file and the variables have them. Flags may ask for an experiment."""
        return self._without_flags or self

    @property
    def is_scheduled(self) -> bool:
        """Whether the flags are those of every day's run, and so no experiment."""
        return self._is_scheduled

    def overriding(self, standing: "Settings") -> Self:
        """Return a copy that knows which settings its flags have overridden."""
        copy = self.model_copy()
        copy._without_flags = standing
        return copy

    def on_schedule(self) -> Self:
        copy = self.model_copy()
        copy._is_scheduled = True
        return copy

    @property
    def thread_count(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.threads or cores or 1

    @property
    def retry_waits(self) -> list[float]:
        return [self.retry_seconds * 2**tries for tries in range(self.retries)]

    def fits(self, base: str, currency: str) -> bool:
        """Whether a run with these settings computes results for such a series."""
        is_on_base = self.base in (None, base) or base + currency in self.extra_pairs
        return is_on_base and (not self.currencies or currency in self.currencies)

    @property
    def named_currencies(self) -> set[str]:
        """Those that the settings pick out by name, for all channels."""
        pairs = [*self.extra_pairs, *filter(None, [self.pair])]
        return {*self.currencies, *self.currency, *(c for p in pairs for c in parse_pair(p))}

    def models_for(self, currency: str) -> list[str]:
        specific = self.currency.get(currency)
        return list(dict.fromkeys(specific.models if specific and specific.models else self.models))

    def thresholds_for(self, currency: str) -> Thresholds:
        specific = self.currency.get(currency, CurrencySettings()).alarms
        return self.alarms.overridden_by(specific)
