-- A unit that needs notice is on exactly when it was committed the day before, except under `relaxed`.
SELECT
    units.unit AS item,
    hours.time,
    hours.online AS value,
    planned.day_ahead_online AS bound,
    finding('the state, against the day-ahead one,', value, bound, bound) AS message
FROM result.unit_hours AS hours
JOIN core.units ON units.unit_id = hours.unit_id AND units.keeps_day_ahead
LEFT JOIN result.day_ahead_hours AS planned ON planned.unit_id = hours.unit_id AND planned.time = hours.time
WHERE (SELECT solve_method FROM raw.settings) <> 'relaxed' AND (bound IS NULL OR outside(value, bound, bound))
