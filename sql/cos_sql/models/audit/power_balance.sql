-- Each zone's supply meets its load (eq. 9), once reported unserved and surplus power are counted.
WITH checks (item, time, quantity, value, low, high) AS (
    SELECT
        zone,
        time,
        'supply in MW',
        thermal_mw + hydro_mw + wind_mw + solar_mw + net_import_mw + storage_discharge_mw + unserved_mw,
        load_mw + storage_charge_mw + electric_heating_mw + flexible_load_mw + surplus_mw AS demand_mw,
        demand_mw
    FROM public.zone_hourly
    UNION ALL
    SELECT zone, time, 'the lesser of unserved and surplus power', least(unserved_mw, surplus_mw), 0, 'inf'::DOUBLE
    FROM result.zone_hours
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
