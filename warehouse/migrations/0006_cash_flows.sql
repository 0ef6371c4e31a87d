-- Dated cash flows, and portfolios that draw on several sources.

ALTER TABLE portfolio_position_versions ADD COLUMN note VARCHAR;
ALTER TABLE portfolio_risk_versions ADD COLUMN note VARCHAR;

CREATE TABLE portfolio_series_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL, held VARCHAR NOT NULL,
    source VARCHAR NOT NULL, base VARCHAR NOT NULL, currency VARCHAR NOT NULL,
    sign INTEGER NOT NULL, last_date DATE NOT NULL,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE cash_flow_risk_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL, book VARCHAR NOT NULL,
    is_total BOOLEAN NOT NULL, confidence DOUBLE NOT NULL,
    cfar DOUBLE, es DOUBLE, expected_loss DOUBLE, net_value DOUBLE, gross_value DOUBLE,
    last_due DATE, reason VARCHAR, note VARCHAR,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE cash_flow_contribution_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL, book VARCHAR NOT NULL,
    currency VARCHAR NOT NULL, month DATE NOT NULL, confidence DOUBLE NOT NULL,
    amount DOUBLE NOT NULL, value DOUBLE, es_contribution DOUBLE, book_es_contribution DOUBLE,
    expected_loss DOUBLE,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE cash_flow_distribution_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL,
    probability DOUBLE NOT NULL, loss DOUBLE,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE cash_flow_budget_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL, currency VARCHAR NOT NULL,
    budget_rate DOUBLE NOT NULL, spot_rate DOUBLE, net_amount DOUBLE, loss DOUBLE,
    chance_worse DOUBLE, loss_if_worse DOUBLE, cfar DOUBLE, reason VARCHAR,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);
