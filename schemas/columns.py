"""Every column in the warehouse: one name, type and meaning wherever it appears."""

from dataclasses import dataclass

from fxtail.checks.results import CHANGES, CONDITIONS, FAILURES, INPUT_KINDS
from fxtail.conventions import LEVELS, MAX_GAP_DAYS, PRODUCTS, REGIMES, SIDES
from fxtail.fundamentals.terms import BANDS, INDICATORS
from fxtail.portfolio.limits import MEASURES, STATES, VALUE
from fxtail.portfolio.wording import BASES, CAUSES


@dataclass(frozen=True)
class Column:
    """A column's type, meaning and checks. `bounds` are inclusive; `values` lists the allowed words."""

    sql_type: str
    meaning: str
    is_nullable: bool = False
    bounds: tuple[float | None, float | None] = (None, None)
    values: tuple[str, ...] = ()

    @property
    def description(self) -> str:
        """Its meaning and allowed words, as the data dictionary gives them."""
        return self.meaning + (f" One of: {', '.join(self.values)}." if self.values else "")


def _text(meaning: str, *values: str, null: bool = False) -> Column:
    return Column("VARCHAR", meaning, null, values=values)


def _number(
    meaning: str, low: float | None = None, high: float | None = None, *, null: bool = True
) -> Column:
    return Column("DOUBLE", meaning, null, (low, high))


def _count(meaning: str, *, null: bool = False) -> Column:
    return Column("INTEGER", meaning, null, (0, None))


_QUOTES = {
    "source": _text("Who published the quotes. Two sources are never spliced."),
    "base": _text("The currency of which one unit is priced."),
    "currency": _text("The currency whose risk is measured."),
    "quote_date": Column("DATE", "The day of the quote, in the publisher's own time zone."),
    "rate": _number("Units of currency per one base, in the unit of the day.", 0, null=False),
    "unit_factor": _number(
        "rate * unit_factor is continuous across redenominations; 1 in the first unit.",
        0,
        null=False,
    ),
    "move_log_pct": _number(
        "100 ln(rate / earlier rate), positive if the currency weakened. NULL after a gap of over "
        f"{MAX_GAP_DAYS} days."
    ),
    "is_cross": Column("BOOLEAN", "Whether the rate is derived from two published ones."),
    "flag": _text(
        "A doubt or event. A quote is used all the same; an indicator's reversal, until undone.",
        *("new_unit", "reversal", "reciprocal"),
        null=True,
    ),
    "note": _text(
        "A flag in words; or what a figure rests on: other sources, pegs, proxies, and odd dates.",
        null=True,
    ),
    "file": _text("The file or address that the quote or the item came from."),
    "line": _count("Its line or row there, from 1.", null=True),
    "text": _text("The value as it was read."),
    "first_date": Column("DATE", "The first day covered."),
    "last_date": Column("DATE", "The last day covered."),
    "quote_count": _count("How many quotes the series has."),
    "is_ended": Column(
        "BOOLEAN", f"Whether its quotes stopped over {MAX_GAP_DAYS} days before its source's."
    ),
    "is_left_out": Column(
        "BOOLEAN",
        "Whether the last run of its source was told not to fit it. That is no fault.",
        True,
    ),
    "due_at": Column("TIMESTAMP", "When, in UTC, the next quote should be published."),
    "overdue_at": Column("TIMESTAMP", "When, in UTC, the lack of a newer quote becomes a fault."),
    "is_stale": Column("BOOLEAN", "Whether a newer result is overdue, by the clock at query time."),
}

