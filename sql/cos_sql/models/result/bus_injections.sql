-- What each bus takes in less what it draws, by hour, from all that is connected. What has no bus is spread.
WITH parts (time, zone, bus, supply_mw, load_mw, curtailed_mw) AS (
    SELECT time, zone, bus, power_mw, 0, 0 FROM result.unit_hours JOIN core.units USING (unit_id)
    UNION ALL SELECT time, zone, bus, hydro_mw, 0, 0 FROM result.hydro_hours JOIN core.hydro USING (plant)
    UNION ALL SELECT time, zone, bus, discharge_mw - charge_mw, 0, 0 FROM result.store_ranges
    UNION ALL
    SELECT time, zone, bus, -heater_power_mw, 0, 0
    FROM result.heater_hours
    JOIN raw.heaters USING (heater)
    JOIN core.cities USING (city)
    UNION ALL SELECT time, zone, bus, net_import_mw, 0, 0 FROM result.market_hours JOIN core.markets USING (market)
    UNION ALL
    SELECT time, zone, bus, -flexible_mw, 0, 0 FROM result.flexible_load_hours JOIN core.flexible_loads USING (load)
    UNION ALL SELECT time, from_zone, from_bus, -flow_mw, 0, 0 FROM result.tie_hours JOIN core.ties USING (tie)
    UNION ALL SELECT time, to_zone, to_bus, flow_mw, 0, 0 FROM result.tie_hours JOIN core.ties USING (tie)
    UNION ALL
    SELECT
        time,
        zone,
        NULL,
        wind_mw + solar_mw + unserved_mw - surplus_mw - export_mw,
        load_mw,
        wind_available_mw + solar_available_mw - wind_mw - solar_mw
    FROM result.zone_hours
    JOIN core.zone_hours USING (zone, time)
    UNION ALL
    -- These are parts of their zone's totals, which are thereby no longer spread.
    SELECT time, zone, if(sign = 1, bus, NULL), sign * supply_mw, sign * load_mw, sign * curtailed_mw
    FROM (
        SELECT time, zone, bus, farm_mw AS supply_mw, 0 AS load_mw, available_mw - farm_mw AS curtailed_mw
        FROM result.farm_hours
        JOIN core.farm_hours USING (farm, time)
        JOIN core.farms USING (farm)
        UNION ALL
        SELECT time, zone, bus, bus_unserved_mw - bus_surplus_mw - own_export_mw, own_load_mw, 0
        FROM result.bus_hours
        JOIN core.bus_hours USING (bus, time)
        JOIN core.buses USING (bus)
    )
    CROSS JOIN (VALUES (1), (-1)) AS signs (sign)
),

totals AS MATERIALIZED (
    SELECT
        time,
        zone,
        bus,
        sum(supply_mw::DECIMAL(18, 9))::DOUBLE AS supply_mw,
        sum(load_mw::DECIMAL(18, 9))::DOUBLE AS load_mw,
        sum(curtailed_mw::DECIMAL(18, 9))::DOUBLE AS curtailed_mw
    FROM parts
    WHERE zone IN (SELECT zone FROM core.buses)
    GROUP BY ALL
)

SELECT
    spread.time,
    buses.bus,
    buses.zone,
    coalesce(own.load_mw, 0) + buses.spread_share * spread.load_mw AS load_mw,
    coalesce(own.supply_mw - own.load_mw, 0) + buses.spread_share * (spread.supply_mw - spread.load_mw) AS injection_mw,
    round(greatest(coalesce(own.curtailed_mw, 0) + buses.spread_share * spread.curtailed_mw, 0), 6) AS curtailed_mw
FROM core.buses
JOIN (FROM totals WHERE bus IS NULL) AS spread ON spread.zone = buses.zone
LEFT JOIN totals AS own ON own.bus = buses.bus AND own.time = spread.time
