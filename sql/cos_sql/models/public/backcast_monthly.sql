-- Each measurement's sums over the measured hours of each month: in MWh, or tonnes for co2. For price, divide by hours.
SELECT
    date_trunc('month', time) AS month, -- The beginning of the month.
    name, -- The measurement.
    quantity, -- What it measures.
    role, -- fitted: a fit saw the month. test: none did.
    count(*) AS hours, -- Hours that were both measured and simulated.
    exact_sum(measured) AS measured, -- The measured sum.
    exact_sum(simulated) AS simulated, -- The simulated sum.
    if(count(naive) = count(*), exact_sum(naive), NULL) AS naive -- The naive forecast's. NULL if it lacks an hour.
FROM public.backcast_hourly
GROUP BY month, name, quantity, role
ORDER BY name, month
