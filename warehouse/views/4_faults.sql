CREATE OR REPLACE VIEW faults AS
WITH live AS (SELECT * FROM latest_risk WHERE NOT is_ended AND NOT is_left_out AND model IS NOT NULL)
SELECT
    source, base, currency, as_of, 'stale' AS fault,
    'the results of ' || source || ' end on ' || CAST(as_of AS VARCHAR) || ' and are overdue' AS reasons
FROM live WHERE is_stale
UNION ALL
SELECT source, base, currency, as_of, 'failed_fit', 'a simpler method stands in (' || reason || ')'
FROM live JOIN fits USING (source, base, currency, model, as_of)
WHERE fits.status = 'fallback'
UNION ALL
SELECT source, base, currency, as_of, 'bouncing', ${bouncing_fault}
FROM live JOIN alarms USING (source, base, currency, as_of)
WHERE is_bouncing AND side = 'depreciation'
UNION ALL
SELECT
    source, base, currency, as_of, 'red_light_' || side,
    CAST(breaches AS VARCHAR) || ' breaches of 99% VaR in ' || CAST(days AS VARCHAR) || ' days on the '
        || side || ' side: the traffic light is red'
FROM live JOIN backtests USING (source, base, currency, model, as_of)
WHERE period = 'last_250' AND confidence = ${var_confidence} AND traffic_light = 'red'
UNION ALL
SELECT input_name, '', currency, as_of, input_kind || '_' || check_name, reason
FROM input_checks_on(DATE '9999-12-31') WHERE NOT is_ok;
