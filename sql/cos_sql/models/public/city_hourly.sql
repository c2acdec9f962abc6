-- Each city's heat in each hour. Supply and unserved heat add up to load and surplus.
WITH chp AS (
    SELECT
        time,
        city,
        exact_sum(heat_mw) AS heat_mw,
        exact_sum(power_mw) AS power_mw,
        exact_sum(lowest_mw) AS lowest_mw,
        exact_sum(highest_mw) AS highest_mw
    FROM result.unit_ranges
    WHERE city IS NOT NULL AND online > 0
    GROUP BY time, city
),

electric AS (
    SELECT time, city, exact_sum(heat_mw) AS heat_mw
    FROM public.heater_hourly
    GROUP BY time, city
),

stores AS (
    SELECT time, city, exact_sum(charge_mw) AS charge_mw, exact_sum(discharge_mw) AS discharge_mw
    FROM public.storage_hourly
    GROUP BY time, city
)

SELECT
    hours.time, -- The beginning of the hour, in the case's standard time.
    hours.city, -- The city.
    cities.zone, -- Its zone.
    needs.temperature_c, -- Outdoor temperature, °C. NULL where the case gives only a heat load.
    needs.heat_load_mw, -- Heat load, MW.
    coalesce(chp.heat_mw, 0) AS chp_heat_mw, -- Heat from CHP units, MW.
    hours.boiler_mw AS boiler_heat_mw, -- Heat from fuel-fired boilers, MW.
    coalesce(electric.heat_mw, 0) AS electric_heat_mw, -- Heat from electric boilers and heat pumps, MW.
    coalesce(stores.discharge_mw, 0) AS storage_discharge_mw, -- Heat from stores, MW.
    coalesce(stores.charge_mw, 0) AS storage_charge_mw, -- Heat into stores, MW.
    chp_heat_mw + boiler_heat_mw + electric_heat_mw + storage_discharge_mw - storage_charge_mw
        AS heat_supply_mw, -- Heat from all of these, less that into stores, MW.
    hours.heat_unserved_mw AS unserved_mw, -- Heat load that could not be served, MW.
    hours.heat_surplus_mw AS surplus_mw, -- Heat that could be neither used nor avoided, MW.
    coalesce(chp.power_mw, 0) AS chp_power_mw, -- Electric output of the city's CHP units, MW.
    coalesce(chp.lowest_mw, 0) AS chp_min_power_mw, -- The least that those that are on could give at their heat, MW.
    coalesce(chp.highest_mw, 0) AS chp_max_power_mw, -- The most that they could give at their heat, MW.
    hours.heat_price, -- The cost of one more MWh of heat load, with the commitment fixed.
    hours.boiler_mw * cities.boiler_fuel_t_per_mwh AS boiler_fuel_t, -- The boilers' fuel, tonnes.
    boiler_fuel_t * cities.co2_t_per_fuel_t AS boiler_co2_t, -- The boilers' CO2, tonnes.
    hours.boiler_mw * cities.boiler_cost_per_mwh + boiler_fuel_t * coalesce(prices.price_per_t, 0)
        AS boiler_cost, -- The boilers' cost, with their fuel.
    hours.heat_price_penalty, -- The part of heat_price that is penalties.
    boiler_fuel_t * cities.known_mwh_per_t AS boiler_fuel_mwh -- The boilers' fuel, MWh. NULL if it states no energy.
FROM result.city_hours AS hours
JOIN core.cities ON cities.city = hours.city
JOIN core.city_hours AS needs ON needs.city = hours.city AND needs.time = hours.time
LEFT JOIN core.fuel_hours AS prices ON prices.price_row = cities.fuel_price_row AND prices.time = hours.time
LEFT JOIN chp ON chp.city = hours.city AND chp.time = hours.time
LEFT JOIN electric ON electric.city = hours.city AND electric.time = hours.time
LEFT JOIN stores ON stores.city = hours.city AND stores.time = hours.time
ORDER BY hours.time, hours.city
