-- name: risk
SELECT * FROM risk_on($as_of)
WHERE ${in_scope}
ORDER BY
    list_position(${levels}, level) DESC,
    depreciation_var_log_pct DESC NULLS LAST,
    source, base, currency;

-- name: sources
SELECT
    source, max(last_date) AS last_date, max(due_at) AS due_at, max(overdue_at) AS overdue_at,
    bool_or(is_cross) AS has_crosses
FROM series
WHERE ${in_scope}
GROUP BY source ORDER BY source;

-- name: series
SELECT source, base, currency FROM series ORDER BY ALL;

-- name: narrow
CREATE TEMP VIEW {name} AS SELECT * FROM {database}.main.{name} WHERE {condition};

-- name: database
SELECT current_database();

-- name: export
COPY (SELECT {columns} FROM {name} ORDER BY ALL) TO {file} (FORMAT {format}, USE_TMP_FILE true);

-- name: undelivered
SELECT channel, count(*) AS messages FROM alerts
WHERE delivered_at IS NULL AND list_contains($channels, channel)
GROUP BY channel ORDER BY channel;
