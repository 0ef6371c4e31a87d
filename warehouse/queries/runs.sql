-- name: begin
INSERT INTO runs (run_id, started_at, version, sources, settings, outcome, is_experiment)
SELECT coalesce(max(run_id), 0) + 1, $now, $version, $sources, $settings, 'running', false FROM runs
RETURNING run_id;

-- name: unfinished
SELECT run_id FROM runs WHERE outcome = 'running';

-- name: one
SELECT * FROM runs WHERE run_id = $run_id;

-- name: count
UPDATE runs SET {column} = {column} + $amount WHERE run_id = $run_id;

-- name: finish
UPDATE runs
SET
    finished_at = $now,
    message = $message,
    notes = $notes,
    outcome = CASE WHEN $message IS NULL THEN 'done' ELSE 'partial' END
WHERE run_id = $run_id;

-- name: latest
-- Other commands and experiments have rows too, which must not hide how the daily run ended.
SELECT * FROM runs
ORDER BY
    ${is_other_command},
    coalesce(is_experiment, false),
    run_id DESC
LIMIT 1;

-- name: mark_experiment
UPDATE runs SET is_experiment = true WHERE run_id = $run_id;

-- name: append
INSERT INTO {table} BY NAME SELECT *, $run_id AS run_id FROM new_rows;

-- name: retired
SELECT
    count(*) FILTER (finished_at <= $before), count(*) FILTER (finished_at > $before),
    max(retired_run_id) FILTER (finished_at <= $before)
FROM {table} AS old JOIN runs ON runs.run_id = old.retired_run_id;

-- name: drop_retired
DELETE FROM {table} WHERE retired_run_id IN (SELECT run_id FROM runs WHERE finished_at <= $before);

-- name: latest_days
-- Each group's latest day by a time, and the run that wrote it. A view shows no earlier day after that.
SELECT {groups}, max(as_of) AS latest_day, arg_max(run_id, as_of) AS latest_run_id FROM {table}
WHERE retired_run_id IS NULL AND run_id IN (SELECT run_id FROM runs WHERE finished_at <= $before)
GROUP BY ALL

-- name: superseded
SELECT count(*), max(latest_run_id) FROM {table} JOIN ({latest}) USING ({groups})
WHERE retired_run_id IS NULL AND as_of < latest_day;

-- name: drop_superseded
DELETE FROM {table} WHERE rowid IN (
    SELECT old.rowid FROM {table} AS old JOIN ({latest}) USING ({groups})
    WHERE retired_run_id IS NULL AND as_of < latest_day
);

-- name: record_pruning
INSERT INTO prunings VALUES ($run_id, $first_whole_run_id);
