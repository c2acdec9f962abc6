-- Each reservoir stays within its size, its level follows from the hour before, and it ends at its final level, less
-- any reported shortfall. After a gap the level before is unknown, but within the limits.
WITH hours AS (
    SELECT
        stored.*,
        hydro.reservoir_mwh,
        hydro.final_mwh,
        limits.inflow_mw - stored.hydro_mw - stored.spill_mwh AS gain_mwh,
        if(stored.time = (SELECT min(time) FROM core.hours), hydro.initial_mwh, earlier.water_mwh) AS previous_mwh
    FROM result.hydro_hours AS stored
    JOIN core.hydro ON hydro.plant = stored.plant
    JOIN core.hydro_hours AS limits ON limits.plant = stored.plant AND limits.time = stored.time
    LEFT JOIN result.hydro_hours AS earlier
        ON earlier.plant = stored.plant AND earlier.time = stored.time - INTERVAL 1 HOUR
    WHERE hydro.reservoir_mwh IS NOT NULL
),

checks (item, time, quantity, value, low, high) AS (
    SELECT plant, time, 'the level in MWh', water_mwh, 0, reservoir_mwh FROM hours
    UNION ALL
    SELECT
        plant,
        time,
        'the level in MWh, given the hour before,',
        water_mwh,
        coalesce(previous_mwh, 0) + gain_mwh,
        coalesce(previous_mwh, reservoir_mwh) + gain_mwh
    FROM hours
    UNION ALL
    SELECT plant, time, 'the final level in MWh', water_mwh, final_mwh - water_below_final_mwh AS due_mwh, due_mwh
    FROM hours
    WHERE time = (SELECT max(time) FROM core.hours)
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
