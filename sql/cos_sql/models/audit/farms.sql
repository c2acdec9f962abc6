-- Each farm's output is between what must be taken and what is available and not ordered off. Farms add up to their zone.
WITH hours AS (FROM result.farm_hours JOIN core.farm_hours USING (farm, time) JOIN core.farms USING (farm)),

checks (item, time, quantity, value, low, high) AS (
    SELECT farm, time, 'output in MW', farm_mw, available_mw * must_take_share, available_mw - ordered_off_mw FROM hours
    UNION ALL
    SELECT
        zone,
        time,
        'the ' || technology || ' of its farms in MW',
        sum(farm_mw),
        if(technology = 'wind', any_value(wind_mw), any_value(solar_mw)) AS zone_mw,
        zone_mw
    FROM hours
    JOIN result.zone_hours USING (zone, time)
    GROUP BY zone, time, technology
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
