-- Formats before 6 stored no series. A position was then its currency's less the home currency's.
CREATE OR REPLACE VIEW portfolio_series AS
WITH stored AS (
    SELECT * EXCLUDE (retired_run_id) FROM portfolio_series_versions WHERE retired_run_id IS NULL
),
older AS (
    SELECT DISTINCT portfolio, home, as_of, source, base FROM portfolio_risk
    ANTI JOIN stored USING (portfolio, home, as_of)
    WHERE is_total AND note IS NULL
),
implied AS (
    SELECT
        portfolio, home, as_of, held.currency AS held, source, base,
        unnest([held.currency, home]) AS currency, unnest([1, -1]) AS sign, as_of AS last_date, run_id
    FROM older JOIN portfolio_positions AS held USING (portfolio, home, as_of)
    WHERE reason IS NULL AND held.currency <> home
)
SELECT * FROM stored UNION SELECT * FROM implied WHERE currency <> base;
