-- Each operating limit holds in each hour, or over each period that has been solved whole, less any reported shortfall.
WITH periods AS (
    SELECT
        name,
        period_start,
        max(time) AS time,
        count(*) AS hours,
        exact_sum(value) AS value,
        if(sense = 'at_least', exact_sum(bound - shortfall), '-inf'::DOUBLE) AS low,
        if(sense = 'at_most', exact_sum(bound + shortfall), 'inf'::DOUBLE) AS high
    FROM public.limit_hourly
    GROUP BY name, sense, period_start
),

whole AS (SELECT name, first_hour AS period_start, count(*) AS hours FROM core.limit_hours GROUP BY ALL)

SELECT name AS item, time, value, clip(value, low, high) AS bound, finding('the sum', value, low, high) AS message
FROM periods
JOIN whole USING (name, period_start, hours)
JOIN core.limits USING (name)
-- The tolerance is that of a MW in each hour.
WHERE outside(value / hours / per_mw, low / hours / per_mw, high / hours / per_mw)
