-- Curtailment that a limit, a branch or a day-ahead order accounts for, before any output is blamed. A sure claim is on
-- sites that a priced limit or branch holds down, or on what would not fit under a limit even if all else gave way.
-- Any other holds only as far as dearer output could have given way.
WITH sites (time, zone, source, item, technology, bus, curtailed_mw, ordered_off_mw) AS (
    SELECT time, zone, 'farms', farm, technology, bus, available_mw - farm_mw, ordered_off_mw
    FROM result.farm_hours
    JOIN core.farm_hours USING (farm, time)
    JOIN core.farms USING (farm)
    UNION ALL SELECT time, zone, 'zones', zone, 'wind', NULL, curtailed_wind_mw, 0 FROM public.zone_hourly
    UNION ALL SELECT time, zone, 'zones', zone, 'solar', NULL, curtailed_solar_mw, 0 FROM public.zone_hourly
),

curtailed AS (FROM sites WHERE curtailed_mw > 1e-6),

-- No output that could give way has a part in these.
rigid AS (
    SELECT name
    FROM core.limit_members
    GROUP BY name
    HAVING bool_and(source = 'exports' OR quantity IN ('wind', 'solar', 'curtailed_wind', 'curtailed_solar', 'load', 'charge'))
),

terms AS (
    SELECT
        hours.time,
        hours.price > 0 AS is_priced,
        members.*,
        members.factor * if(hours.sense = 'at_most', 1, -1) > 0 AS is_held_down,
        greatest((hours.bound - hours.value) * if(hours.sense = 'at_most', 1, -1), 0) AS room
    FROM public.limit_hourly AS hours
    JOIN core.limit_members AS members ON members.name = hours.name AND members.source <> 'units'
    WHERE hours.price > 0 OR (hours.period = 'hour' AND hours.name IN (FROM rigid))
),

behind AS (
    SELECT time, zone, source, item, technology, name, is_priced, room, curtailed_mw, exact_sum(abs(factor)) AS weight
    FROM curtailed
    JOIN (
        SELECT *, replace(quantity, 'curtailed_', '') AS technology
        FROM terms
        WHERE is_held_down <> starts_with(quantity, 'curtailed_')
    ) USING (time, source, item, technology)
    GROUP BY ALL
),

overflows AS (
    SELECT time, name, if(is_priced, 1, 1 - share_of(room, exact_sum(weight * curtailed_mw))) AS lost_share
    FROM behind
    GROUP BY time, name, is_priced, room
    HAVING lost_share > 0
),

-- Limits on the same site would lose the same power, so they share the largest loss.
overlaps_by_site AS (
    SELECT time, source, item, technology, share_of(max(lost_share), exact_sum(lost_share)) AS own_share
    FROM behind
    JOIN overflows USING (time, name)
    GROUP BY ALL
),

claims (time, zone, cause, is_sure, claimed_mw) AS (
    SELECT time, zone, name, true, curtailed_mw * lost_share * own_share
    FROM behind
    JOIN overflows USING (time, name)
    JOIN overlaps_by_site USING (time, source, item, technology)
    UNION ALL
    SELECT time, zone, 'congestion: ' || branch, true, curtailed_mw - ordered_off_mw
    FROM curtailed
    JOIN result.bus_hours USING (bus, time)
    JOIN core.branches ON branches.branch_number = blocking_branch
    UNION ALL
    SELECT time, zone, name, false, curtailed_mw
    FROM curtailed
    JOIN (
        SELECT DISTINCT time, name
        FROM terms
        WHERE is_priced AND (
            quantity = 'flow'
            OR (quantity IN ('hydro', 'footroom', 'discharge', 'import') AND NOT is_held_down)
            OR (quantity IN ('charge', 'load', 'export') AND source <> 'zones' AND is_held_down)
        )
    ) USING (time)
    WHERE source = 'zones'
    UNION ALL
    SELECT time, zone, 'day_ahead_order', false, ordered_off_mw FROM curtailed
)

SELECT time, zone, cause, is_sure, exact_sum(claimed_mw) AS claimed_mw
FROM claims
WHERE claimed_mw > 1e-6
GROUP BY ALL
