SELECT {columns} FROM fxtail_faults AS stored WHERE fault <> 'stale'
UNION ALL
SELECT
    source, base, currency, as_of, 'stale',
    'the results of ' || source || ' end on ' || to_char(as_of, 'YYYY-MM-DD') || ' and are overdue'
FROM latest_risk WHERE is_stale AND NOT is_ended AND NOT is_left_out AND model IS NOT NULL
