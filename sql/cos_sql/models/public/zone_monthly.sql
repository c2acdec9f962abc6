-- Each zone's totals over each month's simulated hours.
WITH months AS (
    SELECT date_trunc('month', time) AS month, min(time) AS first_hour, max(time) + INTERVAL 1 HOUR AS next_hour
    FROM result.hours
    GROUP BY month
),

thermal AS (
    SELECT
        months.month,
        units.zone,
        exact_sum(
            units.max_mw
            * greatest(date_diff('hour', greatest(first_hour, in_service_from), least(next_hour, retired_from)), 0)
            / date_diff('hour', first_hour, next_hour)
        ) AS capacity_mw
    FROM months
    CROSS JOIN core.units
    GROUP BY months.month, units.zone
),

hydro AS (
    SELECT month, zone, exact_sum(capacity_mw) AS capacity_mw, exact_sum(spilled_mwh) AS spilled_mwh
    FROM public.hydro_monthly
    GROUP BY month, zone
),

heat AS (
    SELECT date_trunc('month', time) AS month, zone, exact_sum(heat_supply_mw) AS supply_mwh
    FROM public.city_hourly
    GROUP BY month, zone
)

SELECT
    date_trunc('month', hours.time) AS month, -- The beginning of the month.
    hours.zone, -- The zone.
    zones.region, -- Its region, if it has one.
    count(*) AS hours, -- Hours simulated.
    max(hours.load_mw) AS peak_load_mw, -- The highest load, MW.
    exact_sum(hours.load_mw) AS load_mwh, -- Load, without electric heating and storage, MWh.
    exact_sum(hours.wind_available_mw) AS wind_available_mwh, -- Wind energy on offer, MWh.
    exact_sum(hours.wind_mw) AS wind_mwh, -- Wind energy used, MWh.
    exact_sum(hours.curtailed_wind_mw) AS curtailed_wind_mwh, -- Wind energy not used, MWh.
    exact_sum(hours.solar_available_mw) AS solar_available_mwh, -- Solar energy on offer, MWh.
    exact_sum(hours.solar_mw) AS solar_mwh, -- Solar energy used, MWh.
    exact_sum(hours.curtailed_solar_mw) AS curtailed_solar_mwh, -- Solar energy not used, MWh.
    exact_sum(hours.hydro_mw) AS hydro_mwh, -- Hydro output, MWh.
    coalesce(hydro.spilled_mwh, 0) AS hydro_spilled_mwh, -- Hydro inflow left unused, MWh.
    exact_sum(hours.thermal_mw) AS thermal_mwh, -- Output of the thermal units, MWh.
    exact_sum(hours.net_import_mw) AS net_import_mwh, -- Inflow over ties and from markets, less outflow and exports, MWh.
    exact_sum(hours.storage_discharge_mw) AS storage_discharge_mwh, -- Output of batteries and pumped hydro, MWh.
    exact_sum(hours.storage_charge_mw) AS storage_charge_mwh, -- Input of batteries and pumped hydro, MWh.
    exact_sum(hours.electric_heating_mw) AS electric_heating_mwh, -- Input of electric boilers and heat pumps, MWh.
    exact_sum(hours.unserved_mw) AS unserved_mwh, -- Load that could not be served, MWh.
    exact_sum(hours.surplus_mw) AS surplus_mwh, -- Output that could be neither used nor avoided, MWh.
    coalesce(heat.supply_mwh, 0) AS heat_mwh, -- Heat supplied to the zone's cities, MWh.
    exact_sum(needs.wind_capacity_mw) / count(*) AS wind_capacity_mw, -- Mean wind capacity, MW.
    exact_sum(needs.solar_capacity_mw) / count(*) AS solar_capacity_mw, -- Mean solar capacity, MW.
    coalesce(hydro.capacity_mw, 0) AS hydro_capacity_mw, -- Mean hydro capacity, MW.
    coalesce(thermal.capacity_mw, 0) AS thermal_capacity_mw, -- Mean thermal capacity in service, outages included, MW.
    exact_sum(hours.committed_mw) / count(*) AS committed_mw, -- Mean thermal capacity that is on, MW.
    exact_sum(hours.price) / count(*) AS mean_price, -- The mean of the hourly prices.
    exact_sum(hours.fuel_t) AS fuel_t, -- Fuel of units and boilers, tonnes.
    exact_sum(hours.co2_t) AS co2_t, -- CO2 of units and boilers, tonnes.
    exact_sum(hours.cost) AS cost, -- Cost of units and boilers, and purchases less sales in markets.
    exact_sum(hours.market_import_mw) AS market_import_mwh, -- The part of net_import_mwh that is from markets, MWh.
    exact_sum(hours.flexible_load_mw) AS flexible_load_mwh, -- Input of flexible loads, MWh.
    exact_sum(hours.fuel_mwh) AS fuel_mwh -- Energy of the fuels that state one, MWh.
FROM public.zone_hourly AS hours
JOIN raw.zones ON zones.zone = hours.zone
JOIN core.zone_hours AS needs ON needs.zone = hours.zone AND needs.time = hours.time
LEFT JOIN thermal ON thermal.zone = hours.zone AND thermal.month = date_trunc('month', hours.time)
LEFT JOIN hydro ON hydro.zone = hours.zone AND hydro.month = date_trunc('month', hours.time)
LEFT JOIN heat ON heat.zone = hours.zone AND heat.month = date_trunc('month', hours.time)
GROUP BY
    date_trunc('month', hours.time), hours.zone, zones.region,
    hydro.spilled_mwh, hydro.capacity_mw, heat.supply_mwh, thermal.capacity_mw
ORDER BY 1, 2
