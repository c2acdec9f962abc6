-- Wind and solar power available in each zone and hour, scaled to its yields and energy, and then by `[scale]`.
WITH scaled AS (
    SELECT
        profiles.time,
        profiles.zone,
        profiles.technology,
        profiles.capacity_mw * CASE profiles.technology WHEN 'wind' THEN settings.scale_wind ELSE settings.scale_solar END
            AS capacity_mw,
        least(profiles.capacity_factor * coalesce(factors.factor, 1), 1) AS capacity_factor,
        coalesce(factors.factor, 1) / nullif(profiles.stated_mw, 0) AS capacity_factor_per_mw,
        profiles.must_take_share,
        profiles.measured_mw
    FROM core.zone_profiles AS profiles
    JOIN core.hours AS hours ON hours.time = profiles.time
    CROSS JOIN raw.settings AS settings
    LEFT JOIN core.energy_factors AS factors
        ON factors.zone = profiles.zone
        AND factors.technology = profiles.technology
        AND factors.month = date_trunc('month', profiles.time)
)

SELECT
    time,
    zone,
    technology,
    round(capacity_mw, 6) AS capacity_mw,
    round(capacity_mw * capacity_factor, 6) AS available_mw,
    round(capacity_mw * capacity_factor * must_take_share, 6) AS must_take_mw,
    measured_mw,
    capacity_factor_per_mw -- of output at the sites' stated capacities
FROM scaled
ORDER BY zone, technology, time
