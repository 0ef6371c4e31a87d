-- What the stored positions really lost by the source's next day, beside that day's stored VaR.
CREATE OR REPLACE VIEW portfolio_outcomes AS
WITH forecast AS (
    SELECT * FROM portfolio_risk WHERE is_total AND horizon_days = 1
),
spans AS (
    SELECT portfolio, home, as_of, source, base, min(quote_date) AS target_date
    FROM (SELECT DISTINCT portfolio, home, as_of, source, base FROM forecast) JOIN quotes USING (source, base)
    WHERE quote_date > as_of AND quote_date <= as_of + ${max_gap_days}
    GROUP BY portfolio, home, as_of, source, base
),
moves AS (
    SELECT portfolio, home, as_of, currency, sum(move_log_pct) AS move
    FROM spans JOIN quotes USING (source, base)
    WHERE quote_date = target_date
    GROUP BY portfolio, home, as_of, currency
),
losses AS (
    SELECT
        held.portfolio, held.home, held.as_of,
        sum(held.value * (1 - exp((coalesce(own.move, 0) - coalesce(other.move, 0)) / 100))) AS loss
    FROM portfolio_positions AS held
    LEFT JOIN moves AS other USING (portfolio, home, as_of, currency)
    LEFT JOIN moves AS own
        ON own.portfolio = held.portfolio AND own.home = held.home AND own.as_of = held.as_of
        AND own.currency = held.home
    WHERE held.reason IS NULL
    GROUP BY held.portfolio, held.home, held.as_of
)
SELECT portfolio, home, as_of, confidence, var, es, target_date, loss, loss > var AS is_breach, run_id
FROM forecast JOIN spans USING (portfolio, home, as_of) JOIN losses USING (portfolio, home, as_of);
