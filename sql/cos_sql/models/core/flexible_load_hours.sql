-- For each flexible load and hour, the hours that are left of that day within the case.
SELECT
    hours.time,
    loads.load,
    least(23 - hour(hours.time), date_diff('hour', hours.time, max(hours.time) OVER ())) AS hours_left
FROM core.hours
CROSS JOIN raw.flexible_loads AS loads
