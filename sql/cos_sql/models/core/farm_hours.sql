-- Each farm's share of what its zone has available, in fact and in the forecast, and the share that must be taken.
WITH totals AS (
    SELECT
        time,
        zone,
        technology,
        exact_sum(output_mw) AS output_mw,
        exact_sum(forecast_mw) AS forecast_mw,
        exact_sum(stated_mw) AS stated_mw
    FROM core.farm_output
    JOIN core.farms USING (farm, zone, technology)
    GROUP BY ALL
)

SELECT
    own.time,
    own.farm,
    coalesce(share_of(own.output_mw, totals.output_mw), share_of(farms.stated_mw, totals.stated_mw), 0) AS zone_share,
    coalesce(share_of(own.must_take_mw, own.output_mw), own.is_must_take::DOUBLE) AS must_take_share,
    coalesce(share_of(own.forecast_mw, totals.forecast_mw), zone_share) AS forecast_share,
    zone_share * renewables.available_mw AS available_mw
FROM core.farm_output AS own
JOIN core.farms USING (farm, zone, technology)
JOIN totals USING (time, zone, technology)
JOIN core.renewables USING (time, zone, technology)
