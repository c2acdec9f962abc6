-- Each thermal unit in each hour.
SELECT
    hours.time, -- The beginning of the hour, in the case's standard time.
    units.unit, -- The unit.
    units.zone, -- Its zone.
    hours.online > 1e-6 AS is_on, -- Whether it is on.
    hours.online AS online_share, -- 1 when on and 0 when off. Under `relaxed`, the share of it that is on.
    hours.power_mw, -- Electric output, MW.
    hours.heat_mw, -- Heat output, MW.
    hours.fuel_t, -- Fuel burnt, with that for a start or stop, tonnes.
    hours.cost, -- Fuel and no-load cost, with a start's in the first hour on and a stop's in the first hour off.
    hours.fuel_t * units.known_mwh_per_t AS fuel_mwh -- The fuel burnt, MWh. NULL if it states no energy.
FROM result.unit_hours AS hours
JOIN core.units ON units.unit_id = hours.unit_id
