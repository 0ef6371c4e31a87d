-- name: published_pairs
SELECT DISTINCT base, currency FROM observations WHERE source = $source ORDER BY ALL;

-- name: routine_series
SELECT source, base, currency FROM routines WHERE standing_command = $standing_command;

-- name: end_routine
DELETE FROM routines WHERE command = $command OR standing_command != $standing_command;

-- name: earlier_runs
SELECT
    json_extract(settings, ['sources', 'source_name', 'base']) AS choice,
    list(run_id), bool_and(coalesce(is_experiment, false))
FROM runs WHERE run_id < $run_id AND NOT ${is_other_command}
GROUP BY choice;

-- name: has_later_day
SELECT max(quote_date) FILTER (run_id = $run_id) > max(quote_date) FILTER (run_id != $run_id)
FROM quote_versions WHERE run_id = $run_id OR list_contains($earlier, run_id);

-- name: is_experiment
SELECT arg_max(coalesce(is_experiment, false), run_id) FROM runs WHERE NOT ${is_other_command};
