-- name: outdated
-- For each source and base, the first day of quotes, and of quotes or alarms, that is new to `market`.
WITH changed AS (
    SELECT source, base, quote_date AS day, true AS is_quote FROM quote_versions WHERE run_id = $run_id
    UNION ALL
    SELECT source, base, quote_date, true FROM quote_versions WHERE retired_run_id = $run_id
    UNION ALL
    SELECT source, base, as_of, false FROM alarm_versions WHERE run_id = $run_id
    UNION ALL
    SELECT source, base, as_of, false FROM alarm_versions WHERE retired_run_id = $run_id
    UNION ALL
    SELECT source, base, first_date, true FROM series ANTI JOIN market USING (source, base)
)
SELECT source, base, min(day) FILTER (is_quote), min(day) FROM changed GROUP BY ALL ORDER BY ALL;

-- name: shares
WITH assessed AS (
    SELECT currency, as_of, any_value(model) AS model, bool_or(is_alarm) AS is_alarm FROM alarms
    WHERE source = $source AND base = $base AND as_of >= CAST($since AS DATE) - ${max_gap_days}
        AND list_contains($currencies, currency)
    GROUP BY ALL
),
judged AS (
    SELECT currency, target_date, bool_or(is_breach) AS is_breach
    FROM outcomes SEMI JOIN assessed USING (currency, as_of, model)
    WHERE source = $source AND base = $base AND as_of >= CAST($since AS DATE) - ${max_gap_days}
        AND horizon_days = 1 AND confidence = ${var_confidence}
    GROUP BY ALL
)
SELECT as_of, avg(CAST(is_alarm AS INTEGER)) AS alarm_share, avg(CAST(is_breach AS INTEGER)) AS breach_share
FROM assessed LEFT JOIN (SELECT *, target_date AS as_of FROM judged) USING (currency, as_of)
GROUP BY as_of;

-- name: days
SELECT * EXCLUDE (run_id) FROM market WHERE source = $source AND base = $base AND as_of <= $as_of
ORDER BY as_of;

-- name: explained
SELECT
    source, base, currency, list(as_of - DATE '1970-01-01' ORDER BY as_of),
    list(coalesce(common_log_pct, 'NaN') ORDER BY as_of)
FROM attribution WHERE as_of BETWEEN $since AND $as_of AND ${in_scope}
GROUP BY ALL;
