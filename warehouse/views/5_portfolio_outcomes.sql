-- What the stored positions really lost by the next day of quotes, beside that day's stored VaR.
-- A day is shown once all the portfolio's sources have reached it.
CREATE OR REPLACE VIEW portfolio_outcomes AS
WITH forecast AS (
    SELECT * FROM portfolio_risk WHERE is_total AND horizon_days = 1
),
panels AS (
    SELECT portfolio, home, as_of, source, base FROM forecast
    UNION SELECT portfolio, home, as_of, source, base FROM portfolio_series
),
reached AS (SELECT source, base, max(last_date) AS last_date FROM series GROUP BY source, base),
spans AS (
    SELECT portfolio, home, as_of, min(quote_date) AS target_date
    FROM panels JOIN quotes USING (source, base)
    WHERE quote_date > as_of AND quote_date <= as_of + ${max_gap_days}
    GROUP BY portfolio, home, as_of
),
waiting AS (
    SELECT portfolio, home, as_of
    FROM spans JOIN panels USING (portfolio, home, as_of) JOIN reached USING (source, base)
    WHERE last_date < target_date
),
moves AS (
    SELECT portfolio, home, as_of, held AS currency, sum(sign * move_log_pct) AS move
    FROM spans
    JOIN portfolio_series USING (portfolio, home, as_of)
    JOIN quotes USING (source, base, currency)
    WHERE quote_date = target_date
    GROUP BY portfolio, home, as_of, held
),
losses AS (
    SELECT
        portfolio, home, as_of,
        sum(
            (value + coalesce(option_value, 0))
            * (1 - exp((coalesce(entity_move, 0) - coalesce(move, 0)) / 100))
        ) AS loss
    FROM portfolio_positions
    LEFT JOIN moves USING (portfolio, home, as_of, currency)
    LEFT JOIN (
        SELECT portfolio, home, as_of, currency AS functional_currency, move AS entity_move FROM moves
    ) USING (portfolio, home, as_of, functional_currency)
    WHERE reason IS NULL
    GROUP BY portfolio, home, as_of
)
SELECT portfolio, home, as_of, confidence, var, es, target_date, loss, loss > var AS is_breach, run_id
FROM forecast
JOIN spans USING (portfolio, home, as_of)
JOIN losses USING (portfolio, home, as_of)
ANTI JOIN waiting USING (portfolio, home, as_of);
