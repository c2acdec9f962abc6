-- What each member of each limit has of its quantity, by hour. `push` is positive if the limit holds it down.
WITH members AS (
    SELECT limit_members.*, factor * if(sense = 'at_most', 1, -1) AS push FROM core.limit_members JOIN core.limits USING (name)
),

parts AS (
    SELECT
        members.*,
        ranges.time,
        CASE members.quantity
            WHEN 'power' THEN ranges.power_mw
            WHEN 'on' THEN ranges.online
            WHEN 'co2' THEN ranges.co2_t
            WHEN 'headroom' THEN least(
                ranges.up_mw, ranges.online * least(units.ramp_up_mw_per_h, 1e15) * members.within_min / 60
            )
            ELSE least(
                ranges.power_mw - ranges.lowest_mw,
                ranges.online * least(units.ramp_down_mw_per_h, 1e15) * members.within_min / 60
            )
        END AS amount
    FROM members
    JOIN core.units ON units.unit = members.item AND members.source = 'units'
    JOIN result.unit_ranges AS ranges ON ranges.unit_id = units.unit_id
    UNION ALL
    SELECT members.*, others.time, others.amount
    FROM members
    JOIN result.limited_amounts AS others USING (source, item, quantity)
)

FROM parts
