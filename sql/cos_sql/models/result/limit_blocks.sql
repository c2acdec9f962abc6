-- The output that each operating limit holds up in each zone, in hours with curtailment.
SELECT
    time,
    zone,
    name,
    exact_sum(if(must_run, 0, lowest_mw - heat_bound_mw) + if(holds_output, power_mw - lowest_mw, 0)) AS held_mw
FROM result.limit_held_hours
JOIN result.unit_ranges USING (unit_id, time)
GROUP BY time, zone, name
