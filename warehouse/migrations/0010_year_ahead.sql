-- The paths' own chance of losing a fifth within a year, to set beside the slow warning's.

CREATE TABLE year_ahead_versions (
    source VARCHAR NOT NULL, base VARCHAR NOT NULL, currency VARCHAR NOT NULL,
    model VARCHAR NOT NULL, as_of DATE NOT NULL, horizon_days INTEGER NOT NULL,
    fall_probability DOUBLE NOT NULL,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);