_FORECASTS = {
    "fall_probability": _number(
        "The share of paths that have lost a fifth at the end of any of the next twelve months.",
        0,
        1,
        null=False,
    ),
    "model": _text("The model's name."),
    "as_of": Column("DATE", "The day of the last quote that this row has seen."),
    "horizon_days": _count("How many quotes ahead the forecast looks."),
    "side": _text("depreciation hurts who holds the currency, appreciation who owes it.", *SIDES),
    "confidence": _number(
        "The probability that the loss stays within VaR.", 0.9, 0.999, null=False
    ),
    "var_log_pct": _number("Value at risk: a loss in the units of a move.", 0, null=False),
    "es_log_pct": _number("Expected shortfall: the mean loss beyond VaR. NULL if none exists.", 0),
    "status": _text(
        "ok; fallback if a simpler method served; no_es if ES does not exist; no_movement if VaR "
        "is zero because the rate has not moved; after_gap if it rests on moves from before a gap.",
        *("ok", "fallback", "no_es", "no_movement", "after_gap"),
    ),
    "served_by": _text("The method that made the numbers."),
    "reason": _text("What to know before using the row, or why a value is NULL.", null=True),
    "column_name": _text("A column of the portfolio's file."),
    "target_date": Column("DATE", "The day on which the horizon ended."),
    "pit": _number("The forecast probability of a move no larger than the one that came.", 0, 1),
    "loss_log_pct": _number("The loss that came on this side; negative for a gain.", null=False),
    "is_breach": Column("BOOLEAN", "Whether the loss was above VaR."),
    "definition": _text("Everything that decides the results, as JSON."),
    "through_date": Column("DATE", "The last day for which results are stored."),
    "sums": Column(
        "BLOB", "In a binary form of fxtail's own. NULL once forecasts in them were retired.", True
    ),
    "task": _text(
        "A model's name, alone or with :extras or :horizons; or :alarms, or :diagnostics."
    ),
    "is_cut_short": Column("BOOLEAN", "Whether results were retired and are not yet replaced."),
    "var_error_log_pct": _number(
        "The standard error that simulation adds to VaR. NULL at one day.", 0
    ),
    "method": _text("How the interval was made.", "profile", "bootstrap"),
    "interval_level": _number("The share of such intervals that should hold the true value.", 0, 1),
    **{
        f"{name}_{end}_log_pct": _number(
            f"The {end} end for {words}, given the day's volatility.", 0
        )
        for name, words in (("var", "VaR"), ("es", "ES"))
        for end in ("low", "high")
    },
}

_FITS = {
    "loglik": _number("The log-likelihood of the model's filter on its window."),
    "next_mean_log_pct": _number("The filter's mean for the next move."),
    "next_sigma_log_pct": _number("The filter's standard deviation for the next move.", 0),
    "garch_sigma_log_pct": _number("The ensemble's GJR-t member.", 0),
    "mu": _number("The mean's constant."),
    "phi": _number("The mean's weight on the previous move."),
    "theta": _number("The mean's weight on the previous shock."),
    "omega": _number("The volatility's constant."),
    "alpha": _number("The volatility's response to the size of a shock."),
    "gamma": _number("The volatility's response to the sign of a shock."),
    "beta": _number("The volatility's weight on its previous value."),
    "delta": _number("APARCH's power."),
    "decay": _number("An EWMA's decay."),
    "nu": _number("The degrees of freedom of a t, or the shape of a GED."),
    "skew": _number("The skewed t's asymmetry."),
    **{
        f"{side}_{name}": _number(meaning.format(f"the {side} tail"))
        for side in SIDES
        for name, meaning in {
            "threshold": "Where {} starts, or a GEV's location. In sigmas if there is a filter.",
            "share": "The share of the window that lies in {}.",
            "shape": "The shape of {}: 1 / tail index.",
            "scale": "The scale of {}.",
        }.items()
    },
}

