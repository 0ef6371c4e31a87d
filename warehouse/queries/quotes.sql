-- name: compare_observations
-- A pair is the same pair whichever way round it is written.
CREATE OR REPLACE TEMP TABLE arrivals AS
SELECT incoming.*, stored.rowid AS replaced_row
FROM incoming
LEFT JOIN observation_versions AS stored
    ON stored.source = $source
    AND stored.retired_run_id IS NULL
    AND stored.quote_date = CAST(incoming.quote_date AS DATE)
    AND least(stored.base, stored.currency)
        = least(CAST(incoming.base AS VARCHAR), CAST(incoming.currency AS VARCHAR))
    AND greatest(stored.base, stored.currency)
        = greatest(CAST(incoming.base AS VARCHAR), CAST(incoming.currency AS VARCHAR))
WHERE stored.rate IS NULL
    OR $may_revise AND abs(
        CASE WHEN stored.base = CAST(incoming.base AS VARCHAR) THEN incoming.rate / stored.rate
        ELSE incoming.rate * stored.rate END - 1
    ) > 1e-12;

-- name: retire_observations
UPDATE observation_versions SET retired_run_id = $run_id
WHERE rowid IN (SELECT replaced_row FROM arrivals);

-- name: add_observations
INSERT INTO observation_versions BY NAME
SELECT * EXCLUDE (replaced_row), $source AS source, $run_id AS run_id FROM arrivals
ORDER BY base, currency, quote_date;

-- name: quarantine
-- A file that is read every day repeats its faults; each is recorded once.
INSERT INTO quarantine_versions BY NAME
SELECT *, $source AS source, $run_id AS run_id FROM incoming
WHERE NOT EXISTS (
    FROM quarantine AS known
    WHERE known.source = $source
        AND known.base IS NOT DISTINCT FROM CAST(incoming.base AS VARCHAR)
        AND known.currency IS NOT DISTINCT FROM CAST(incoming.currency AS VARCHAR)
        AND known.quote_date IS NOT DISTINCT FROM CAST(incoming.quote_date AS DATE)
        AND known.text = incoming.text
        AND known.reason = incoming.reason
);

-- name: observations
SELECT base, currency, quote_date, rate FROM observation_versions
WHERE source = $source AND retired_run_id IS NULL;

-- name: compare_quotes
-- The first day on which each of a source's series differs from what is stored.
CREATE OR REPLACE TEMP TABLE changed_series AS
WITH fresh AS (
    SELECT * REPLACE (
        CAST(source AS VARCHAR) AS source, CAST(base AS VARCHAR) AS base,
        CAST(currency AS VARCHAR) AS currency, CAST(quote_date AS DATE) AS quote_date
    )
    FROM incoming
),
both_ways AS (
    SELECT
        source, base, currency, quote_date, fresh.rate IS NOT NULL AS is_kept,
        fresh.rate IS DISTINCT FROM stored.rate
            OR fresh.unit_factor IS DISTINCT FROM stored.unit_factor AS differs
    FROM fresh FULL JOIN (FROM quotes WHERE source = $source) AS stored
        USING (source, base, currency, quote_date)
)
SELECT
    source, base, currency,
    min(quote_date) FILTER (differs) AS from_date, max(quote_date) FILTER (is_kept) AS last_date
FROM both_ways GROUP BY source, base, currency HAVING bool_or(differs);

-- name: retire_quotes
UPDATE quote_versions AS old SET retired_run_id = $run_id
FROM changed_series AS changed
WHERE (old.source, old.base, old.currency) = (changed.source, changed.base, changed.currency)
    AND old.quote_date >= changed.from_date
    AND old.retired_run_id IS NULL;

-- name: add_quotes
INSERT INTO quote_versions BY NAME
SELECT incoming.*, $run_id AS run_id
FROM incoming JOIN changed_series USING (source, base, currency)
WHERE quote_date >= from_date
ORDER BY source, base, currency, quote_date;

-- name: outdated_by_quotes
-- Alarms also see the other currencies of their source. If a series has lost its latest quotes, its
-- new last day is done again, for what only a run's last day has.
SELECT source, base, coverage.currency, task, min(least(from_date, last_date)) AS from_date
FROM coverage JOIN changed_series USING (source, base)
WHERE from_date <= through_date AND (coverage.currency = changed_series.currency OR task = ${alarm_task})
GROUP BY ALL;

-- name: outdated_by_currencies
-- From the next month, alarms and longer horizons see their two currencies' rates against the
-- dollar and the euro, whichever of the source's series has those. A new base changes none of them.
WITH changed AS (
    SELECT *, CAST(date_trunc('month', from_date) + INTERVAL 1 MONTH AS DATE) AS next_month
    FROM changed_series
),
revised AS (SELECT DISTINCT source, base, currency FROM quote_versions WHERE retired_run_id = $run_id)
SELECT coverage.source, coverage.base, coverage.currency, task, min(next_month) AS from_date
FROM coverage JOIN changed USING (source)
WHERE (task = ${alarm_task} OR ends_with(task, ${horizons_suffix})) AND next_month <= through_date
    AND changed.currency IN (coverage.base, coverage.currency, 'USD', 'EUR')
    AND (changed.base = coverage.base OR (source, changed.base, changed.currency) IN (FROM revised))
GROUP BY ALL;

-- name: retire_long_outcomes
-- These are judged from the quotes alone, and so can lie beyond what coverage records.
UPDATE outcome_versions AS old SET retired_run_id = $run_id
FROM changed_series AS changed
WHERE (old.source, old.base, old.currency) = (changed.source, changed.base, changed.currency)
    AND old.horizon_days > 1 AND old.target_date >= changed.from_date
    AND old.retired_run_id IS NULL;

-- name: last_dates
SELECT base, currency, last_date FROM series WHERE source = $source;

-- name: new_flags
SELECT base, currency, quote_date, flag, note FROM quotes AS new
WHERE run_id = $run_id AND flag IS NOT NULL AND NOT EXISTS (
    FROM quote_versions AS old
    WHERE old.retired_run_id = $run_id
        AND (old.source, old.base, old.currency, old.quote_date, old.flag)
            = (new.source, new.base, new.currency, new.quote_date, new.flag)
)
ORDER BY quote_date DESC, base, currency;

-- name: spans
SELECT
    source, base, currency,
    min(quote_date) AS first_date, max(quote_date) AS last_date, count(*) AS quote_count,
    bool_or(is_cross) AS is_cross,
    max(max(quote_date)) OVER (PARTITION BY source) - max(quote_date) > ${max_gap_days} AS is_ended
FROM quotes GROUP BY source, base, currency ORDER BY source, base, currency;

-- name: left_out
SELECT source, base, currency FROM left_out_series;

-- name: replace_series
DELETE FROM series;
INSERT INTO series BY NAME SELECT * FROM incoming;

-- name: histories
SELECT
    source, base, currency,
    list(quote_date - DATE '1970-01-01' ORDER BY quote_date) AS days,
    list(rate * unit_factor ORDER BY quote_date) AS rates,
    arg_max(unit_factor, quote_date) AS unit_factor
FROM quotes
WHERE quote_date <= $as_of AND ${in_scope}
    AND coalesce(list_contains(CAST($currencies AS VARCHAR[]), currency), true)
GROUP BY ALL ORDER BY source, base, currency;

-- name: per_dollar
SELECT
    source, currency,
    list(quote_date - DATE '1970-01-01' ORDER BY quote_date), list(rate ORDER BY quote_date)
FROM quotes WHERE base = 'USD' AND currency = $currency
GROUP BY ALL ORDER BY source, currency;
