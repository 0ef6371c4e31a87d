-- The unused columns of a portfolio's file that may change its figures.

CREATE TABLE portfolio_doubt_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL,
    column_name VARCHAR NOT NULL, reason VARCHAR, at_stake DOUBLE,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);
