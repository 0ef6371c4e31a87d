-- name: latest
SELECT portfolio, home, max(as_of) AS as_of FROM portfolio_risk WHERE as_of <= $as_of
GROUP BY ALL ORDER BY as_of DESC, max(run_id) DESC;

-- name: risk
SELECT
    book, is_total, horizon_days, any_value(net_value) AS net_value, any_value(reason) AS reason,
    any_value(note) AS note,
    any_value(var) FILTER (confidence = ${var_confidence}) AS var,
    any_value(es) FILTER (confidence = ${es_confidence}) AS es,
    any_value(diversification_gain) FILTER (confidence = ${es_confidence}) AS diversification_gain
FROM portfolio_risk WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of
GROUP BY ALL
ORDER BY is_total DESC, max(gross_value) DESC NULLS FIRST, book, horizon_days LIMIT 40;

-- name: contributions
SELECT currency, sum(value) AS value, sum(es_contribution) AS es_contribution
FROM portfolio_contributions
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of
    AND horizon_days = 1 AND confidence = ${es_confidence}
GROUP BY currency ORDER BY es_contribution DESC;

-- name: stress
SELECT kind, scenario, loss, reason FROM portfolio_stress
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of
ORDER BY loss DESC;

-- name: left_out
SELECT DISTINCT currency, reason FROM portfolio_positions
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of AND reason IS NOT NULL
ORDER BY currency;

-- name: doubts
SELECT column_name, reason FROM portfolio_doubts
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of
ORDER BY at_stake DESC NULLS LAST, column_name;

-- name: cash_flows
SELECT book, is_total, cfar, es, expected_loss, net_value, last_due, reason, note FROM cash_flow_risk
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of AND confidence = ${cash_flow_confidence}
ORDER BY is_total DESC, gross_value DESC NULLS FIRST, book LIMIT 20;

-- name: exposure
SELECT currency, month, sum(value) AS value, sum(es_contribution) AS es_contribution
FROM cash_flow_contributions
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of AND confidence = ${cash_flow_confidence}
GROUP BY ALL ORDER BY month, currency;

-- name: distribution
SELECT loss FROM cash_flow_distribution
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of ORDER BY probability;

-- name: budgets
FROM cash_flow_budgets WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of ORDER BY currency;

-- name: earlier_days
-- A file's name may carry the day of its export, so the caller picks among the names.
SELECT portfolio, max(as_of) AS as_of FROM portfolio_files WHERE home = $home AND as_of <= $as_of
GROUP BY portfolio ORDER BY as_of DESC, max(run_id) DESC;

-- name: items
SELECT * EXCLUDE (portfolio, home, as_of, run_id) FROM portfolio_items
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of ORDER BY item;

-- name: headline_figures
SELECT 'var', var FROM portfolio_risk
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of
    AND is_total AND horizon_days = 1 AND confidence = ${var_confidence}
UNION ALL
SELECT 'cfar', coalesce(cfar, 0) FROM cash_flow_risk
WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of
    AND is_total AND confidence = ${cash_flow_confidence};

-- name: limits_in_force
SELECT
    max(CAST(settings ->> '$.portfolio.cfar_limit' AS DOUBLE)),
    max(CAST(settings ->> '$.portfolio.var_limit' AS DOUBLE))
FROM runs SEMI JOIN (
    FROM portfolio_risk WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of
) USING (run_id);

-- name: day_of
FROM {view} WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of;

-- name: panels
SELECT source, base, list(currency) AS currencies, max(last_date) AS last_date
FROM (
    SELECT source, base, currency, max(quote_date) AS last_date FROM quotes
    WHERE quote_date <= $as_of GROUP BY ALL
)
GROUP BY ALL ORDER BY source, base;
