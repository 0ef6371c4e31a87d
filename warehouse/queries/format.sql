-- name: tables
SELECT table_name FROM duckdb_tables() WHERE database_name = current_database();

-- name: version
SELECT max(format_version) FROM fxtail_migrations;

-- name: record
INSERT INTO fxtail_migrations VALUES ($version, $now);

-- name: views
SELECT fxtail_views_digest(), list(table_name) FROM information_schema.tables
WHERE table_catalog = current_database();

-- name: mark_views
CREATE OR REPLACE MACRO fxtail_views_digest() AS {digest};

-- name: limit
-- What does not fit in memory goes beside the draft, where a killed run's is cleared away too.
SET memory_limit = '1GB';
SET temp_directory = {spill};
SET threads = least(current_setting('threads'), {threads});
SET checkpoint_threshold = '128MB';
-- Our words repeat, so a dictionary packs them as well, and trying FSST too would only cost time.
SET disabled_compression_methods = 'fsst';

-- name: columns
SELECT table_name, list(column_name) FROM duckdb_columns() SEMI JOIN duckdb_tables() USING (table_oid)
WHERE database_name = 'warehouse' GROUP BY table_name;

-- name: use_overlay
SET search_path = 'memory.main,warehouse.main';

-- name: overlay
CREATE OR REPLACE VIEW memory.main.{name} AS {query};

-- name: compact
-- DuckDB reuses the room of deleted rows, but never gives it back.
ATTACH {file} AS compact ({options});
COPY FROM DATABASE warehouse TO compact;
DETACH compact;