_ALARMS = {
    "level": _text("How worried to be. No data is unknown, never normal.", *LEVELS),
    "is_alarm": Column("BOOLEAN", "True from warning up; NULL for unknown.", is_nullable=True),
    "crash_probability": _number(
        "The chance that the rate moves 10% to this side within the next 20 quotes.", 0, 1
    ),
    "reasons": _text("Why, in plain words."),
    "regime": _text("How the rate has behaved in the last year.", *REGIMES, null=True),
    "fault": _text(
        "stale, failed_fit, bouncing, red_light_depreciation or red_light_appreciation; or a failed "
        "check, such as portfolio_read or rates_quoted, with the input in source and no base."
    ),
    "alert_id": _text("Names the message, also in any repeat of it."),
    "channel": _text("The channel's name in the settings."),
    "created_at": Column("TIMESTAMP", "When the message was written, in UTC."),
    "delivered_at": Column(
        "TIMESTAMP",
        "When the channel took it, which for Teams is before it posts. NULL until then.",
        True,
    ),
    "title": _text("The message's subject."),
    "body": _text("The message."),
    "attempted_at": Column("TIMESTAMP", "When delivery was tried, in UTC."),
    "attempts": _count("How many runs have tried to deliver it."),
    "topic": _text(
        "A side, a fault or vulnerability; or limit, cash_flow_limit, policy, failed or a check, with "
        "the portfolio, step or input in source."
    ),
    "event": _text(
        "What happened.",
        *("rise", "loss", "deepening", "clear", "limit", "fault", "mended", "daily", "note"),
        *("vulnerable", "change"),
    ),
    "event_key": _text("Names the event, whichever run finds it."),
    "is_bouncing": Column(
        "BOOLEAN", "Whether the quotes have lately kept undoing their moves.", is_nullable=True
    ),
    "rule": _text("The alarm rule's name."),
    **{
        f"{side}_{name}_log_pct": _number(f"The headline one-day {words} on the {side} side.")
        for side in SIDES
        for name, words in {"var": "99% VaR", "es": "97.5% ES"}.items()
    },
}

_MARKET = {
    "common_log_pct": _number(
        "The base's own rise against floating currencies; or the part of a move that this explains."
    ),
    "own_log_pct": _number("The rest of the move, which is the currency's own."),
    "floating_count": _count("How many currencies moved freely, and so make up the common move."),
    "alarm_share": _number(
        "The share of the fitted currencies that are in alarm, on either side.", 0, 1
    ),
    "breach_share": _number(
        "The share whose move breached the headline 99% VaR, on either side.", 0, 1
    ),
    "stress": _number("The currencies' mean of ln(recent volatility / usual volatility)."),
    "stress_percentile": _number("Its rank among the days up to this one, from 0 to 1.", 0, 1),
}

_DIAGNOSTICS = {
    "filter": _text("The filter, as mean-volatility-innovation."),
    "rank": _count("1 is the filter that was chosen."),
    "fit_status": _text("ok, or why the filter could not be chosen."),
    "parameter_count": _count("How many parameters were estimated."),
    **{
        name: _number(f"{words}, per observation. Lower is better.")
        for name, words in {
            "aic": "Akaike's criterion",
            "bic": "Schwarz's criterion",
            "fpe": "The logarithm of the final prediction error",
            "hq": "Hannan and Quinn's criterion",
            "shibata": "Shibata's criterion",
        }.items()
    },
    "section": _text("What the figure is about, such as moves, parameters, residuals or arch."),
    "name": _text("The figure's name."),
    "estimate": _number("A parameter, a moment or a test's statistic."),
    "std_error": _number("Its standard error, where it has one.", 0),
    "p_value": _number("Its p-value, where it has one.", 0, 1),
}

