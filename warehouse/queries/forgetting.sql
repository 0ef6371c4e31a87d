-- name: retire
UPDATE {table} AS old SET retired_run_id = $run_id WHERE retired_run_id IS NULL AND ({condition});

-- name: count
SELECT count(*) FROM {table} AS old WHERE retired_run_id IS NULL AND ({condition});

-- name: delete
DELETE FROM {table} AS old WHERE {condition};

-- name: portfolio_days
SELECT portfolio, home, as_of, source, base, currency FROM portfolio_series
UNION SELECT portfolio, home, as_of, source, base, NULL FROM portfolio_risk;

-- name: checked_rates
SELECT DISTINCT input_name FROM input_checks WHERE input_kind = 'rates';

-- name: checked_portfolios
SELECT DISTINCT input_name FROM input_checks WHERE input_kind = 'portfolio';

-- name: indicator_series
SELECT DISTINCT indicator, currency, source FROM indicators;

-- name: crosses
SELECT source, base, currency FROM series WHERE is_cross;

-- name: outdate_alarms
-- Alarms see the other currencies of their source and base. These stand until a run redoes them.
UPDATE coverage SET definition = json_merge_patch(definition, json_object('forgotten_by_run', $run_id))
WHERE task = ${alarm_task} AND list_contains(CAST($panels AS VARCHAR[]), source || ' ' || base);
