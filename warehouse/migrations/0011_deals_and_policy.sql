-- A portfolio's files, items, deals, entities, hedging policy, plan and changes.

CREATE TABLE portfolio_file_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL, file VARCHAR NOT NULL,
    row_count INTEGER NOT NULL, deal_count INTEGER NOT NULL, reading VARCHAR NOT NULL,
    notes VARCHAR, run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE portfolio_item_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL, item INTEGER NOT NULL,
    file VARCHAR NOT NULL, line INTEGER, reference VARCHAR NOT NULL, book VARCHAR NOT NULL,
    functional_currency VARCHAR, product VARCHAR NOT NULL, currency VARCHAR NOT NULL,
    amount DOUBLE NOT NULL, due DATE, fixing DATE, counter_currency VARCHAR NOT NULL,
    counter_amount DOUBLE, spot_rate DOUBLE, counter_spot_rate DOUBLE, value DOUBLE,
    exercise_probability DOUBLE, run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE portfolio_forward_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL, item INTEGER NOT NULL,
    file VARCHAR NOT NULL, line INTEGER, reference VARCHAR NOT NULL, book VARCHAR NOT NULL,
    functional_currency VARCHAR, product VARCHAR NOT NULL, currency VARCHAR NOT NULL,
    amount DOUBLE NOT NULL, due DATE, fixing DATE, counter_currency VARCHAR NOT NULL,
    counter_amount DOUBLE, contract_rate DOUBLE, forward_rate DOUBLE, value DOUBLE, basis VARCHAR,
    note VARCHAR, run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE portfolio_entity_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL, book VARCHAR NOT NULL,
    is_total BOOLEAN NOT NULL, functional_currency VARCHAR, spot_rate DOUBLE, net_value DOUBLE,
    functional_var DOUBLE, functional_cfar DOUBLE, translation_var DOUBLE, translation_cfar DOUBLE,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE portfolio_change_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL,
    measure VARCHAR NOT NULL, cause VARCHAR NOT NULL, since DATE, change DOUBLE,
    previous_figure DOUBLE, figure DOUBLE, run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE hedge_ratio_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL,
    currency VARCHAR NOT NULL, month DATE NOT NULL, functional_currency VARCHAR, exposure DOUBLE,
    hedged DOUBLE, hedge_ratio DOUBLE, spot_rate DOUBLE, within_months DOUBLE, lowest_ratio DOUBLE,
    highest_ratio DOUBLE, run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE policy_check_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL,
    currency VARCHAR NOT NULL, functional_currency VARCHAR, policy_rule VARCHAR NOT NULL,
    exposure DOUBLE, hedged DOUBLE, hedge_ratio DOUBLE, is_ok BOOLEAN NOT NULL, to_buy DOUBLE,
    value DOUBLE, reason VARCHAR, run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE hedge_plan_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL,
    currency VARCHAR NOT NULL, month DATE NOT NULL, functional_currency VARCHAR, due DATE,
    amount DOUBLE NOT NULL, value DOUBLE, forward_rate DOUBLE, cost DOUBLE, basis VARCHAR,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE hedge_step_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, as_of DATE NOT NULL, step VARCHAR NOT NULL,
    gross_value DOUBLE, cost DOUBLE, cfar DOUBLE, es DOUBLE, fresh_cfar DOUBLE, keeps_limit BOOLEAN,
    keeps_policy BOOLEAN, reason VARCHAR, run_id INTEGER NOT NULL, retired_run_id INTEGER
);

ALTER TABLE portfolio_position_versions ADD COLUMN functional_currency VARCHAR;
ALTER TABLE portfolio_position_versions ADD COLUMN option_value DOUBLE;
ALTER TABLE cash_flow_budget_versions ADD COLUMN exposure DOUBLE;
ALTER TABLE cash_flow_budget_versions ADD COLUMN locked_loss DOUBLE;
ALTER TABLE cash_flow_budget_versions ADD COLUMN blended_rate DOUBLE;
ALTER TABLE limit_versions ADD COLUMN broken_rules VARCHAR;
