-- Each zone's load, wind and solar as forecast the day before, and as they came. Empty under `perfect`.
WITH ordered AS (
    SELECT time, zone, technology AS quantity, exact_sum(ordered_off_mw) AS off_mw
    FROM result.farm_hours
    JOIN core.farms USING (farm)
    GROUP BY ALL
)

SELECT
    time, -- The beginning of the hour, in the case's standard time.
    zone, -- The zone.
    quantity, -- load, wind or solar.
    forecast_mw, -- What was expected, MW.
    actual_mw, -- The load that came, or the power that was on offer, MW.
    coalesce(ordered.off_mw, 0) AS ordered_off_mw, -- The part of it that was ordered off and could not return, MW.
    source -- stated by the case; generated; or exact, where there is neither.
FROM core.forecasts
SEMI JOIN result.hours USING (time)
LEFT JOIN ordered USING (time, zone, quantity)
ORDER BY time, zone, quantity
