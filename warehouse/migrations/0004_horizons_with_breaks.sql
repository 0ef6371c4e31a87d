-- Longer horizons that knew no breaks or drift are retired, in the name of the run that migrates.
-- They become a task of their own, so that the intervals and backtests of past days stand.

CREATE TEMP TABLE migrating AS
SELECT coalesce(max(run_id) FILTER (outcome <> 'running'), 0) + 1 AS run_id FROM runs;

UPDATE forecast_versions SET retired_run_id = (FROM migrating)
WHERE horizon_days > 1 AND retired_run_id IS NULL;

UPDATE outcome_versions SET retired_run_id = (FROM migrating)
WHERE horizon_days > 1 AND retired_run_id IS NULL;

UPDATE portfolio_risk_versions SET retired_run_id = (FROM migrating)
WHERE horizon_days > 1 AND retired_run_id IS NULL;

UPDATE portfolio_contribution_versions SET retired_run_id = (FROM migrating)
WHERE horizon_days > 1 AND retired_run_id IS NULL;

DROP TABLE migrating;

UPDATE coverage
SET definition = regexp_replace(
    definition, '"extras": \{[^}]*("interval_level": [^,}]+)[^}]*\}', '"extras": {\1}'
)
WHERE ends_with(task, ':extras');
