-- name: averages
-- A month counts once its series has a later quote. Other bases are crossed to the dollar.
WITH own AS (SELECT source, base, currency, quote_date, rate, unit_factor FROM quotes),
dollar AS (FROM own ANTI JOIN (FROM series WHERE base = 'USD') USING (source) WHERE currency = 'USD'),
per_dollar AS (
    SELECT source, base, currency, quote_date, rate, rate * unit_factor AS level
    FROM own WHERE base = 'USD'
    UNION ALL
    SELECT source, base, base, quote_date, 1 / rate, 1 / (rate * unit_factor) FROM dollar
    UNION ALL
    SELECT
        source, base, own.currency, quote_date, own.rate / dollar.rate,
        own.rate * own.unit_factor / (dollar.rate * dollar.unit_factor)
    FROM own JOIN dollar USING (source, base, quote_date) WHERE own.currency != 'USD'
),
months AS (
    -- Summed in order, so that no last digit depends on the threads.
    SELECT
        source || ' ' || base AS source, currency, CAST(date_trunc('month', quote_date) AS DATE) AS month,
        list_avg(list_sort(list(level))) AS value, arg_max(rate / level, quote_date) AS unit
    FROM per_dollar GROUP BY ALL
)
SELECT source, currency, month, value, value * unit AS published FROM months
QUALIFY month < max(month) OVER (PARTITION BY source, currency);

-- name: indicators
SELECT * EXCLUDE (run_id) FROM indicators;

-- name: fetched
SELECT indicator, currency FROM indicator_fetches WHERE edition = $edition;

-- name: has_failed
SELECT coalesce(arg_max(outcome, run_id) = 'partial', false) FROM runs WHERE sources = $sources;

-- name: history
-- As it stood on a day: the months that had ended.
SELECT * EXCLUDE (run_id) FROM vulnerability
WHERE date_diff('month', month, CAST($as_of AS DATE)) > 0
ORDER BY currency, month;

-- name: high_months
SELECT
    currency, month, crisis_probability, reasons,
    (SELECT min(month) FROM vulnerability AS later
        WHERE later.currency = high.currency AND later.month > high.month) AS next_month,
    prices_month, reserves_month
FROM vulnerability AS high WHERE band = 'high' ORDER BY currency, month;

-- name: end
SELECT CAST(max(month) + INTERVAL 1 MONTH AS DATE) FROM vulnerability
WHERE date_diff('month', month, CAST($as_of AS DATE)) > 0;

-- name: paths_chances
-- Each currency's latest, with the month of the vulnerability model that was then the newest.
SELECT currency, CAST(date_trunc('month', as_of) - INTERVAL 1 MONTH AS DATE), fall_probability
FROM year_ahead WHERE base = 'USD' AND as_of <= $as_of AND ${in_scope}
QUALIFY row_number() OVER (PARTITION BY currency ORDER BY as_of DESC, source) = 1;
