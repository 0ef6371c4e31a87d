-- Each statement gives the series' number in $currencies, the day, a place along each further axis
-- of the array that it fills, and then the values. Numbers count from 1, in the order of
-- fxtail/conventions.py.

-- name: forecasts
SELECT
    list_position($currencies, currency), as_of, list_position($models, model),
    list_position(${sides}, side), list_position($confidences, confidence),
    var_log_pct, es_log_pct
FROM forecasts
WHERE source = $source AND base = $base AND list_contains($currencies, currency)
    AND as_of BETWEEN $since AND $last_day AND horizon_days = 1;

-- name: pits
SELECT list_position($currencies, currency), as_of, list_position($models, model), pit
FROM outcome_versions
WHERE source = $source AND base = $base AND list_contains($currencies, currency)
    AND as_of >= $since AND target_date <= $last_day AND horizon_days = 1 AND retired_run_id IS NULL;

-- name: sums
SELECT source, base, currency, model, definition, through_date, sums FROM backtest_sums
WHERE sums IS NOT NULL;

-- name: sigma
SELECT list_position($currencies, currency), as_of, next_sigma_log_pct, garch_sigma_log_pct
FROM fits
WHERE source = $source AND base = $base AND list_contains($currencies, currency)
    AND as_of <= $last_day AND model = $model;

-- name: alarms
SELECT
    list_position($currencies, currency), as_of,
    list_position(${sides}, side),
    list_position(${levels}, level) - 1, crash_probability
FROM alarms
WHERE source = $source AND base = $base AND list_contains($currencies, currency)
    AND as_of <= $last_day;
