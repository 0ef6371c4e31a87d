-- name: profile
SELECT as_of, checked_on, profile FROM input_profiles WHERE input_kind = $kind AND input_name = $name;

-- name: forget_profile
DELETE FROM input_profiles WHERE input_kind = $kind AND input_name = $name;

-- name: latest
SELECT as_of, check_name, currency, reason, figure, previous_figure, since FROM input_checks
WHERE input_kind = $kind AND input_name = $name
QUALIFY as_of = max(as_of) OVER ();

-- name: changes
-- With those that a later run of their day has replaced, which a channel may not have heard of.
WITH own AS (
    SELECT rowid, *, max(as_of) OVER () AS latest FROM input_check_versions
    WHERE input_kind = 'portfolio' AND input_name = $name
)
SELECT input_name, since, check_name, currency, reason, as_of = latest AND retired_run_id IS NULL
FROM own
WHERE NOT is_ok AND list_contains($checks, check_name) AND as_of >= latest - ${max_gap_days}
ORDER BY run_id, currency = '', abs(ln(greatest(abs(figure), 1) / greatest(abs(previous_figure), 1))) DESC, rowid;

-- name: last_positions
SELECT currency, sum(amount)
FROM (
    FROM portfolio_positions WHERE portfolio = $name AND as_of <= $as_of
    QUALIFY dense_rank() OVER (ORDER BY as_of DESC, run_id DESC) = 1
)
GROUP BY currency;

-- name: last_quotes
SELECT code, max(quote_date)
FROM (
    SELECT unnest([base, currency]) AS code, quote_date FROM observations
    WHERE source = $source AND quote_date <= $as_of
        AND coalesce(list_contains(CAST($files AS VARCHAR[]), file), true)
)
GROUP BY code;

-- name: last_year
SELECT code, list(DISTINCT quote_date)
FROM (
    SELECT unnest([base, currency]) AS code, quote_date FROM observations
    WHERE source = $source AND quote_date BETWEEN CAST($end AS DATE) - 400 AND $end
)
GROUP BY code;

-- name: days_with_a_move
SELECT quote_date, bool_or(abs(move_log_pct) > 0) FROM quotes
WHERE source = $source AND quote_date BETWEEN CAST($end AS DATE) - 400 AND $end
    AND move_log_pct IS NOT NULL
GROUP BY quote_date ORDER BY quote_date;

-- name: limit_days
SELECT home, as_of, limit_amount, figure, state, reasons, since, doubt, told_figure, grown_from, broken_rules
FROM limits WHERE portfolio = $portfolio AND measure = $measure AND as_of <= $as_of
ORDER BY as_of, run_id;

-- name: standing_limits
SELECT * FROM standing_limits_on($as_of) ORDER BY portfolio, measure;

-- name: failed
SELECT input_kind, input_name, check_name, currency, since, reason
FROM input_checks_on($as_of) WHERE NOT is_ok
ORDER BY input_kind, input_name, currency, check_name;

-- name: had_line_break
SELECT bool_and(CAST(profile ->> 'has_line_break' AS BOOLEAN)) FROM input_profiles
WHERE input_kind = 'rates' AND split_part(input_name, ' ', 1) = $name;