_TESTS = {
    "z": "the Z test of the number of breaches",
    "kupiec": "Kupiec's test of the number of breaches",
    "tuff": "the test of the time until the first breach",
    "independence": "Christoffersen's test of breaches on consecutive days",
    "conditional_coverage": "Christoffersen's joint test of number and independence",
    "duration": "the Weibull test of the waits between breaches",
    "discrete_duration": "the test of those waits as whole days",
    "dynamic_quantile": "Engle and Manganelli's test that breaches cannot be foretold",
    "mcneil_frey": "McNeil and Frey's test that ES is not too low",
    "acerbi_szekely": "Acerbi and Szekely's Z2 test that ES is not too low",
    "du_escanciano": "Du and Escanciano's unconditional test of ES",
    "du_escanciano_conditional": "Du and Escanciano's conditional test of ES",
    "diebold_mariano": "Diebold and Mariano's test of pinball loss against riskmetrics",
}
_BACKTEST_FIGURES = {
    "days": _count("How many forecasts were judged."),
    "breaches": _count("How many of them were breached."),
    "violation_ratio": _number("Breaches over the number expected.", 0),
    "traffic_light": _text("Basel's zone for that many breaches.", "green", "yellow", "red"),
    "plus_factor": _number(
        "Basel's addition to the capital multiplier; at 99% over 250 days only."
    ),
    "kupiec_exact_p": _number(
        "Kupiec's p-value from the binomial, right in small samples too.", 0, 1
    ),
    "z_upper_p": _number("The Z test's one-sided p-value, against too many breaches.", 0, 1),
    **{
        f"{name}_{part}": _number(f"The {kind} of {words}.")
        for name, words in _TESTS.items()
        for part, kind in (("stat", "statistic"), ("p", "p-value"))
    },
    "loss_over_es": _number("The mean of loss / ES on the days of a breach. 1 is right."),
    "pinball_loss": _number("The mean quantile loss. Lower is better."),
    "fz_loss": _number("The mean Fissler-Ziegel loss of VaR and ES together. Lower is better."),
    "mse": _number("The mean squared distance between VaR and the loss."),
    "mad": _number("The mean absolute distance between VaR and the loss."),
    "mlae": _number("The mean logarithm of that distance."),
    "loss_ratio": _number("Pinball loss over riskmetrics'. Below 1 is better."),
    "var_correlation": _number("The correlation of VaR with riskmetrics' VaR."),
}

_PORTFOLIO = {
    "period": _text("The days that were judged.", "all", "last_250"),
    "portfolio": _text("The name of the first file of positions."),
    "home": _text("The currency in which money is counted."),
    "book": _text("The book. Empty for the total, and for positions without one."),
    "is_total": Column("BOOLEAN", "Whether the row is for all books together."),
    "amount": _number("In the row's own currency; negative if it is owed or sold.", null=False),
    "value": _number(
        "The worth in home money of a position, of a deal today, or of a trade that is called for; "
        "or an indicator's level, as published."
    ),
    "kind": _text("The kind of stress.", "worst_day", "worst_fortnight", "shock", "peg_break"),
    "scenario": _text("Its dates, or its changes in value."),
    **{
        name: _number(f"{words}, in home money.")
        for name, words in {
            "net_value": "What is owned less what is owed. In cash_flow_risk, that is of the dated "
            "foreign amounts alone",
            "at_stake": "The gross value that a doubt may make wrong",
            "gross_value": "What is owned plus what is owed",
            "var": "Value at risk",
            "es": "Expected shortfall",
            "standalone_var": "The position's VaR on its own",
            "standalone_es": "The sum of each position's ES on its own",
            "diversification_gain": "standalone_es less es",
            "es_contribution": "The position's part of the total ES",
            "book_es_contribution": "The position's part of its book's ES",
            "loss": "The loss, negative for a gain. Against a budget, it is at today's rate",
            "cfar": "Cash flow at risk: a quantile of the loss against today's rates, or a budget's",
            "expected_loss": "The mean shortfall against today's rates",
            "loss_if_worse": "The mean shortfall against the budget, where there is one",
        }.items()
    },
    "held": _text("The position's currency."),
    "sign": Column(
        "INTEGER", "1 if the series' move adds to that of the position's currency, or else -1."
    ),
    "last_due": Column("DATE", "The last day to which a flow was carried.", is_nullable=True),
    "probability": _number("The chance of a smaller loss.", 0, 1, null=False),
    "budget_rate": _number("Units of the currency per one of the home currency.", 0, null=False),
    "spot_rate": _number("Today's units of the currency per one of the home currency.", 0),
    "net_amount": _number("The dated flows net of hedges, in their own currency."),
    "chance_worse": _number("The chance that they end worse than at the budget rate.", 0, 1),
}

