-- Each battery, pumped hydro plant and heat store in each hour.
SELECT
    hours.time, -- The beginning of the hour, in the case's standard time.
    hours.storage, -- The store.
    storage.kind, -- battery, pumped_hydro or heat.
    coalesce(storage.zone, cities.zone) AS zone, -- Its zone, or its city's.
    storage.city, -- The city of a heat store. NULL for a store of power.
    hours.charge_mw, -- Input, MW.
    hours.discharge_mw, -- Output, MW.
    hours.level_mwh, -- The level at the end of the hour, MWh.
    storage.energy_mwh AS capacity_mwh, -- The highest level allowed, MWh.
    hours.discharge_mw * storage.cost_per_mwh AS cost -- The cost of its output.
FROM result.storage_hours AS hours
JOIN core.storage ON storage.storage = hours.storage
LEFT JOIN core.cities ON cities.city = storage.city
ORDER BY hours.time, hours.storage
