-- The thermal fleet, with each unit's totals over all simulated hours.
WITH totals AS (
    SELECT
        unit_id,
        sum(online_h ORDER BY month) AS online_h,
        sum(power_mwh ORDER BY month) AS power_mwh,
        sum(heat_mwh ORDER BY month) AS heat_mwh,
        sum(fuel_t ORDER BY month) AS fuel_t,
        sum(cost ORDER BY month) AS cost
    FROM result.unit_months
    GROUP BY unit_id
),

started AS (SELECT unit_id, count(*) AS starts FROM result.unit_switches WHERE is_start GROUP BY unit_id)

SELECT
    units.unit, -- The unit.
    units.zone, -- Its zone.
    units.class, -- Its label in the case.
    units.fuel, -- What it burns.
    units.chp, -- none, extraction or backpressure.
    units.city, -- The city that it heats.
    units.max_mw, -- Its capacity, MW.
    units.min_mw, -- Its lowest output when on, MW.
    units.max_heat_mw, -- Its highest heat output, MW.
    units.must_run, -- Whether it is on whenever available.
    units.fixed_output_mw, -- Its output, where that is fixed, MW.
    units.in_service_from, -- When it enters service. NULL: before the case starts.
    units.retired_from, -- When it is retired. NULL: after the case ends.
    totals.online_h, -- Hours on.
    coalesce(started.starts, 0) AS starts, -- The number of starts.
    totals.power_mwh, -- Electric output, MWh.
    totals.heat_mwh, -- Heat output, MWh.
    totals.fuel_t, -- Fuel burnt, tonnes.
    totals.fuel_t * units.co2_t_per_fuel_t AS co2_t, -- CO2, tonnes.
    totals.cost, -- Fuel, no-load, start and shutdown cost.
    totals.fuel_t * units.known_mwh_per_t AS fuel_mwh -- The fuel burnt, MWh. NULL if it states no energy.
FROM core.units
JOIN totals ON totals.unit_id = units.unit_id
LEFT JOIN started ON started.unit_id = units.unit_id
ORDER BY units.unit
