-- name: series
SELECT series.source, series.base, series.currency, last_date, through_date
FROM series LEFT JOIN (FROM coverage WHERE task = ${alarm_task}) USING (source, base, currency)
ORDER BY ALL;

-- name: source_days
SELECT source, list(quote_date ORDER BY quote_date)
FROM (SELECT DISTINCT source, quote_date FROM quotes WHERE quote_date <= $as_of)
GROUP BY source;

-- name: days
-- `wanted` has each series' first day. The bounds stand in every step, so that each skips history.
WITH versions AS (
    FROM quote_versions JOIN wanted USING (source, base, currency)
    WHERE quote_date BETWEEN $since AND $as_of AND quote_date >= first_day
),
-- A revision of under 1% is no news.
quoted AS (
    SELECT
        source, base, currency, quote_date AS as_of, now.rate, now.unit_factor,
        coalesce(
            max(ever.retired_run_id) FILTER (abs(ever.rate / now.rate - 1) >= 0.01), min(ever.run_id)
        ) AS first_run
    FROM versions AS now JOIN versions AS ever USING (source, base, currency, quote_date)
    WHERE now.retired_run_id IS NULL
    GROUP BY ALL
),
assessed AS (
    SELECT
        source, base, currency, as_of, min(model) AS model, bool_or(is_bouncing) AS is_bouncing,
        min(level) FILTER (side = 'depreciation') AS down_level,
        min(level) FILTER (side = 'appreciation') AS up_level
    FROM alarms JOIN wanted USING (source, base, currency)
    WHERE as_of BETWEEN $since AND $as_of AND as_of >= first_day
    GROUP BY ALL
),
forecast AS (
    SELECT
        source, base, currency, as_of,
        min(var_log_pct) FILTER (side = 'depreciation') AS down_var,
        min(var_log_pct) FILTER (side = 'appreciation') AS up_var,
        min(reason) FILTER (status = 'fallback') AS fallback
    FROM forecasts SEMI JOIN assessed USING (source, base, currency, as_of, model)
    WHERE as_of BETWEEN $since AND $as_of AND horizon_days = 1 AND confidence = ${var_confidence}
    GROUP BY ALL
)
SELECT
    source, base, currency, as_of, rate, unit_factor, first_run, down_var, up_var, fallback,
    common_log_pct, model IS NOT NULL AS is_assessed, coalesce(is_bouncing, false) AS is_bouncing,
    coalesce(list_position(${levels}, down_level), 1) - 1 AS down_level,
    coalesce(list_position(${levels}, up_level), 1) - 1 AS up_level
FROM quoted
LEFT JOIN assessed USING (source, base, currency, as_of)
LEFT JOIN forecast USING (source, base, currency, as_of)
LEFT JOIN (FROM attribution WHERE as_of BETWEEN $since AND $as_of) USING (source, base, currency, as_of)
ORDER BY source, base, currency, as_of;

-- name: signals
SELECT source, base, currency, as_of, side, rule, level, reasons
FROM signals JOIN wanted USING (source, base, currency)
WHERE as_of BETWEEN $since AND $as_of AND as_of >= first_day
ORDER BY source, base, currency, as_of, side, list_position($rules, rule);

-- name: book_days
SELECT as_of, var, reason, note FROM portfolio_risk
WHERE portfolio = $portfolio AND home = $home AND as_of <= $as_of
    AND is_total AND horizon_days = 1 AND confidence = ${var_confidence}
ORDER BY as_of;

-- name: policy_days
SELECT as_of, coalesce(sum(checks.value), 0), any_value(risk.reason)
FROM policy_checks AS checks JOIN portfolio_risk AS risk USING (portfolio, home, as_of)
WHERE portfolio = $portfolio AND home = $home AND as_of <= $as_of
    AND is_total AND horizon_days = 1 AND confidence = ${var_confidence}
GROUP BY as_of ORDER BY as_of;

-- name: policy_breaches
SELECT as_of, map_from_entries(
    list((currency || functional_currency || ' ' || policy_rule, reason) ORDER BY value DESC)
)
FROM policy_checks WHERE portfolio = $portfolio AND home = $home AND as_of <= $as_of AND NOT is_ok
GROUP BY as_of;

-- name: changes
SELECT as_of, since, map_from_entries(list((cause, change))) FROM portfolio_changes
WHERE portfolio = $portfolio AND home = $home AND as_of <= $as_of AND measure = $measure
GROUP BY as_of, since;

-- name: cash_flow_days
WITH chosen AS (
    FROM cash_flow_risk
    WHERE portfolio = $portfolio AND home = $home AND as_of <= $as_of
        AND is_total AND confidence = ${cash_flow_confidence}
),
parts AS (
    SELECT as_of, currency, sum(es_contribution) AS part
    FROM cash_flow_contributions SEMI JOIN chosen USING (portfolio, home, as_of, confidence)
    GROUP BY ALL
)
SELECT as_of, coalesce(cfar, 0), reason, note, last_due, es_parts
FROM chosen
LEFT JOIN (SELECT as_of, map(list(currency), list(part)) AS es_parts FROM parts GROUP BY as_of)
    USING (as_of)
ORDER BY as_of;

-- name: faults
-- Of series. Those of inputs have no base.
SELECT source, base, currency, fault, reasons FROM faults
WHERE base != '' AND (fault != 'stale' OR $by_the_clock)
ORDER BY ALL;

-- name: overdue
SELECT source, base, currency, reasons FROM faults WHERE fault = 'stale';

-- name: overdue_on
-- Of whole sources. A single series that falls behind fails a check of its input.
SELECT
    source, base, currency,
    'the results of ' || source || ' end on ' || CAST(last_date AS VARCHAR) || ' and are overdue'
FROM (FROM series QUALIFY max(overdue_at) OVER (PARTITION BY source) < $now)
ANTI JOIN left_out_series USING (source, base, currency)
WHERE NOT is_ended;

-- name: heard
SELECT channel, source, base, currency, topic, as_of, level, run_id FROM heard;

-- name: told_keys
SELECT event_key FROM alert_events WHERE channel = $channel;

-- name: forget
DELETE FROM heard WHERE channel = $channel;

-- name: remember
INSERT INTO {table} BY NAME SELECT * FROM new_rows;

-- name: queue
INSERT INTO alerts (alert_id, channel, created_at, level, title, body, attempts, run_id)
VALUES ($alert_id, $channel, $now, $level, $title, $body, 0, $run_id);

-- name: pending
SELECT alert_id, channel, level, title, body, attempts FROM alerts
WHERE delivered_at IS NULL AND list_contains($channels, channel)
ORDER BY run_id, channel;

-- name: record_attempt
UPDATE alerts
SET attempts = attempts + $runs, reason = $reason, delivered_at = $delivered_at
WHERE alert_id = $alert_id;

-- name: log_attempt
INSERT INTO alert_attempts SELECT alert_id, $now, attempts, reason FROM alerts WHERE alert_id = $alert_id;
