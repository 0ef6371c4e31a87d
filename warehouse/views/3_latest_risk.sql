-- latest_risk as it would have stood on any day.
CREATE OR REPLACE MACRO risk_on(last_day) AS TABLE
WITH quoted AS (
    SELECT source, base, currency, max(quote_date) AS last_quote
    FROM quotes WHERE quote_date <= CAST(last_day AS DATE)
    GROUP BY source, base, currency
),
assessed AS (
    SELECT source, base, currency, max(as_of) AS last_result
    FROM alarms WHERE as_of <= CAST(last_day AS DATE)
    GROUP BY source, base, currency
),
latest AS (
    SELECT
        source, base, currency, last_quote,
        coalesce(last_result, last_quote) AS as_of,
        max(last_quote) OVER own_source - last_quote > ${max_gap_days} AS is_ended,
        -- One that a run left out still counts while its results are of the latest day.
        left_out.source IS NOT NULL
            AND last_result IS DISTINCT FROM max(last_quote) OVER own_source AS is_left_out
    FROM quoted
    LEFT JOIN left_out_series AS left_out USING (source, base, currency)
    LEFT JOIN assessed USING (source, base, currency)
    WINDOW own_source AS (PARTITION BY source)
),
ranked AS (
    SELECT
        source, base, currency, model, side, level, reasons, regime,
        CASE level
            WHEN 'critical' THEN 4 WHEN 'warning' THEN 3 WHEN 'watch' THEN 2
            WHEN 'unknown' THEN 1 ELSE 0
        END AS severity
    FROM alarms JOIN latest USING (source, base, currency, as_of)
),
both_sides AS (
    SELECT
        source, base, currency, min(model) AS model, min(regime) AS regime,
        arg_max(level, severity) AS level,
        CASE
            WHEN max(severity) <= 1 THEN max(reasons)
            ELSE string_agg(side || ': ' || reasons, ' | ' ORDER BY severity DESC, side DESC)
                FILTER (WHERE severity > 1)
        END AS reasons
    FROM ranked
    GROUP BY source, base, currency
),
figures AS (
    SELECT
        source, base, currency, model, min(status) AS status,
        max(var_log_pct) FILTER (WHERE side = 'depreciation' AND confidence = ${var_confidence}) AS down_var,
        max(es_log_pct) FILTER (WHERE side = 'depreciation' AND confidence = ${es_confidence}) AS down_es,
        max(var_log_pct) FILTER (WHERE side = 'appreciation' AND confidence = ${var_confidence}) AS up_var,
        max(es_log_pct) FILTER (WHERE side = 'appreciation' AND confidence = ${es_confidence}) AS up_es
    FROM forecasts JOIN latest USING (source, base, currency, as_of)
    WHERE horizon_days = 1
    GROUP BY source, base, currency, model
),
vulnerable AS (
    SELECT
        source, base, latest.currency, arg_max(band, month) AS band,
        arg_max(crisis_probability, month) AS crisis_probability
    FROM latest JOIN vulnerability ON latest.currency = vulnerability.currency
    WHERE date_diff('month', month, last_quote) BETWEEN 1 AND 1 + ${grace_months} AND NOT is_ended
    GROUP BY source, base, latest.currency
),
joined AS (
    SELECT
        latest.*, quote.rate, quote.move_log_pct, model, status, reasons, regime,
        down_var, down_es, up_var, up_es, series.overdue_at, crisis_probability, band,
        CASE
            WHEN latest.is_ended OR latest.as_of < last_quote THEN 'unknown'
            ELSE coalesce(level, 'unknown')
        END AS shown_level
    FROM latest
    JOIN (SELECT *, quote_date AS as_of FROM quotes) AS quote USING (source, base, currency, as_of)
    JOIN series USING (source, base, currency)
    LEFT JOIN both_sides USING (source, base, currency)
    LEFT JOIN figures USING (source, base, currency, model)
    LEFT JOIN vulnerable USING (source, base, currency)
)
SELECT
    source, base, currency, as_of, rate, move_log_pct, model,
    down_var AS depreciation_var_log_pct, down_es AS depreciation_es_log_pct,
    up_var AS appreciation_var_log_pct, up_es AS appreciation_es_log_pct,
    shown_level AS level,
    nullif(shown_level, 'unknown') IN ('warning', 'critical') AS is_alarm,
    CASE
        WHEN is_ended THEN 'no quote since ' || CAST(last_quote AS VARCHAR)
        WHEN is_left_out AND shown_level = 'unknown' THEN 'the settings leave it out'
        WHEN as_of < last_quote THEN 'the quotes after ' || CAST(as_of AS VARCHAR) || ' have no results yet'
        WHEN regime = 'pegged' AND base = 'USD' AND crisis_probability IS NOT NULL THEN
            reasons || '; its chance of losing a fifth within a year is ' || CASE
                WHEN crisis_probability < 0.01 THEN 'under 1'
                ELSE CAST(CAST(floor(round(100 * crisis_probability, 6)) AS INTEGER) AS VARCHAR)
            END || '%'
        ELSE coalesce(reasons, 'no run has fitted this series')
    END AS reasons,
    regime,
    status,
    is_ended,
    is_ended OR as_of < last_quote OR clock_ms() > epoch_ms(overdue_at) AS is_stale,
    crisis_probability,
    band,
    is_left_out
FROM joined;

CREATE OR REPLACE VIEW latest_risk AS SELECT * FROM risk_on(DATE '9999-12-31');
