CREATE OR REPLACE VIEW told AS
SELECT
    source, base, currency, topic, max(as_of) AS as_of,
    arg_max(level, list_position(${levels}, level)) AS level
FROM heard
WHERE topic IN ('depreciation', 'appreciation', 'limit') OR level NOT IN ('normal', 'unknown')
GROUP BY source, base, currency, topic;
