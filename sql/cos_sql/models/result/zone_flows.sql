-- What each zone's hydro, ties, stores, heaters and flexible loads do in each hour, and the reserve that they hold.
WITH parts AS (
    SELECT
        hours.time,
        hydro.zone,
        'hydro' AS part,
        hours.hydro_mw AS amount,
        if(hydro.holds_reserve, greatest(limits.max_mw - hours.hydro_mw, 0), 0) AS up_mw,
        if(hydro.holds_reserve, greatest(hours.hydro_mw - limits.min_mw, 0), 0) AS down_mw
    FROM result.hydro_hours AS hours
    JOIN raw.hydro ON hydro.plant = hours.plant
    JOIN core.hydro_hours AS limits ON limits.plant = hours.plant AND limits.time = hours.time
    UNION ALL
    SELECT hours.time, hydro.zone, 'hydro_minimum', hours.min_mw, 0, 0
    FROM core.hydro_hours AS hours
    JOIN raw.hydro ON hydro.plant = hours.plant
    UNION ALL
    SELECT hours.time, ties.to_zone, 'tie', hours.flow_mw, 0, 0
    FROM result.tie_hours AS hours
    JOIN raw.ties ON ties.tie = hours.tie
    UNION ALL
    SELECT hours.time, ties.from_zone, 'tie', -hours.flow_mw, 0, 0
    FROM result.tie_hours AS hours
    JOIN raw.ties ON ties.tie = hours.tie
    UNION ALL
    SELECT time, unnest([from_zone, to_zone]), 'tie', unnest([-branch_flow_mw, branch_flow_mw]), 0, 0
    FROM result.branch_hours
    JOIN core.branches USING (branch)
    WHERE from_zone <> to_zone
    UNION ALL
    SELECT time, zone, 'charge', charge_mw, 0, 0 FROM result.store_ranges
    UNION ALL
    SELECT time, zone, 'discharge', discharge_mw, up_mw, 0 FROM result.store_ranges
    UNION ALL
    SELECT hours.time, cities.zone, 'heater', hours.heater_power_mw, 0, 0
    FROM result.heater_hours AS hours
    JOIN raw.heaters ON heaters.heater = hours.heater
    JOIN core.cities ON cities.city = heaters.city
    UNION ALL
    SELECT hours.time, hours.zone, 'flexible', hours.power_mw, if(loads.holds_reserve, hours.power_mw, 0), 0
    FROM public.flexible_load_hourly AS hours
    JOIN core.flexible_loads AS loads ON loads.load = hours.load
)

SELECT
    hours.time,
    hours.zone,
    exact_sum(if(part = 'hydro', amount, 0)) AS hydro_mw,
    exact_sum(if(part = 'hydro_minimum', amount, 0)) AS hydro_minimum_mw,
    exact_sum(if(part = 'tie', amount, 0)) AS tie_import_mw,
    exact_sum(if(part = 'charge', amount, 0)) AS charge_mw,
    exact_sum(if(part = 'discharge', amount, 0)) AS discharge_mw,
    exact_sum(if(part = 'heater', amount, 0)) AS heater_mw,
    exact_sum(if(part = 'flexible', amount, 0)) AS flexible_mw,
    exact_sum(parts.up_mw) AS up_mw,
    exact_sum(parts.down_mw) AS down_mw
FROM result.zone_hours AS hours
LEFT JOIN parts ON parts.zone = hours.zone AND parts.time = hours.time
GROUP BY hours.time, hours.zone
