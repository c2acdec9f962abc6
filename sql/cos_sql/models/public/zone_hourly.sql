-- Each zone in each hour. Thermal, hydro, wind, solar, net import, storage discharge and unserved power add up to
-- load, storage charge, electric heating, flexible load and surplus.
WITH boilers AS (
    SELECT
        time,
        zone,
        exact_sum(boiler_fuel_t) AS fuel_t,
        exact_sum(boiler_fuel_mwh) AS fuel_mwh,
        exact_sum(boiler_co2_t) AS co2_t,
        exact_sum(boiler_cost) AS cost
    FROM public.city_hourly
    GROUP BY time, zone
),

stores AS (SELECT time, zone, exact_sum(cost) AS cost FROM public.storage_hourly GROUP BY time, zone)

SELECT
    hours.time, -- The beginning of the hour, in the case's standard time.
    hours.zone, -- The zone.
    needs.load_mw, -- Load, without electric heating and storage, MW.
    needs.wind_available_mw, -- Wind power on offer, MW.
    hours.wind_mw, -- Wind power used, MW.
    needs.solar_available_mw, -- Solar power on offer, MW.
    hours.solar_mw, -- Solar power used, MW.
    greatest(needs.wind_available_mw - hours.wind_mw, 0) AS curtailed_wind_mw, -- Wind power not used, MW.
    greatest(needs.solar_available_mw - hours.solar_mw, 0) AS curtailed_solar_mw, -- Solar power not used, MW.
    flows.hydro_mw, -- Hydro output, MW.
    coalesce(thermal.power_mw, 0) AS thermal_mw, -- Output of the thermal units, MW.
    flows.tie_import_mw + coalesce(trade.net_import_mw, 0) - needs.export_mw
        AS net_import_mw, -- Inflow over ties and branches and from markets, less outflow and exports, MW.
    needs.export_mw, -- Scheduled flow out of the region, already counted in net_import_mw, MW.
    flows.discharge_mw AS storage_discharge_mw, -- Output of batteries and pumped hydro, MW.
    flows.charge_mw AS storage_charge_mw, -- Input of batteries and pumped hydro, MW.
    flows.heater_mw AS electric_heating_mw, -- Input of electric boilers and heat pumps, MW.
    hours.unserved_mw, -- Load that could not be served, MW.
    hours.surplus_mw, -- Output that could be neither used nor avoided, MW.
    flexibility.up_headroom_mw AS reserve_mw, -- Upward reserve held: all upward headroom, MW.
    flexibility.up_need_mw AS reserve_need_mw, -- Upward reserve needed, MW.
    coalesce(thermal.units_on, 0) AS units_on, -- The number of thermal units that are on.
    coalesce(thermal.committed_mw, 0) AS committed_mw, -- Their available capacity, MW.
    hours.price, -- The cost of one more MWh of load, with the commitment fixed.
    hours.reserve_up_price, -- The cost of one more MW of upward reserve for the hour.
    hours.reserve_down_price, -- The cost of one more MW of downward reserve for the hour.
    coalesce(thermal.fuel_t, 0) + coalesce(boilers.fuel_t, 0) AS fuel_t, -- Fuel of units and boilers, tonnes.
    coalesce(thermal.co2_t, 0) + coalesce(boilers.co2_t, 0) AS co2_t, -- CO2 of units and boilers, tonnes.
    coalesce(thermal.cost, 0) + coalesce(boilers.cost, 0) + coalesce(stores.cost, 0) + coalesce(trade.cost, 0)
        AS cost, -- Cost of units, boilers and stores, and purchases less sales in markets.
    hours.price_penalty, -- The part of price that is penalties, such as those on curtailment and unserved load.
    coalesce(trade.net_import_mw, 0) AS market_import_mw, -- The part of net_import_mw that is from markets, MW.
    flows.flexible_mw AS flexible_load_mw, -- Input of flexible loads, which load_mw leaves out, MW.
    coalesce(thermal.fuel_mwh, 0) + coalesce(boilers.fuel_mwh, 0) AS fuel_mwh -- Energy of the fuels that state one, MWh.
FROM result.zone_hours AS hours
JOIN core.zone_hours AS needs ON needs.zone = hours.zone AND needs.time = hours.time
JOIN result.zone_flows AS flows ON flows.zone = hours.zone AND flows.time = hours.time
JOIN public.flexibility_hourly AS flexibility ON flexibility.zone = hours.zone AND flexibility.time = hours.time
LEFT JOIN result.thermal_hours AS thermal ON thermal.zone = hours.zone AND thermal.time = hours.time
LEFT JOIN result.zone_trade AS trade ON trade.zone = hours.zone AND trade.time = hours.time
LEFT JOIN stores ON stores.zone = hours.zone AND stores.time = hours.time
LEFT JOIN boilers ON boilers.zone = hours.zone AND boilers.time = hours.time
ORDER BY hours.time, hours.zone
