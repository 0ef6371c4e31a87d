-- Runs keep their notes, and live sources what they have learnt of a publisher.

ALTER TABLE runs ADD COLUMN notes VARCHAR;

CREATE TABLE publishers (
    source VARCHAR NOT NULL, pivot_currency VARCHAR, cadence VARCHAR, run_id INTEGER NOT NULL
);

CREATE TABLE refetches (
    source VARCHAR NOT NULL, currency VARCHAR NOT NULL, first_date DATE NOT NULL,
    run_id INTEGER NOT NULL, last_date DATE NOT NULL, is_settled BOOLEAN NOT NULL
);
