-- For each unit-hour, the range of power open to the unit at the heat that it makes, and its headroom (eq. 10).
WITH ramping AS (SELECT reserve_within_ramp AND solve_method <> 'relaxed' AS limits_reserve FROM raw.settings),

-- Where reserve must fit the ramps: the most that the hour before allows. An hour with no change is not listed.
reachable AS (
    SELECT
        changes.unit_id,
        changes.time,
        coalesce(
            if(changes.was_on = false, units.start_limit_mw, changes.previous_mw + units.ramp_up_mw_per_h),
            'inf'::DOUBLE
        ) AS power_mw
    FROM result.unit_changes AS changes
    JOIN core.units ON units.unit_id = changes.unit_id
    WHERE (SELECT limits_reserve FROM ramping)
),

last_hours AS (
    SELECT unit_id, time - INTERVAL 1 HOUR AS time
    FROM result.unit_switches
    WHERE NOT is_start AND NOT is_forced AND (SELECT limits_reserve FROM ramping)
),

ranges AS (
    SELECT
        hours.*,
        units.zone,
        units.city,
        units.must_run,
        units.holds_reserve,
        units.co2_t_per_fuel_t,
        units.known_mwh_per_t,
        hours.online * coalesce(limits.available_mw, units.max_mw) AS committed_mw,
        hours.online * if(units.is_scheduled, limits.limit_mw, coalesce(units.fixed_output_mw, units.min_mw))
            AS minimum_mw,
        committed_mw - units.power_loss_ratio * hours.heat_mw AS full_mw,
        units.max_heat_mw,
        units.power_to_heat_ratio * hours.heat_mw + hours.online * units.offset_mw AS backpressure_mw,
        greatest(
            hours.online * units.min_mw - units.power_loss_ratio * hours.heat_mw, backpressure_mw, edges.lowest_mw
        ) AS region_low_mw,
        least(full_mw, edges.highest_mw) AS region_high_mw,
        CASE WHEN ramping.limits_reserve THEN least(
            coalesce(reachable.power_mw, hours.power_mw + units.ramp_up_mw_per_h),
            if(last_hours.time IS NULL, NULL, units.shutdown_limit_mw)
        ) END AS reachable_mw
    FROM result.unit_hours AS hours
    JOIN core.units ON units.unit_id = hours.unit_id
    CROSS JOIN ramping
    LEFT JOIN core.unit_limits AS limits ON limits.unit_id = hours.unit_id AND limits.time = hours.time
    LEFT JOIN result.edge_limits AS edges ON edges.unit_id = hours.unit_id AND edges.time = hours.time
    LEFT JOIN reachable ON reachable.unit_id = hours.unit_id AND reachable.time = hours.time
    LEFT JOIN last_hours ON last_hours.unit_id = hours.unit_id AND last_hours.time = hours.time
)

SELECT
    unit_id,
    time,
    zone,
    city,
    must_run,
    online,
    power_mw,
    heat_mw,
    max_heat_mw,
    fuel_t,
    fuel_t * co2_t_per_fuel_t AS co2_t,
    fuel_t * known_mwh_per_t AS fuel_mwh,
    cost,
    committed_mw,
    minimum_mw,
    if(holds_reserve, least(region_low_mw, power_mw), power_mw) AS lowest_mw,
    -- The part of that which comes with the heat. The rest comes with being on.
    CASE
        WHEN heat_mw <= 1e-4 THEN 0
        WHEN lowest_mw > minimum_mw + 1e-4 THEN lowest_mw
        ELSE least(greatest(backpressure_mw, 0), lowest_mw)
    END AS heat_bound_mw,
    if(holds_reserve, greatest(region_high_mw, power_mw), power_mw) AS highest_mw,
    if(holds_reserve, greatest(least(full_mw, reachable_mw) - power_mw, 0), 0) AS up_mw
FROM ranges
