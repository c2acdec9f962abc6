-- The scores of the simulation and of the naive forecast, by measurement and year, with fitted and test hours apart.
-- Only test rows are evidence. Each error is a share of the sum of the measured values' sizes, whatever their sign.
WITH predictions AS (
    SELECT time, name, role, measured, 'simulated' AS model, simulated AS predicted FROM public.backcast_hourly
    UNION ALL
    SELECT time, name, role, measured, 'naive', naive FROM public.backcast_hourly WHERE naive IS NOT NULL
),

months AS (
    SELECT name, role, model, year(time) AS year, abs(exact_sum(predicted - measured)) AS missed
    FROM predictions
    GROUP BY name, role, model, year, month(time)
),

monthly AS (SELECT name, role, model, year, exact_sum(missed) AS missed FROM months GROUP BY ALL),

years AS (
    SELECT
        name,
        quantity,
        role,
        model,
        year(time) AS year,
        count(*) AS hours,
        exact_sum(measured) AS measured_sum,
        exact_sum(predicted) AS predicted_sum,
        exact_sum(abs(measured)) AS size,
        exact_sum(abs(predicted - measured)) AS missed,
        CASE WHEN max(predicted) - min(predicted) > 1e-5 AND max(measured) > min(measured)
            THEN round(corr(predicted, measured ORDER BY time), 6)
        END AS hourly_r,
        count(*) FILTER (measured > threshold AND predicted > threshold) AS hit_h,
        count(*) FILTER (measured > threshold AND predicted <= threshold) AS missed_h,
        count(*) FILTER (measured <= threshold AND predicted > threshold) AS false_h
    FROM predictions
    JOIN raw.backcasts USING (name)
    GROUP BY name, quantity, role, model, year
)

SELECT
    name, -- The measurement.
    years.quantity, -- What it measures.
    year, -- The calendar year.
    role, -- fitted: a fit saw these hours. test: none did.
    model, -- simulated, or naive: the record of the year before, or else of the month before.
    years.hours, -- Hours that were both measured and predicted.
    years.measured_sum AS measured, -- The measured sum: MWh, or tonnes for co2. For price, divide by hours.
    years.predicted_sum AS predicted, -- The predicted sum.
    share_of(years.predicted_sum - years.measured_sum, years.size) AS total_error, -- 0.1 is 10% too high.
    share_of(monthly.missed, years.size) AS monthly_error, -- The months' errors, summed whatever their sign.
    share_of(years.missed, years.size) AS hourly_error, -- The hours' errors, summed whatever their sign.
    years.hourly_r, -- Correlation of the hourly values. NULL where either is constant.
    years.hit_h, -- Hours above the measurement's threshold in both.
    years.missed_h, -- Hours above it in the record alone.
    years.false_h, -- Hours above it in the prediction alone.
    weather.weather_source -- Where the weather came from, and whether it was generated.
FROM years
JOIN monthly USING (name, role, model, year)
CROSS JOIN core.weather_summary AS weather
ORDER BY name, year, role, model DESC
