-- Each zone's load by hour, with that of its buses, and as it was expected the day before.
WITH own AS (
    SELECT time, zone, exact_sum(series.value) AS load_mw
    FROM raw.buses
    JOIN raw.series ON series.series = buses.load_series
    GROUP BY ALL
)

SELECT
    hours.time,
    zones.zone,
    settings.scale_load * (
        coalesce(monthly.factor, yearly.factor, 1) * coalesce(shape.value, 0)
        + coalesce(monthly.offset_mw, yearly.offset_mw, 0)
        + zones.flat_load_mw
        + coalesce(own.load_mw, 0)
    ) AS load_mw,
    settings.scale_load * coalesce(monthly.factor, yearly.factor, 1) * (expected.value - shape.value) AS stated_error_mw
FROM core.hours
CROSS JOIN raw.zones
CROSS JOIN raw.settings
LEFT JOIN own ON own.zone = zones.zone AND own.time = hours.time
LEFT JOIN raw.series AS shape ON shape.series = zones.load_series AND shape.time = hours.time
LEFT JOIN raw.series AS expected ON expected.series = zones.load_forecast_series AND expected.time = hours.time
LEFT JOIN core.load_scaling AS monthly
    ON monthly.zone = zones.zone AND monthly.months = 1 AND monthly.start = date_trunc('month', hours.time)
LEFT JOIN core.load_scaling AS yearly
    ON yearly.zone = zones.zone AND yearly.months = 12 AND yearly.start = date_trunc('year', hours.time)