_HEDGING = {
    "item": _count("The item's number within its day, from 1."),
    "reference": _text("Its own number or name in the file, if it has one."),
    "functional_currency": _text(
        "The currency in which the entity counts. Empty for a rule that covers all entities; NULL "
        "before format 11, where it was the home currency.",
        null=True,
    ),
    "product": _text("What the item is.", *PRODUCTS),
    "due": Column("DATE", "The day on which it is settled.", is_nullable=True),
    "fixing": Column("DATE", "The day of an NDF's fixing or an option's expiry.", is_nullable=True),
    "counter_currency": _text("A deal's other currency. Empty if it is not known."),
    "counter_amount": _number("The amount of that. An option's amounts are those of its exercise."),
    "counter_spot_rate": _number("Today's units of it per one of the home currency.", 0),
    "exercise_probability": _number("The share of paths on which an option is exercised.", 0, 1),
    "contract_rate": _number(
        "The deal's rate or strike: units of currency per counter currency.", 0
    ),
    "forward_rate": _number(
        "Today's rate for the due day: units of currency per counter or functional currency.", 0
    ),
    "basis": _text(
        "What the forward rate rests on: " + "; ".join(map(" is ".join, BASES.items())) + ".",
        *BASES,
        null=True,
    ),
    "row_count": _count("How many of the file's rows count."),
    "deal_count": _count("How many deals those make."),
    "reading": _text("How the file was understood."),
    "functional_var": _number("One-day 99% VaR, in the functional currency."),
    "functional_cfar": _number("95% cash flow at risk, in the functional currency."),
    "cause": _text("What the part of the change is due to.", *CAUSES),
    "exposure": _number("The net amount without deals, in its own currency."),
    "hedged": _number("The net amount of forwards and bought options; negative if sold."),
    "hedge_ratio": _number("The share of the exposure that is hedged. NULL if there is none."),
    "within_months": _number("The horizon of the policy's band for this month.", 0),
    "lowest_ratio": _number("The lower end of that band.", 0),
    "highest_ratio": _number("Its upper end.", 0),
    "policy_rule": _text("The band or the limit, in words."),
    "to_buy": _number("The least amount to buy to keep the rule; negative to sell."),
    "step": _text("today, plan, or the share of all that is open which is hedged."),
    "keeps_limit": Column("BOOLEAN", "Whether both cash flows at risk are within the limit.", True),
    "keeps_policy": Column("BOOLEAN", "Whether every rule of the policy is kept.", True),
    "blended_rate": _number(
        "The rate that the exposure gets, with its deals and the rest at spot.", 0
    ),
    "broken_rules": _text("The policy's broken rules, a line each.", null=True),
    **{
        name: _number(f"{words}, in home money.")
        for name, words in {
            "option_value": "The options' amounts, each times its chance of exercise",
            "locked_loss": "What the forwards' own rates lose against the budget",
            "translation_var": "The one-day 99% VaR of translating the entities' amounts",
            "translation_cfar": "The 95% cash flow at risk of translating their dated amounts",
            "change": "This cause's part of the change",
            "cost": "What the forward points cost: negative if earned, and NULL if unknown",
            "fresh_cfar": "Cash flow at risk on a second set of paths",
        }.items()
    },
}

_MONTHLY = {
    "indicator": _text(
        "The month's average rate per dollar, consumer prices, or reserves.", *INDICATORS
    ),
    "month": Column("DATE", "The first day of the month that the row describes."),
    "crisis_probability": _number(
        "The chance that the currency loses a fifth of its dollar value within twelve months.", 0, 1
    ),
    "band": _text("low under 10%, and high from 20%. It is no alarm.", *BANDS, null=True),
    "inputs": _text("The indicators that were at hand."),
    "prices_month": Column("DATE", "The last month of prices that it has seen.", True),
    "reserves_month": Column("DATE", "The last month of reserves that it has seen.", True),
    "edition": _text("The day on which the World Bank had last updated."),
}

