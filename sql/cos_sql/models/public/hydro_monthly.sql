-- Each hydro plant's inflow and its use, over each month's simulated hours.
WITH months AS (
    SELECT
        date_trunc('month', time) AS month,
        plant,
        zone,
        avg(capacity_mw ORDER BY time) AS capacity_mw,
        sum(inflow_mw ORDER BY time) AS budget_mwh,
        sum(hydro_mw ORDER BY time) AS hydro_mwh,
        sum(spilled_mwh ORDER BY time) AS let_go_mwh,
        last(level_mwh ORDER BY time) AS level_mwh
    FROM public.hydro_hourly
    GROUP BY month, plant, zone
)

SELECT
    month, -- The beginning of the month.
    plant, -- The plant.
    zone, -- Its zone.
    capacity_mw, -- Mean capacity in service, MW.
    budget_mwh, -- Inflow, MWh.
    hydro_mwh, -- Output, MWh.
    coalesce(if(level_mwh IS NULL, NULL, let_go_mwh), if(exceeds(budget_mwh, hydro_mwh), budget_mwh - hydro_mwh, 0))
        AS spilled_mwh, -- Water that was neither used nor kept, MWh.
    level_mwh -- The reservoir as the month ends, MWh. NULL with none.
FROM months
ORDER BY month, plant
