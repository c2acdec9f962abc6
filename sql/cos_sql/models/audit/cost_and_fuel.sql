-- Each unit-hour's stored cost and fuel are those of its curves, starts and stops (eq. 8).
-- Money is compared in the case's own scale: what its dearest unit costs for a hundredth of a MWh.
WITH scale AS (
    SELECT coalesce(
        nullif(max((abs(cost_per_h) + fuel_t_per_h * coalesce(price, 0)) / power_mw) FILTER (power_mw > 0), 0) / 100, 1
    ) AS money
    FROM core.unit_curves
    JOIN core.units USING (unit_id)
    LEFT JOIN (SELECT fuel, max(abs(price_per_t)) AS price FROM core.fuel_hours GROUP BY fuel) USING (fuel)
),

wrong AS (
    SELECT units.unit, costs.*, outside(stored_cost / money, cost / money, cost / money) AS has_wrong_cost
    FROM result.unit_costs AS costs
    JOIN core.units ON units.unit_id = costs.unit_id
    CROSS JOIN scale
    WHERE has_wrong_cost OR outside(costs.stored_fuel_t, costs.fuel_t, costs.fuel_t)
),

checks (item, time, quantity, value, low, high) AS (
    SELECT unit, time, 'the cost', stored_cost, cost, cost FROM wrong WHERE has_wrong_cost
    UNION ALL
    SELECT unit, time, 'fuel in tonnes', stored_fuel_t, fuel_t, fuel_t FROM wrong
    WHERE outside(stored_fuel_t, fuel_t, fuel_t)
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
