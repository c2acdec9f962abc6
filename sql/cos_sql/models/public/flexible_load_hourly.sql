-- Each flexible load in each hour.
SELECT
    hours.time, -- The beginning of the hour, in the case's standard time.
    hours.load, -- The load.
    loads.zone, -- Its zone.
    hours.flexible_mw AS power_mw, -- What it takes, MW.
    loads.max_mw, -- The most that it could take, MW.
    hours.flexible_mw * coalesce(loads.value_per_mwh, 0) AS value, -- That at its value_per_mwh. Not part of total_cost.
    hours.daily_shortfall_mwh AS shortfall_mwh -- Daily energy that is given up in this hour, MWh.
FROM result.flexible_load_hours AS hours
JOIN core.flexible_loads AS loads ON loads.load = hours.load
ORDER BY hours.time, hours.load
