-- name: last_run
SELECT run_id, started_at FROM runs ORDER BY run_id DESC LIMIT 1;

-- name: limit
SET memory_limit = '200MB';
SET temp_directory = {spill};
SET threads = least(current_setting('threads'), 2);

-- name: count
SELECT count(*) FROM {view};

-- name: touched_versions
SELECT DISTINCT {unit} FROM {table} WHERE run_id > $run_id OR retired_run_id > $run_id

-- name: touched_rows
SELECT DISTINCT {unit} FROM {table} WHERE run_id > $run_id

-- name: touch
CREATE OR REPLACE TEMP TABLE touched AS {units};

-- name: parts
-- A part whose rows are as many as before, and none of them newer, has not changed.
SELECT {part} AS part, count(*), CAST({mark} AS VARCHAR) FROM {view} AS one_row GROUP BY ALL ORDER BY part;

-- name: write_part
COPY (FROM {view} WHERE {condition}) TO {file} (FORMAT parquet);
