-- Every hour in which a balance, a reserve, a final level, a rating or another limit could not be met, and by how much.
WITH plants AS (SELECT hours.*, hydro.zone FROM result.hydro_hours AS hours JOIN raw.hydro USING (plant)),

stores AS (
    SELECT hours.*, shown.zone, shown.city
    FROM result.storage_hours AS hours
    JOIN public.storage_hourly AS shown USING (time, storage)
),

slack (time, zone, city, constraint_name, shortfall_mw, item) AS (
    SELECT time, zone, NULL::VARCHAR, 'unserved_power', unserved_mw, NULL::VARCHAR FROM result.zone_hours
    UNION ALL SELECT time, zone, NULL, 'surplus_power', surplus_mw, NULL FROM result.zone_hours
    UNION ALL SELECT time, zone, NULL, 'reserve_up', reserve_up_shortfall_mw, NULL FROM result.zone_hours
    UNION ALL SELECT time, zone, NULL, 'reserve_down', reserve_down_shortfall_mw, NULL FROM result.zone_hours
    UNION ALL SELECT time, zone, city, 'unserved_heat', unserved_mw, NULL FROM public.city_hourly
    UNION ALL SELECT time, zone, city, 'surplus_heat', surplus_mw, NULL FROM public.city_hourly
    UNION ALL SELECT time, NULL, NULL, name, shortfall, name FROM public.limit_hourly
    UNION ALL
    SELECT time, from_zone, NULL, 'overload', overload_mw, branch FROM result.branch_hours JOIN core.branches USING (branch)
    UNION ALL SELECT time, zone, NULL, 'hydro_minimum', hydro_below_min_mw, plant FROM plants
    UNION ALL SELECT time, zone, NULL, 'hydro_ramp', hydro_over_ramp_mw, plant FROM plants
    UNION ALL SELECT time, zone, NULL, 'below_final_level', water_below_final_mwh, plant FROM plants
    UNION ALL SELECT time, zone, city, 'below_final_level', level_below_final_mwh, storage FROM stores
    UNION ALL SELECT time, zone, city, 'above_final_level', level_above_final_mwh, storage FROM stores
    UNION ALL SELECT time, zone, NULL, 'daily_energy', shortfall_mwh, load FROM public.flexible_load_hourly
)

SELECT
    time, -- The beginning of the hour, in the case's standard time.
    zone, -- The zone, or the city's zone.
    city, -- The city, for heat. Otherwise NULL.
    constraint_name, -- unserved_power, surplus_power, reserve_up, reserve_down, unserved_heat, surplus_heat, overload, an operating limit's name, hydro_minimum, hydro_ramp, daily_energy, below_final_level or above_final_level.
    shortfall_mw, -- By how much it is missed, MW. For a level or a day's energy, MWh. For an operating limit, in its own unit.
    item -- The plant, store, flexible load, branch or operating limit, for a limit of its own. Otherwise NULL.
FROM slack
WHERE exceeds(shortfall_mw, 0)
ORDER BY time, zone, city, constraint_name, item
