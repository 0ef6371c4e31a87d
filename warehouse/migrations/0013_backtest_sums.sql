-- The backtests' running sums, so that a daily run reads recent forecasts only. The next run fills it.

CREATE TABLE backtest_sums (
    source VARCHAR NOT NULL, base VARCHAR NOT NULL, currency VARCHAR NOT NULL, model VARCHAR NOT NULL,
    definition VARCHAR NOT NULL, through_date DATE NOT NULL, sums BLOB
);
