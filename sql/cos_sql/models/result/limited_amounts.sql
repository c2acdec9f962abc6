-- The hourly quantities that limits count, of all but thermal units.
WITH amounts (source, item, time, quantities, amounts) AS (
    SELECT
        'zones',
        zone,
        time,
        ['load', 'wind', 'solar', 'curtailed_wind', 'curtailed_solar'],
        [load_mw, wind_mw, solar_mw, wind_available_mw - wind_mw, solar_available_mw - solar_mw]
    FROM result.zone_hours
    JOIN core.zone_hours USING (zone, time)
    UNION ALL
    SELECT 'farms', farm, time, [technology, 'curtailed_' || technology], [farm_mw, available_mw - farm_mw]
    FROM result.farm_hours
    JOIN core.farm_hours USING (farm, time)
    JOIN core.farms USING (farm)
    UNION ALL
    SELECT
        'hydro',
        plant,
        time,
        ['hydro', 'headroom', 'footroom'],
        [hydro_mw, greatest(max_mw - hydro_mw, 0), greatest(hydro_mw - min_mw, 0)]
    FROM result.hydro_hours
    JOIN core.hydro_hours USING (plant, time)
    UNION ALL
    SELECT 'storage', storage, time, ['charge', 'discharge', 'headroom'], [charge_mw, discharge_mw, up_mw]
    FROM result.store_ranges
    UNION ALL SELECT 'cities', city, time, ['co2'], [boiler_co2_t] FROM public.city_hourly
    UNION ALL SELECT 'heaters', heater, time, ['load'], [heater_power_mw] FROM result.heater_hours
    UNION ALL SELECT 'ties', tie, time, ['flow'], [flow_mw] FROM result.tie_hours
    UNION ALL SELECT 'branches', branch, time, ['flow'], [branch_flow_mw] FROM result.branch_hours
    UNION ALL SELECT 'exports', export, time, ['import', 'export'], [-export_mw, greatest(export_mw, 0)] FROM core.export_hours
    UNION ALL SELECT 'flexible_loads', load, time, ['load'], [flexible_mw] FROM result.flexible_load_hours
    UNION ALL
    SELECT 'markets', market, time, ['import', 'export'], [net_import_mw, greatest(-net_import_mw, 0)]
    FROM result.market_hours
)

SELECT source, item, quantity, time, amounts[list_position(quantities, quantity)] AS amount
FROM amounts
JOIN (SELECT DISTINCT source, item, quantity FROM core.limit_members) USING (source, item)
