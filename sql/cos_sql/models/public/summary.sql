-- The whole scenario in one row.
WITH totals AS (
    SELECT
        count(DISTINCT time) AS hours,
        min(time) AS first_hour,
        max(time) AS last_hour,
        exact_sum(cost) AS cost,
        exact_sum(fuel_t) AS fuel_t,
        exact_sum(fuel_mwh) AS fuel_mwh,
        exact_sum(co2_t * prices.price_per_t) AS co2_series_cost,
        exact_sum(flexible_load_mw) AS flexible_load_mwh,
        exact_sum(co2_t) AS co2_t,
        exact_sum(load_mw) AS load_mwh,
        exact_sum(wind_available_mw) AS wind_available_mwh,
        exact_sum(wind_mw) AS wind_mwh,
        exact_sum(curtailed_wind_mw) AS curtailed_wind_mwh,
        exact_sum(solar_available_mw) AS solar_available_mwh,
        exact_sum(solar_mw) AS solar_mwh,
        exact_sum(curtailed_solar_mw) AS curtailed_solar_mwh,
        exact_sum(hydro_mw) AS hydro_mwh,
        exact_sum(thermal_mw) AS thermal_mwh,
        exact_sum(unserved_mw) AS unserved_mwh,
        exact_sum(surplus_mw) AS surplus_mwh
    FROM public.zone_hourly
    LEFT JOIN core.co2_hours AS prices USING (time)
),

solved AS (
    SELECT count(*) FILTER (rollback_days > 0) AS rollbacks, coalesce(max(gap), 0) AS max_gap
    FROM public.windows
),

missed AS (
    SELECT
        exact_sum(if(constraint_name = 'unserved_heat', shortfall_mw, 0)) AS unserved_heat_mwh,
        exact_sum(if(constraint_name IN ('reserve_up', 'reserve_down'), shortfall_mw, 0)) AS reserve_shortfall_mwh,
        count(DISTINCT time) AS shortfall_hours
    FROM public.shortfalls
)

SELECT
    settings.name AS case_name, -- The case's title.
    totals.hours, -- Hours simulated.
    totals.first_hour, -- The first of them.
    totals.last_hour, -- The last of them.
    settings.utc_offset_min, -- How far every time in the results is ahead of UTC, minutes.
    totals.cost AS total_cost, -- Fuel, no-load, start, shutdown, boiler and storage cost, and purchases less sales in markets, without penalties and CO2 price.
    totals.co2_t * settings.economics_co2_price_per_t + totals.co2_series_cost
        AS co2_cost, -- CO2 at its price. Not part of total_cost.
    (SELECT coalesce(sum(cost_over_hours ORDER BY item), 0) FROM public.investments)
        AS investment_cost, -- Annuities and upkeep over the simulated hours. Not part of total_cost.
    settings.economics_currency AS currency, -- The unit of every cost and price.
    totals.fuel_t, -- Fuel of units and boilers, tonnes.
    totals.co2_t, -- CO2 of units and boilers, tonnes.
    totals.load_mwh, -- Load, without electric heating and storage, MWh.
    totals.wind_available_mwh, -- Wind energy on offer, MWh.
    totals.wind_mwh, -- Wind energy used, MWh.
    totals.curtailed_wind_mwh, -- Wind energy not used, MWh.
    totals.solar_available_mwh, -- Solar energy on offer, MWh.
    totals.solar_mwh, -- Solar energy used, MWh.
    totals.curtailed_solar_mwh, -- Solar energy not used, MWh.
    totals.curtailed_wind_mwh + totals.curtailed_solar_mwh AS curtailed_mwh, -- Wind and solar energy not used, MWh.
    share_of(curtailed_mwh, totals.wind_available_mwh + totals.solar_available_mwh)
        AS curtailed_share, -- That, as a share of the energy on offer. NULL if none was.
    totals.hydro_mwh, -- Hydro output, MWh.
    (SELECT exact_sum(spilled_mwh) FROM public.hydro_monthly) AS hydro_spilled_mwh, -- Hydro inflow left unused, MWh.
    totals.thermal_mwh, -- Output of the thermal units, MWh.
    (SELECT exact_sum(heat_load_mwh) FROM public.cities) AS heat_load_mwh, -- Heat load, MWh.
    totals.unserved_mwh, -- Load that could not be served, MWh.
    totals.surplus_mwh, -- Output that could be neither used nor avoided, MWh.
    missed.unserved_heat_mwh, -- Heat load that could not be served, MWh.
    missed.reserve_shortfall_mwh, -- Upward and downward reserve that could not be held, MWh.
    missed.shortfall_hours, -- Hours with any row in shortfalls.
    settings.solve_method AS method, -- fast, exact, paper or relaxed.
    settings.solve_objective AS objective, -- What was minimised: cost or co2. Under co2, prices are in tonnes.
    solved.rollbacks, -- Windows that had to reach back into earlier days.
    solved.max_gap, -- The widest gap of any window.
    (SELECT count(*) FROM public.audit_findings) AS audit_violations, -- Rows in audit_findings.
    weather.weather_source, -- Where the weather came from, and whether it was generated.
    weather.is_generated AS weather_is_generated, -- Whether the weather is a generated stand-in.
    totals.fuel_mwh, -- Energy of the fuels that state one, MWh.
    trade.cost AS market_cost, -- Purchases less sales in markets. Part of total_cost.
    trade.import_co2_t, -- CO2 of what is bought there, tonnes. Not part of co2_t.
    totals.flexible_load_mwh, -- Input of flexible loads, which load_mwh leaves out, MWh.
    (SELECT exact_sum(value) FROM public.flexible_load_hourly)
        AS flexible_load_value, -- That at each load's value_per_mwh. Not part of total_cost.
    settings.forecast_mode, -- perfect or day_ahead.
    EXISTS (FROM core.forecast_errors) AS forecast_is_generated -- Whether any day-ahead forecast is generated.
FROM totals
CROSS JOIN solved
CROSS JOIN missed
CROSS JOIN (SELECT exact_sum(cost) AS cost, exact_sum(import_co2_t) AS import_co2_t FROM result.zone_trade) AS trade
CROSS JOIN raw.settings
CROSS JOIN core.weather_summary AS weather
