-- Each flexible load stays within its power, and takes each day's energy, less any reported shortfall. A part of a day
-- owes its share. Only a load with a value may take more.
WITH hours AS (SELECT * FROM result.flexible_load_hours JOIN raw.flexible_loads USING (load)),

checks (item, time, quantity, value, low, high) AS (
    SELECT load, time, 'power in MW', flexible_mw, 0, max_mw FROM hours
    UNION ALL
    SELECT load, time, 'the shortfall in MWh', daily_shortfall_mwh, 0, coalesce(daily_mwh, 0) FROM hours
    UNION ALL
    SELECT
        load,
        max(time),
        'the day''s energy in MWh',
        exact_sum(flexible_mw),
        daily_mwh * count(*) / 24 - exact_sum(daily_shortfall_mwh) AS due_mwh,
        if(value_per_mwh IS NULL, due_mwh, 'inf'::DOUBLE)
    FROM hours
    WHERE daily_mwh IS NOT NULL
    GROUP BY load, time::DATE, daily_mwh, value_per_mwh
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
