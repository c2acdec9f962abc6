-- What a unit's start costs from each number of hours off, with any constant price of fuel in.
WITH categories AS (
    SELECT unit, after_h, cost, fuel_t, fuel_mwh
    FROM raw.start_costs
    UNION ALL
    SELECT unit, 0, start_cost, start_fuel_t, start_fuel_mwh
    FROM raw.units
    WHERE unit NOT IN (SELECT unit FROM raw.start_costs)
)

SELECT
    units.unit_id,
    categories.after_h,
    categories.cost + (categories.fuel_t + categories.fuel_mwh / units.fuel_mwh_per_t) * units.fuel_price_per_t AS cost,
    categories.fuel_t + categories.fuel_mwh / units.fuel_mwh_per_t AS fuel_t
FROM categories
JOIN core.units ON units.unit = categories.unit
