-- Each zone's load, wind and solar as they were expected the day before, beside what happened. Empty under `perfect`.
WITH stated AS (
    SELECT
        time,
        zone,
        technology,
        if(bool_or(has_forecast), exact_sum(forecast_mw), NULL) AS forecast_mw,
        coalesce(share_of(exact_sum(must_take_mw), exact_sum(output_mw)), bool_and(is_must_take)::DOUBLE)
            AS must_take_share
    FROM core.farm_output
    GROUP BY ALL
),

actual (time, zone, quantity, actual_mw, stated_mw, basis_mw, highest_mw, must_take_share) AS (
    SELECT time, zone, 'load', load_mw, load_mw + stated_error_mw, load_mw, 'inf'::DOUBLE, 0 FROM core.zone_loads
    UNION ALL
    SELECT
        time,
        zone,
        technology,
        available_mw,
        capacity_mw * capacity_factor_per_mw * stated.forecast_mw,
        if(technology = 'wind', capacity_mw, available_mw),
        capacity_mw,
        stated.must_take_share
    FROM core.renewables
    JOIN stated USING (time, zone, technology)
)

SELECT
    time,
    zone,
    quantity,
    actual_mw,
    CASE
        WHEN stated_mw IS NOT NULL THEN round(least(stated_mw, highest_mw), 6)
        WHEN errors.error_share IS NULL THEN actual_mw
        ELSE round(clip(actual_mw + basis_mw * errors.error_share, least(actual_mw, 0), highest_mw), 6)
    END AS forecast_mw,
    must_take_share,
    CASE WHEN stated_mw IS NOT NULL THEN 'stated' WHEN errors.error_share IS NULL THEN 'exact' ELSE 'generated' END
        AS source
FROM actual
LEFT JOIN core.forecast_errors AS errors USING (time, zone, quantity)
WHERE (SELECT forecast_mode FROM raw.settings) = 'day_ahead'
