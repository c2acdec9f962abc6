-- Each hydro plant in each hour.
SELECT
    hours.time, -- The beginning of the hour, in the case's standard time.
    hours.plant, -- The plant.
    hydro.zone, -- Its zone.
    hours.hydro_mw, -- Output, MW.
    limits.inflow_mw, -- Inflow, or the month's budget spread evenly, MW.
    limits.min_mw, -- The lowest output allowed, MW.
    limits.max_mw, -- The highest output allowed, MW.
    limits.capacity_mw, -- Capacity in service, MW.
    if(hydro.reservoir_mwh IS NULL, NULL, hours.water_mwh) AS level_mwh, -- The reservoir as the hour ends, MWh.
    hydro.reservoir_mwh, -- Its highest level, MWh. This and level_mwh are NULL with no reservoir.
    hours.spill_mwh AS spilled_mwh -- Water let go, MWh. What is left of a month's budget goes in its last hour.
FROM result.hydro_hours AS hours
JOIN raw.hydro ON hydro.plant = hours.plant
JOIN core.hydro_hours AS limits ON limits.plant = hours.plant AND limits.time = hours.time
ORDER BY hours.time, hours.plant
