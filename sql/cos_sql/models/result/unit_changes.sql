-- The hours in which a unit's state or power is not that of the hour before, and the first hour of each unbroken
-- stretch. What came before such a first hour is the unit's initial state, or else NULL: free.
-- Empty under `relaxed`, where nothing links a unit's hours.
WITH steps AS (
    SELECT
        unit_id,
        time,
        online > 0.5 AS is_on,
        power_mw,
        coalesce(lag(time) OVER in_order <> time - INTERVAL 1 HOUR, true) AS is_first,
        lag(online > 0.5) OVER in_order AS was_on,
        lag(power_mw) OVER in_order AS previous_mw
    FROM result.unit_hours
    WHERE (SELECT solve_method FROM raw.settings) <> 'relaxed'
    WINDOW in_order AS (PARTITION BY unit_id ORDER BY time)
),

opening AS (SELECT min(time) AS time FROM core.hours)

SELECT
    steps.unit_id,
    steps.time,
    steps.is_first,
    steps.is_on,
    steps.power_mw,
    CASE
        WHEN NOT steps.is_first THEN steps.was_on
        WHEN steps.time = opening.time THEN units.initial_status_h > 0
    END AS was_on,
    CASE
        WHEN NOT steps.is_first THEN steps.previous_mw
        WHEN steps.time = opening.time THEN units.initial_power_mw
    END AS previous_mw,
    if(steps.time = opening.time, abs(units.initial_status_h), NULL) AS initial_h,
    units.ramp_down_mw_per_h + coalesce(limits.fall_mw, 0) AS most_fall_mw
FROM steps
JOIN core.units ON units.unit_id = steps.unit_id
CROSS JOIN opening
LEFT JOIN core.unit_limits AS limits ON limits.unit_id = steps.unit_id AND limits.time = steps.time
WHERE steps.is_first OR steps.is_on <> steps.was_on OR steps.power_mw <> steps.previous_mw
