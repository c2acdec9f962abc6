-- Power, with what heat displaces, is between a unit's minimum and maximum (eq. 12, 25), and at any fixed output.
-- It is also within any hourly availability, and on any hourly schedule.
WITH checks (item, time, quantity, value, low, high) AS (
    SELECT
        units.unit,
        hours.time,
        'output in MW',
        hours.power_mw + units.power_loss_ratio * hours.heat_mw,
        hours.online * units.min_mw,
        hours.online * units.max_mw
    FROM result.unit_hours AS hours
    JOIN core.units ON units.unit_id = hours.unit_id
    UNION ALL
    SELECT
        units.unit,
        hours.time,
        'fixed output in MW',
        hours.power_mw,
        hours.online * units.fixed_output_mw,
        hours.online * units.fixed_output_mw
    FROM result.unit_hours AS hours
    JOIN core.units ON units.unit_id = hours.unit_id
    WHERE units.fixed_output_mw IS NOT NULL AND NOT units.is_scheduled
    UNION ALL
    SELECT
        units.unit,
        hours.time,
        if(units.is_scheduled, 'scheduled output in MW', 'output in MW, against its availability,'),
        hours.power_mw + if(units.is_scheduled, 0, units.power_loss_ratio * hours.heat_mw),
        if(units.is_scheduled, hours.online * limits.limit_mw, '-inf'::DOUBLE),
        hours.online * limits.limit_mw
    FROM result.unit_hours AS hours
    JOIN core.units ON units.unit_id = hours.unit_id
    JOIN core.unit_limits AS limits ON limits.unit_id = hours.unit_id AND limits.time = hours.time
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
