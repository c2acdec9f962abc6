-- What more each zone could take if free power reached it, in hours in which some zone curtails and its own price is
-- above zero: idle heaters, flexible loads and stores, unserved load, and the CHP output that other heat would replace.
WITH curtailing AS (
    SELECT time, count(*) OVER (PARTITION BY time::DATE) AS hours_of_day
    FROM (SELECT DISTINCT time FROM public.zone_hourly WHERE curtailed_wind_mw + curtailed_solar_mw > 0)
),

wanting AS (
    SELECT time, zone, unserved_mw, hours_of_day FROM public.zone_hourly JOIN curtailing USING (time) WHERE price > 1e-6
),

idle_heaters AS (
    SELECT
        time,
        hours.city,
        exact_sum(heaters.power_mw - hours.power_mw) AS power_mw,
        exact_sum((heaters.power_mw - hours.power_mw) * hours.cop) AS heat_mw
    FROM public.heater_hourly AS hours
    JOIN wanting USING (time, zone)
    JOIN raw.heaters ON heaters.heater = hours.heater
    GROUP BY time, hours.city
),

towns AS (
    SELECT
        hours.time,
        hours.zone,
        least(coalesce(idle.heat_mw, 0), hours.chp_heat_mw + hours.boiler_heat_mw) AS electric_mw,
        electric_mw * share_of(idle.power_mw, idle.heat_mw) AS heater_mw,
        -- A boiler takes over only if it is cheaper than the CHP output that the heat brings with it.
        (cities.boiler_cost_per_mwh + cities.boiler_fuel_t_per_mwh * coalesce(prices.price_per_t, 0)) * hours.chp_heat_mw
        < hours.chp_min_power_mw * share_of(thermal.cost, thermal.power_mw) AS boiler_pays,
        electric_mw + if(boiler_pays, cities.boiler_mw - hours.boiler_heat_mw, 0) AS other_heat_mw,
        if(hours.chp_heat_mw > 1e-6, hours.chp_min_power_mw * least(other_heat_mw / hours.chp_heat_mw, 1), 0) AS chp_mw
    FROM public.city_hourly AS hours
    JOIN wanting ON wanting.zone = hours.zone AND wanting.time = hours.time
    JOIN core.cities ON cities.city = hours.city
    LEFT JOIN idle_heaters AS idle ON idle.city = hours.city AND idle.time = hours.time
    LEFT JOIN result.thermal_hours AS thermal ON thermal.zone = hours.zone AND thermal.time = hours.time
    LEFT JOIN core.fuel_hours AS prices ON prices.price_row = cities.fuel_price_row AND prices.time = hours.time
),

parts (time, zone, load_mw, chp_mw) AS (
    SELECT time, zone, unserved_mw, 0 FROM wanting
    UNION ALL
    SELECT time, zone, heater_mw, chp_mw FROM towns
    UNION ALL
    SELECT time, zone, hours.max_mw - hours.power_mw, 0
    FROM public.flexible_load_hourly AS hours
    JOIN wanting USING (time, zone)
    JOIN core.flexible_loads AS loads ON loads.load = hours.load
    WHERE loads.value_per_mwh > 0
    UNION ALL
    -- The day's hours share a store's empty part.
    SELECT time, zone, least(stores.charge_mw - hours.charge_mw, (capacity_mwh - level_mwh) / hours_of_day), 0
    FROM public.storage_hourly AS hours
    JOIN wanting USING (time, zone)
    JOIN (SELECT storage, charge_mw FROM core.storage WHERE kind <> 'heat') AS stores USING (storage)
)

SELECT time, zone, exact_sum(load_mw) AS load_mw, exact_sum(chp_mw) AS chp_mw FROM parts GROUP BY time, zone
