-- name: stretches
WITH days AS (
    SELECT DISTINCT CASE WHEN currency = $base THEN base ELSE currency END AS code, quote_date
    FROM observation_versions WHERE source = $source AND retired_run_id IS NULL
),
edges AS (
    SELECT
        code, quote_date,
        coalesce(quote_date - lag(quote_date) OVER own > ${max_gap_days}, true) AS is_first,
        coalesce(lead(quote_date) OVER own - quote_date > ${max_gap_days}, true) AS is_last
    FROM days WINDOW own AS (PARTITION BY code ORDER BY quote_date)
)
SELECT
    code, list(quote_date ORDER BY quote_date) FILTER (is_first),
    list(quote_date ORDER BY quote_date) FILTER (is_last)
FROM edges WHERE is_first OR is_last GROUP BY code;

-- name: settled
-- One empty answer may be the publisher's bad day.
SELECT currency, first_date FROM refetches WHERE source = $source
GROUP BY ALL HAVING count(*) >= 2 OR bool_or(is_settled);

-- name: facts
SELECT source, pivot_currency, cadence FROM publishers;

-- name: forget_facts
DELETE FROM publishers WHERE source = $source;

-- name: mark_crosses
INSERT INTO quote_versions BY NAME
SELECT * REPLACE (true AS is_cross, $run_id AS run_id) FROM quotes
WHERE source = $source AND NOT is_cross AND $pivot NOT IN (base, currency);

-- name: retire_unmarked
UPDATE quote_versions SET retired_run_id = $run_id
WHERE source = $source AND NOT is_cross AND $pivot NOT IN (base, currency) AND retired_run_id IS NULL;