_CHECKS = {
    "input_kind": _text("What the input holds.", *INPUT_KINDS),
    "input_name": _text("The portfolio; or the source, after its file if that has another name."),
    "check_name": _text("What was checked.", *FAILURES, *CHANGES, *CONDITIONS),
    "is_ok": Column("BOOLEAN", "Whether the check found nothing wrong."),
    "figure": _number(
        "What was checked: an amount in its own currency, a count, or days; or the measure, in home "
        "money. A policy's is the value of the trades that it calls for."
    ),
    "previous_figure": _number("What the figure was compared with."),
    "since": Column(
        "DATE", "The day from which the problem has stood, or the change is measured.", True
    ),
    "checked_on": Column("DATE", "The day of the run, or its --as-of."),
    "profile": _text("What the next run compares its input with, as JSON."),
    "measure": _text(
        "One-day 99% VaR, 95% cash flow at risk, the hedging policy, or the value of all items.",
        *MEASURES,
        VALUE,
    ),
    "limit_amount": _number("The limit, in home money.", 0, null=False),
    "state": _text(
        "unconfirmed if the figure is within the limit but its input is in doubt; withdrawn once "
        "the settings no longer have the limit.",
        *STATES,
    ),
    "doubt": _text("What was wrong with that day's input.", null=True),
    "told_figure": _number("The figure from which a growth of the excess is measured."),
    "grown_from": _number("The earlier figure, on a day when the excess is told again."),
    "excess": _number("The figure less the limit, in home money.", null=False),
    "days_standing": _count("Calendar days since the limit was first exceeded."),
}

_RUNS = {
    "run_id": _count("The run that wrote the row."),
    "retired_run_id": _count("The run that replaced the row. NULL while it stands.", null=True),
    "started_at": Column("TIMESTAMP", "When the run began, in UTC."),
    "finished_at": Column("TIMESTAMP", "When the run published, in UTC.", is_nullable=True),
    "version": _text("The version of fxtail."),
    "sources": _text("What the run read."),
    "settings": _text("The run's settings as JSON, without secrets."),
    "quotes_read": _count("Quotes in the input."),
    "quotes_added": _count("Of those, how many were new."),
    "quotes_revised": _count("Of those, how many replaced a different value."),
    "quotes_quarantined": _count("Of those, how many were bad."),
    "series_computed": _count("Series that got new results."),
    "series_failed": _count("Series whose results could not be computed."),
    "forecasts_written": _count("New rows in forecasts."),
    "outcome": _text("done, or partial if something failed.", "running", "done", "partial"),
    "message": _text("What failed.", null=True),
    "notes": _text("How the input was understood, and what was left out: a line each.", null=True),
    "is_experiment": Column(
        "BOOLEAN",
        "Whether its flags asked only for series that the settings do not follow. NULL before format 9.",
        True,
    ),
    "command": _text("The sources and base that a run was given, without dates in files' names."),
    "standing_command": _text("The same, as the settings had them without the run's flags."),
    "first_whole_run_id": _count("The earliest run whose views can still be shown whole."),
    "pivot_currency": _text("The currency that the publisher quotes against.", null=True),
    "cadence": _text("How often it publishes: daily, weekly or monthly.", null=True),
    "is_settled": Column("BOOLEAN", "Whether it is known that asking again would not help."),
    "format_version": _count("The number of a migration that has been applied."),
    "applied_at": Column("TIMESTAMP", "When it was applied, in UTC."),
}

COLUMNS = (
    _QUOTES | _FORECASTS | _FITS | _ALARMS | _DIAGNOSTICS | _BACKTEST_FIGURES | _PORTFOLIO | _RUNS
) | (_MARKET | _HEDGING | _MONTHLY | _CHECKS)
BACKTEST_FIGURES = tuple(_BACKTEST_FIGURES)
BACKTEST_NAMES = tuple(name for name in _TESTS if name != "diebold_mariano")
FIT_DETAILS = tuple(_FITS)
