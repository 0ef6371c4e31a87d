-- Each input's last checks by that day. One that runs have not read for a fortnight is no longer watched.
CREATE OR REPLACE MACRO input_checks_on(last_day) AS TABLE
SELECT * FROM input_checks WHERE as_of <= CAST(last_day AS DATE)
QUALIFY as_of = max(as_of) OVER (PARTITION BY input_kind, input_name)
    AND as_of >= max(as_of) OVER () - ${max_gap_days};

CREATE OR REPLACE MACRO standing_limits_on(last_day) AS TABLE
WITH latest AS (
    SELECT * FROM limits WHERE as_of <= CAST(last_day AS DATE)
    QUALIFY row_number() OVER (PARTITION BY portfolio, measure ORDER BY as_of DESC, run_id DESC) = 1
),
watched AS (
    SELECT input_name AS portfolio, max(last_check) AS last_check
    FROM (SELECT *, max(as_of) OVER () AS last_check FROM input_checks_on(last_day))
    WHERE input_kind = 'portfolio' GROUP BY input_name
)
SELECT
    portfolio, home, measure, as_of, limit_amount, figure, figure - limit_amount AS excess, state,
    since, CAST(last_check - since AS INTEGER) AS days_standing, reasons
FROM latest JOIN watched USING (portfolio)
WHERE since IS NOT NULL;

CREATE OR REPLACE VIEW standing_limits AS SELECT * FROM standing_limits_on(DATE '9999-12-31');
