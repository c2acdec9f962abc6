-- The share of their fixed output that a zone's captive units need, day by day, to make their part of its mean load.
-- A unit in an outage still counts, as its factory then draws from the grid.
WITH days AS (
    SELECT zone, date_trunc('day', time) AS day, avg(load_mw ORDER BY time) AS load_mw
    FROM core.zone_loads
    WHERE zone IN (SELECT zone FROM raw.captive_loads)
    GROUP BY ALL
),

fleets AS (
    SELECT days.zone, days.day, days.load_mw, exact_sum(units.fixed_output_mw) AS fixed_mw
    FROM days
    JOIN core.units
        ON units.zone = days.zone
        AND coalesce(units.in_service_from <= days.day, true)
        AND coalesce(units.retired_from > days.day, true)
    WHERE units.is_captive
    GROUP BY ALL
)

SELECT
    fleets.zone,
    fleets.day,
    share_of(coalesce(dated.load_share, any_year.load_share, always.load_share) * fleets.load_mw, fleets.fixed_mw)
        AS output_share -- NULL where no row holds, which leaves the fixed output
FROM fleets
LEFT JOIN raw.captive_loads AS dated ON dated.zone = fleets.zone AND dated.month = strftime(fleets.day, '%Y-%m')
LEFT JOIN raw.captive_loads AS any_year ON any_year.zone = fleets.zone AND any_year.month = month(fleets.day)::VARCHAR
LEFT JOIN raw.captive_loads AS always ON always.zone = fleets.zone AND always.month IS NULL
