-- Each city's boilers, with any constant price of fuel in their cost.
WITH fired AS (
    SELECT
        cities.*,
        fuels.* EXCLUDE (fuel),
        cities.boiler_fuel_t_per_mwh + coalesce(1 / (cities.boiler_efficiency * fuels.mwh_per_t), 0) AS fuel_t_per_mwh
    FROM raw.cities
    LEFT JOIN core.fuels ON fuels.fuel = cities.boiler_fuel
)

SELECT
    city,
    zone,
    chp_share,
    coalesce(boiler_mw, 'inf'::DOUBLE) AS boiler_mw,
    boiler_fuel,
    fuel_t_per_mwh AS boiler_fuel_t_per_mwh,
    boiler_cost_per_mwh + fuel_t_per_mwh * coalesce(price_per_t, 0) AS boiler_cost_per_mwh,
    coalesce(co2_t_per_t, 0) AS co2_t_per_fuel_t,
    price_row AS fuel_price_row,
    known_mwh_per_t
FROM fired
