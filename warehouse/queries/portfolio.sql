-- name: latest
SELECT portfolio, home, max(as_of) AS as_of FROM portfolio_risk WHERE as_of <= $as_of
GROUP BY ALL ORDER BY as_of DESC, max(run_id) DESC;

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

-- name: history
-- Each day's limits are those in the settings of the run that assessed it.
SELECT
    portfolio, as_of, var, cfar,
    CAST(settings ->> '$.portfolio.var_limit' AS DOUBLE) AS var_limit,
    CAST(settings ->> '$.portfolio.cfar_limit' AS DOUBLE) AS cfar_limit
FROM (
    FROM portfolio_risk WHERE home = $home AND as_of <= $as_of
        AND is_total AND horizon_days = 1 AND confidence = ${var_confidence}
)
JOIN runs USING (run_id)
LEFT JOIN (
    SELECT portfolio, home, as_of, cfar FROM cash_flow_risk
    WHERE is_total AND confidence = ${cash_flow_confidence}
) USING (portfolio, home, as_of)
ORDER BY as_of, portfolio = $portfolio, run_id;

-- name: day_of
FROM {view} WHERE portfolio = $portfolio AND home = $home AND as_of = $as_of;

-- name: panels
SELECT source, base, list(currency) AS currencies, max(last_date) AS last_date
FROM (
    SELECT source, base, currency, max(quote_date) AS last_date FROM quotes
    WHERE quote_date <= $as_of GROUP BY ALL
)
GROUP BY ALL ORDER BY source, base;
