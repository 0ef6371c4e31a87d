-- name: inputs
SELECT DISTINCT input_name FROM input_checks WHERE input_kind = 'rates';

-- name: published_pairs
SELECT DISTINCT base, currency FROM observations WHERE source = $source ORDER BY ALL;

-- name: routine
-- Series that alerts have followed, or to which a later run has added a day.
SELECT source, base, currency FROM heard
UNION
SELECT source, base, currency FROM alarms
GROUP BY ALL HAVING arg_max(run_id, as_of) > arg_min(run_id, as_of);
