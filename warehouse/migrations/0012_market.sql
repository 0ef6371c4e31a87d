-- The market as a whole, and each move's split. The next run fills them for all history.

CREATE TABLE market_versions (
    source VARCHAR NOT NULL, base VARCHAR NOT NULL, as_of DATE NOT NULL, common_log_pct DOUBLE,
    floating_count INTEGER NOT NULL, alarm_share DOUBLE, breach_share DOUBLE, stress DOUBLE,
    stress_percentile DOUBLE, reason VARCHAR, run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE attribution_versions (
    source VARCHAR NOT NULL, base VARCHAR NOT NULL, currency VARCHAR NOT NULL, as_of DATE NOT NULL,
    move_log_pct DOUBLE, common_log_pct DOUBLE, own_log_pct DOUBLE, reason VARCHAR,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);
