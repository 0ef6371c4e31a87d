-- All that users query can be shown as it stood after any run, and retired by `fxtail forget`.

CREATE TABLE quarantine_versions (
    source VARCHAR NOT NULL, base VARCHAR, currency VARCHAR, quote_date DATE, text VARCHAR NOT NULL,
    file VARCHAR NOT NULL, line INTEGER, reason VARCHAR,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);
INSERT INTO quarantine_versions BY NAME FROM quarantine;
DROP TABLE quarantine;

-- It is not known since when these are left out. A series with results of the latest day counts anyway.
CREATE TABLE left_out_versions (
    source VARCHAR NOT NULL, base VARCHAR NOT NULL, currency VARCHAR NOT NULL,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);
INSERT INTO left_out_versions BY NAME SELECT *, 1 AS run_id FROM left_out_series;
DROP TABLE left_out_series;

CREATE TABLE alert_attempts (
    alert_id VARCHAR NOT NULL, attempted_at TIMESTAMP NOT NULL, attempts INTEGER NOT NULL,
    reason VARCHAR
);

CREATE TABLE prunings (run_id INTEGER NOT NULL, first_whole_run_id INTEGER NOT NULL);

ALTER TABLE runs ADD COLUMN is_experiment BOOLEAN;

CREATE TABLE routines (
    command VARCHAR NOT NULL, source VARCHAR NOT NULL, base VARCHAR NOT NULL,
    currency VARCHAR NOT NULL, standing_command VARCHAR NOT NULL, run_id INTEGER NOT NULL
);
