-- Each unit-hour's cost and fuel, worked out afresh from its state, power and heat, beside the stored ones.
WITH loaded AS (
    SELECT
        hours.*,
        coalesce(prices.price_per_t, 0) AS hourly_price_per_t,
        -- Heat is paid for as the power that it displaces. Under `relaxed`, the share that is on makes it all.
        least(
            greatest((hours.power_mw + units.power_loss_ratio * hours.heat_mw) / nullif(hours.online, 0), units.min_mw),
            units.max_mw
        ) AS loading_mw
    FROM result.unit_hours AS hours
    JOIN core.units ON units.unit_id = hours.unit_id
    LEFT JOIN core.fuel_hours AS prices ON prices.price_row = units.fuel_price_row AND prices.time = hours.time
)

SELECT
    loaded.unit_id,
    loaded.time,
    loaded.cost AS stored_cost,
    loaded.fuel_t AS stored_fuel_t,
    loaded.online * (segments.fuel_t_per_h + segments.fuel_t_per_mwh * (loaded.loading_mw - segments.from_mw))
    + coalesce(switches.fuel_t, 0) AS burnt_t,
    loaded.online * (segments.cost_per_h + segments.cost_per_mwh * (loaded.loading_mw - segments.from_mw))
    + coalesce(switches.cost, 0) + burnt_t * loaded.hourly_price_per_t AS cost,
    burnt_t AS fuel_t
FROM loaded
JOIN core.unit_segments AS segments
    ON segments.unit_id = loaded.unit_id
    AND loaded.loading_mw >= segments.from_mw
    AND loaded.loading_mw < segments.until_mw
LEFT JOIN result.unit_switches AS switches ON switches.unit_id = loaded.unit_id AND switches.time = loaded.time
