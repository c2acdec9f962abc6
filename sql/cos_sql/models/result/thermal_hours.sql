-- The thermal units of each zone together, by hour.
SELECT
    time,
    zone,
    exact_sum(online) AS units_on,
    exact_sum(committed_mw) AS committed_mw,
    exact_sum(power_mw) AS power_mw,
    exact_sum(up_mw) AS up_mw,
    exact_sum(power_mw - lowest_mw) AS down_mw,
    exact_sum(fuel_t) AS fuel_t,
    exact_sum(fuel_mwh) AS fuel_mwh,
    exact_sum(co2_t) AS co2_t,
    exact_sum(cost) AS cost
FROM result.unit_ranges
GROUP BY time, zone
