-- name: runs
SELECT run_id, finished_at FROM runs WHERE finished_at IS NOT NULL ORDER BY run_id;

-- name: first_whole_run
-- A pruning before format 9 left no record, and may have dropped all that was retired by its cut-off.
WITH pruning_runs AS (
    SELECT
        run_id,
        started_at - to_days(TRY_CAST(regexp_extract(sources, '^prune (\d+) days$', 1) AS INTEGER)) AS cut_off
    FROM runs WHERE quotes_read = 0
)
SELECT max(coalesce(first_whole_run_id, (SELECT max(run_id) FROM runs WHERE finished_at <= cut_off)))
FROM pruning_runs LEFT JOIN prunings USING (run_id);

-- name: versioned
SELECT * REPLACE (CASE WHEN retired_run_id <= {run_id} THEN retired_run_id END AS retired_run_id)
FROM ({rows}) WHERE run_id <= {run_id}

-- name: appended
FROM ({rows}) WHERE run_id <= {run_id}

-- name: alerts
-- A delivered message changes no more. Another is as its last attempt had left it.
WITH tried AS (
    FROM ({attempts}) WHERE attempted_at <= {until}
    QUALIFY row_number() OVER (PARTITION BY alert_id ORDER BY attempted_at DESC) = 1
)
SELECT queued.* REPLACE (
    CASE WHEN delivered_at <= {until} THEN queued.attempts ELSE coalesce(tried.attempts, 0) END AS attempts,
    CASE WHEN delivered_at <= {until} THEN delivered_at END AS delivered_at,
    CASE WHEN delivered_at <= {until} THEN queued.reason ELSE tried.reason END AS reason
)
FROM ({rows}) AS queued LEFT JOIN tried USING (alert_id)
WHERE run_id <= {run_id}

-- name: without_a_past
FROM ({rows}) WHERE error('{name} is working state, and its past is not kept. Leave out --run and --known-at.')
