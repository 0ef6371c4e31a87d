-- Each day's input is checked against the last, and a passed limit is kept while it stands.

CREATE TABLE input_check_versions (
    input_kind VARCHAR NOT NULL, input_name VARCHAR NOT NULL, as_of DATE NOT NULL,
    check_name VARCHAR NOT NULL, currency VARCHAR NOT NULL,
    is_ok BOOLEAN NOT NULL, figure DOUBLE, previous_figure DOUBLE, since DATE, reason VARCHAR,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE input_profiles (
    input_kind VARCHAR NOT NULL, input_name VARCHAR NOT NULL,
    as_of DATE NOT NULL, checked_on DATE NOT NULL, profile VARCHAR NOT NULL, run_id INTEGER NOT NULL
);

CREATE TABLE limit_versions (
    portfolio VARCHAR NOT NULL, home VARCHAR NOT NULL, measure VARCHAR NOT NULL, as_of DATE NOT NULL,
    limit_amount DOUBLE NOT NULL, figure DOUBLE, state VARCHAR NOT NULL, reasons VARCHAR NOT NULL,
    since DATE, doubt VARCHAR, told_figure DOUBLE, grown_from DOUBLE,
    run_id INTEGER NOT NULL, retired_run_id INTEGER
);

CREATE TABLE left_out_series (source VARCHAR NOT NULL, base VARCHAR NOT NULL, currency VARCHAR NOT NULL);

ALTER TABLE vulnerability_versions ADD COLUMN prices_month DATE;
ALTER TABLE vulnerability_versions ADD COLUMN reserves_month DATE;

-- A rate that Frankfurter carried forward was taken for a revision of its day. Such a row is dated
-- before the range in its address. The quote that it replaced stands again, from the coming run.
CREATE TEMP TABLE carried AS
WITH fetched AS (
    SELECT
        rowid AS row_id, *,
        quote_date < TRY_CAST(regexp_extract(file, '[?&]from=([0-9-]+)', 1) AS DATE) AS is_carried
    FROM observation_versions WHERE starts_with(source, 'frankfurter:')
)
SELECT
    wrong.row_id, source, base, currency, quote_date, own.rate, own.file, own.line,
    (SELECT max(run_id) + 1 FROM runs) AS run_id
FROM fetched AS wrong JOIN fetched AS own USING (source, base, currency, quote_date)
WHERE wrong.is_carried AND wrong.retired_run_id IS NULL AND NOT own.is_carried
QUALIFY row_number() OVER (PARTITION BY wrong.row_id ORDER BY own.run_id DESC) = 1;

UPDATE observation_versions SET retired_run_id = carried.run_id
FROM carried WHERE observation_versions.rowid = carried.row_id;
INSERT INTO observation_versions BY NAME SELECT * EXCLUDE (row_id) FROM carried;
DROP TABLE carried;
