-- Output and its stated forecast at the sites' stated capacities: by farm, or with no farm for a whole zone.
-- A site with no forecast is known exactly. It has rows only where there are farms or a day-ahead forecast.
SELECT
    outputs.time,
    outputs.zone,
    outputs.technology,
    outputs.farm,
    exact_sum(outputs.output_mw) AS output_mw,
    exact_sum(outputs.must_take_mw) AS must_take_mw,
    exact_sum(CASE
        WHEN expected.value IS NULL OR outputs.time < sites.start OR outputs.time >= sites."end" THEN outputs.output_mw
        WHEN coalesce(sites.profile_series, sites.available_series) IS NULL
            THEN expected.value * sites.forecast_factor * sites.capacity_mw
        ELSE expected.value * sites.forecast_factor
            * if(sites.profile_series IS NULL, sites.available_factor, sites.capacity_mw)
            * (1 - coalesce(sites.loss_share, 0))
    END) AS forecast_mw,
    bool_or(expected.value IS NOT NULL) AS has_forecast,
    bool_and(coalesce(sites.must_take, false)) AS is_must_take
FROM core.site_output AS outputs
JOIN core.hours ON hours.time = outputs.time
LEFT JOIN raw.sites ON sites.site = outputs.site
LEFT JOIN raw.series AS expected ON expected.series = sites.forecast_series AND expected.time = outputs.time
WHERE outputs.farm IS NOT NULL OR (SELECT forecast_mode FROM raw.settings) = 'day_ahead'
GROUP BY ALL
