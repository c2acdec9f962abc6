-- Each heater's heat per MWh of power, by hour. Unless it is stated, a heat pump's is a share of the Carnot COP,
-- kept between 1 and 7.
SELECT
    city_hours.time,
    heaters.heater,
    CASE
        WHEN heaters.cop_series IS NOT NULL THEN stated.value
        WHEN heaters.kind = 'electric_boiler' THEN heaters.efficiency
        WHEN city_hours.temperature_c >= heaters.supply_temperature_c THEN 7
        WHEN city_hours.temperature_c IS NOT NULL THEN clip(
            heaters.carnot_share * (heaters.supply_temperature_c + 273.15)
            / (heaters.supply_temperature_c - city_hours.temperature_c),
            1,
            7
        )
    END AS cop
FROM raw.heaters
JOIN core.city_hours ON city_hours.city = heaters.city
LEFT JOIN raw.series AS stated ON stated.series = heaters.cop_series AND stated.time = city_hours.time
