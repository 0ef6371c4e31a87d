-- Each channel gets its own record of what it has been told, where all shared one.

ALTER TABLE alarm_versions ADD COLUMN is_bouncing BOOLEAN;

CREATE TABLE alert_events (
    channel VARCHAR NOT NULL, event_key VARCHAR NOT NULL, run_id INTEGER NOT NULL,
    event VARCHAR NOT NULL, source VARCHAR NOT NULL, base VARCHAR NOT NULL,
    currency VARCHAR NOT NULL, topic VARCHAR NOT NULL, as_of DATE NOT NULL, level VARCHAR NOT NULL,
    reasons VARCHAR NOT NULL, alert_id VARCHAR NOT NULL
);

CREATE TABLE heard (
    channel VARCHAR NOT NULL, source VARCHAR NOT NULL, base VARCHAR NOT NULL,
    currency VARCHAR NOT NULL, topic VARCHAR NOT NULL,
    as_of DATE NOT NULL, level VARCHAR NOT NULL, run_id INTEGER NOT NULL
);

-- Every channel that a run has had is taken to have followed as far as the shared record. It knows
-- of a standing alarm only if one of its messages names it, and otherwise hears of it next.
INSERT INTO heard
WITH named AS (SELECT run_id, settings, unnest(json_keys(settings, '$.channel')) AS channel FROM runs),
channels AS (
    SELECT channel, arg_max(settings ->> ('$.channel."' || channel || '".level'), run_id) AS lowest
    FROM named GROUP BY channel
    UNION ALL SELECT ':prefect', 'warning'
),
subjects AS (
    SELECT
        told.*, sides.as_of AS followed_to,
        CASE
            WHEN told.topic = 'limit' THEN 'portfolio ' || source || ','
            WHEN told.topic IN ('depreciation', 'appreciation')
                THEN base || currency || ' ' || told.topic || ' (' || source || '),'
        END AS subject
    FROM told LEFT JOIN (FROM told WHERE topic = 'depreciation') AS sides USING (source, base, currency)
)
SELECT
    channel, source, base, currency, topic,
    CASE WHEN subject IS NULL AND topic != 'stale' THEN coalesce(followed_to, as_of) ELSE as_of END,
    CASE
        WHEN subject IS NULL THEN level
        WHEN topic != 'limit' AND coalesce(list_position(['watch', 'warning', 'critical'], level), 0)
            < list_position(['watch', 'warning', 'critical'], lowest) THEN 'normal'
        WHEN channel = ':prefect' OR EXISTS (
            FROM alerts WHERE alerts.channel = channels.channel AND contains(body, subject)
        ) THEN level
        ELSE 'normal'
    END,
    (SELECT max(run_id) FROM runs)
FROM subjects CROSS JOIN channels;

DROP TABLE told;
