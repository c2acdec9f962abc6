-- Every broken constraint or wrong cost that the audit found in the stored hours. Sound results have none.
WITH findings AS (
    SELECT 'chp_region' AS family, item, time, value, bound, message FROM audit.chp_region
    UNION ALL SELECT 'commitment', item, time, value, bound, message FROM audit.commitment
    UNION ALL SELECT 'cost_and_fuel', item, time, value, bound, message FROM audit.cost_and_fuel
    UNION ALL SELECT 'coverage', item, time, value, bound, message FROM audit.coverage
    UNION ALL SELECT 'day_ahead', item, time, value, bound, message FROM audit.day_ahead
    UNION ALL SELECT 'farms', item, time, value, bound, message FROM audit.farms
    UNION ALL SELECT 'flexible_loads', item, time, value, bound, message FROM audit.flexible_loads
    UNION ALL SELECT 'heat_balance', item, time, value, bound, message FROM audit.heat_balance
    UNION ALL SELECT 'heat_sources', item, time, value, bound, message FROM audit.heat_sources
    UNION ALL SELECT 'hydro', item, time, value, bound, message FROM audit.hydro
    UNION ALL SELECT 'markets', item, time, value, bound, message FROM audit.markets
    UNION ALL SELECT 'minimum_times', item, time, value, bound, message FROM audit.minimum_times
    UNION ALL SELECT 'operating_limits', item, time, value, bound, message FROM audit.operating_limits
    UNION ALL SELECT 'output_range', item, time, value, bound, message FROM audit.output_range
    UNION ALL SELECT 'power_balance', item, time, value, bound, message FROM audit.power_balance
    UNION ALL SELECT 'power_flow', item, time, value, bound, message FROM audit.power_flow
    UNION ALL SELECT 'ramps', item, time, value, bound, message FROM audit.ramps
    UNION ALL SELECT 'renewables', item, time, value, bound, message FROM audit.renewables
    UNION ALL SELECT 'reserve', item, time, value, bound, message FROM audit.reserve
    UNION ALL SELECT 'reservoirs', item, time, value, bound, message FROM audit.reservoirs
    UNION ALL SELECT 'security', item, time, value, bound, message FROM audit.security
    UNION ALL SELECT 'start_stop_limits', item, time, value, bound, message FROM audit.start_stop_limits
    UNION ALL SELECT 'storage', item, time, value, bound, message FROM audit.storage
    UNION ALL SELECT 'ties', item, time, value, bound, message FROM audit.ties
)

SELECT
    family, -- The family of constraints.
    item, -- The unit, zone, city, tie, plant, limit, bus or other item.
    time, -- The beginning of the hour, in the case's standard time.
    value::DOUBLE AS value, -- What the results hold.
    bound::DOUBLE AS bound, -- The nearest value that is allowed.
    item || ' at ' || strftime(time, '%Y-%m-%d %H:%M') || ': ' || message AS message -- The finding in words.
FROM findings
ORDER BY time, family, item, message
