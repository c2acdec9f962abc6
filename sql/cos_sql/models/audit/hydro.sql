-- Each hydro plant stays within its range and ramp. With no reservoir, it uses no more in a month than flows in.
WITH hours AS (
    SELECT stored.*, limits.min_mw, limits.max_mw, hydro.ramp_mw_per_h, earlier.hydro_mw AS previous_mw
    FROM result.hydro_hours AS stored
    JOIN core.hydro ON hydro.plant = stored.plant
    JOIN core.hydro_hours AS limits ON limits.plant = stored.plant AND limits.time = stored.time
    LEFT JOIN result.hydro_hours AS earlier
        ON earlier.plant = stored.plant AND earlier.time = stored.time - INTERVAL 1 HOUR
),

checks (item, time, quantity, value, low, high) AS (
    SELECT plant, time, 'output in MW', hydro_mw, greatest(min_mw - hydro_below_min_mw, 0), max_mw FROM hours
    UNION ALL
    SELECT plant, time, 'spill in MWh', spill_mwh, 0, 'inf'::DOUBLE FROM hours
    UNION ALL
    SELECT plant, time, 'the step in MW', abs(hydro_mw - previous_mw), 0, ramp_mw_per_h + hydro_over_ramp_mw
    FROM hours
    WHERE previous_mw IS NOT NULL
    UNION ALL
    SELECT plant, month, 'the month''s output in MWh', hydro_mwh, '-inf'::DOUBLE, budget_mwh
    FROM public.hydro_monthly
    WHERE level_mwh IS NULL
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
