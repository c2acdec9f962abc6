-- Fuel burnt in each month and zone, by thermal units and by boilers.
-- A fuel that is stated by energy, with no heating value, has its tonnes in coal equivalent: 8.141 MWh each.
WITH at_hourly_prices AS (
    SELECT hours.unit_id, date_trunc('month', hours.time) AS month, exact_sum(hours.fuel_t * prices.price_per_t) AS cost
    FROM result.unit_hours AS hours
    JOIN core.units ON units.unit_id = hours.unit_id
    JOIN core.fuel_hours AS prices ON prices.price_row = units.fuel_price_row AND prices.time = hours.time
    GROUP BY hours.unit_id, month
),

burnt (month, zone, fuel, burnt_by, item, fuel_t, hourly_cost) AS (
    SELECT months.month, units.zone, units.fuel, 'units', units.unit, months.fuel_t, coalesce(paid.cost, 0)
    FROM result.unit_months AS months
    JOIN core.units ON units.unit_id = months.unit_id
    LEFT JOIN at_hourly_prices AS paid ON paid.unit_id = months.unit_id AND paid.month = months.month
    UNION ALL
    SELECT
        date_trunc('month', hours.time) AS month,
        cities.zone,
        cities.boiler_fuel,
        'boilers',
        cities.city,
        exact_sum(hours.boiler_fuel_t),
        exact_sum(hours.boiler_fuel_t * prices.price_per_t)
    FROM public.city_hourly AS hours
    JOIN core.cities ON cities.city = hours.city
    LEFT JOIN core.fuel_hours AS prices ON prices.price_row = cities.fuel_price_row AND prices.time = hours.time
    GROUP BY month, cities.zone, cities.boiler_fuel, cities.city
)

SELECT
    burnt.month, -- The beginning of the month.
    burnt.zone, -- The zone.
    burnt.fuel, -- The fuel. NULL where the case names none.
    burnt.burnt_by, -- units or boilers.
    sum(burnt.fuel_t ORDER BY burnt.item) AS fuel_t, -- Fuel burnt, with that for starts and stops, tonnes.
    sum(burnt.fuel_t * coalesce(fuels.co2_t_per_t, 0) ORDER BY burnt.item) AS co2_t, -- Its CO2, tonnes.
    sum(burnt.fuel_t * coalesce(fuels.price_per_t, 0) + burnt.hourly_cost ORDER BY burnt.item) AS fuel_cost, -- Its cost.
    sum(burnt.fuel_t * fuels.known_mwh_per_t ORDER BY burnt.item) AS fuel_mwh -- Its energy, MWh. NULL if it states none.
FROM burnt
LEFT JOIN core.fuels ON fuels.fuel = burnt.fuel
WHERE burnt.fuel IS NOT NULL OR burnt.fuel_t > 0
GROUP BY burnt.month, burnt.zone, burnt.fuel, burnt.burnt_by
ORDER BY burnt.month, burnt.zone, burnt.fuel, burnt.burnt_by
