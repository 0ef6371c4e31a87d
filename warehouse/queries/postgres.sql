-- These run on PostgreSQL, with the published schema alone on the search path.

-- name: session
SELECT
    set_config('search_path', quote_ident(%(schema)s), false),
    set_config('lock_timeout', %(wait)s, false),
    set_config('extra_float_digits', '3', false),
    set_config('datestyle', 'ISO', false);

-- name: lock
SELECT pg_advisory_lock(hashtext('fxtail'), hashtext(%s));

-- name: has_schema
SELECT 1 FROM pg_namespace WHERE nspname = %s;

-- name: relations
SELECT
    relname::text, relkind::text,
    ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = found.oid AND attnum > 0 AND NOT attisdropped),
    ARRAY(SELECT relname::text FROM pg_index JOIN pg_class ON oid = indexrelid WHERE indrelid = found.oid)
FROM pg_class AS found JOIN pg_namespace ON pg_namespace.oid = relnamespace
WHERE nspname = %s;

-- name: has_ledger
SELECT to_regclass('fxtail_publication') IS NOT NULL AND to_regclass('fxtail_copies') IS NOT NULL;

-- name: create_ledger
CREATE TABLE IF NOT EXISTS fxtail_publication (
    host text NOT NULL, warehouse text NOT NULL, run_id integer PRIMARY KEY,
    started_at timestamp NOT NULL, published_at timestamp NOT NULL, version text NOT NULL
);
COMMENT ON TABLE fxtail_publication IS 'One row: the warehouse and run that this schema shows. Times are in UTC.';
CREATE TABLE IF NOT EXISTS fxtail_copies (
    name text PRIMARY KEY, definition text NOT NULL, comments text NOT NULL, row_count bigint NOT NULL
);
COMMENT ON TABLE fxtail_copies IS 'One row per view that fxtail keeps here. It is working state.';

-- name: origin
SELECT host, warehouse, run_id, started_at FROM fxtail_publication;

-- name: copies
SELECT name, definition, comments, row_count FROM fxtail_copies;

-- name: record_origin
INSERT INTO fxtail_publication VALUES (%s, %s, %s, %s, %s, %s);

-- name: record_copy
INSERT INTO fxtail_copies VALUES (%s, %s, %s, %s)
ON CONFLICT (name) DO UPDATE
SET (definition, comments, row_count) = (excluded.definition, excluded.comments, excluded.row_count);

-- name: stage_units
CREATE TEMP TABLE touched AS SELECT {unit} FROM "{table}" LIMIT 0;

-- name: delete_units
DELETE FROM "{table}" AS old USING pg_temp.touched WHERE {same};
