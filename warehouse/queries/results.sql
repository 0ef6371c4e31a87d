-- name: coverage
SELECT source, base, currency, task, definition, through_date, is_cut_short FROM coverage;

-- name: retire
UPDATE {table} AS old SET retired_run_id = $run_id
FROM outdated
WHERE (old.source, old.base, old.currency) = (outdated.source, outdated.base, outdated.currency)
    AND outdated.task = {task}
    AND old.{last_day_seen} >= outdated.from_date
    AND old.retired_run_id IS NULL;

-- name: shorten_coverage
UPDATE coverage
SET through_date = least(through_date, CAST(outdated.from_date AS DATE) - 1), is_cut_short = true
FROM outdated
WHERE (coverage.source, coverage.base, coverage.currency, coverage.task)
    = (outdated.source, outdated.base, outdated.currency, outdated.task);

-- name: void_sums
-- They rest on the forecasts of every model, and on nothing that the other tasks store.
UPDATE backtest_sums AS old SET sums = NULL
FROM outdated
WHERE (old.source, old.base, old.currency) = (outdated.source, outdated.base, outdated.currency)
    AND NOT contains(outdated.task, ':');

-- name: replace_sums
-- Rows are updated, since DuckDB keeps the room of deleted ones.
MERGE INTO backtest_sums AS old
USING (
    SELECT * REPLACE (
        CAST(source AS VARCHAR) AS source, CAST(base AS VARCHAR) AS base,
        CAST(currency AS VARCHAR) AS currency, CAST(model AS VARCHAR) AS model
    )
    FROM new_rows
) AS new USING (source, base, currency, model)
WHEN MATCHED THEN UPDATE SET definition = new.definition, through_date = new.through_date, sums = new.sums
WHEN NOT MATCHED THEN INSERT BY NAME;

-- name: replace_coverage
DELETE FROM coverage USING new_rows AS new
WHERE (coverage.source, coverage.base, coverage.currency, coverage.task)
    = (CAST(new.source AS VARCHAR), CAST(new.base AS VARCHAR), CAST(new.currency AS VARCHAR), new.task);
INSERT INTO coverage BY NAME SELECT * FROM new_rows;

-- name: judge_horizons
-- A period with a gap in it is never judged, as a day after a gap is not.
INSERT INTO outcome_versions BY NAME
WITH waiting AS (
    SELECT DISTINCT source, base, currency, model, as_of, horizon_days
    FROM forecasts
    ANTI JOIN (FROM outcome_versions WHERE retired_run_id IS NULL AND horizon_days > 1)
        USING (source, base, currency, model, as_of, horizon_days)
    WHERE horizon_days > 1
),
earliest AS (SELECT source, base, currency, min(as_of) AS first_day FROM waiting GROUP BY ALL),
numbered AS (
    SELECT
        source, base, currency, quote_date, rate * unit_factor AS level,
        row_number() OVER days AS position, count(move_log_pct) OVER days AS moves
    FROM quotes JOIN earliest USING (source, base, currency)
    WHERE quote_date >= first_day AND quote_date <= $as_of
    WINDOW days AS (PARTITION BY source, base, currency ORDER BY quote_date)
),
started AS (
    SELECT waiting.*, level AS first_level, position + horizon_days AS position, moves + horizon_days AS moves
    FROM waiting JOIN (SELECT *, quote_date AS as_of FROM numbered) USING (source, base, currency, as_of)
)
SELECT
    source, base, currency, model, as_of, horizon_days, quote_date AS target_date,
    100 * ln(level / first_level) AS move_log_pct, $run_id AS run_id
FROM started JOIN numbered USING (source, base, currency, position, moves);

-- name: retire_portfolio
UPDATE {table} SET retired_run_id = $run_id
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of AND retired_run_id IS NULL;

-- name: revised_portfolios
CREATE OR REPLACE TEMP TABLE revised_portfolios AS
SELECT DISTINCT portfolio, home, as_of
FROM portfolio_series JOIN changed_series USING (source, base, currency)
WHERE from_date <= portfolio_series.last_date;

-- name: retire_revised
UPDATE {table} AS old SET retired_run_id = $run_id
FROM revised_portfolios AS revised
WHERE (old.portfolio, old.home, old.as_of) = (revised.portfolio, revised.home, revised.as_of)
    AND old.retired_run_id IS NULL;

-- name: retire_differing
UPDATE {table} SET retired_run_id = $run_id
WHERE retired_run_id IS NULL AND rowid IN (
    SELECT old.rowid FROM (SELECT rowid, * FROM {table} WHERE retired_run_id IS NULL AND {scope}) AS old
    ANTI JOIN incoming ON {same}
);

-- name: add_differing
INSERT INTO {table} BY NAME
SELECT *, $run_id AS run_id
FROM incoming ANTI JOIN (FROM {table} WHERE retired_run_id IS NULL AND {scope}) AS old ON {same}
ORDER BY {order};
