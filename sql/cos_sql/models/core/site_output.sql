-- Output of wind and solar sites at their stated capacity, from weather or from a series; NULL in hours without
-- either. Sites that take weather are summed by zone and farm, with no `site`, unless they have series of their own.
WITH sources AS (
    SELECT DISTINCT zone, technology, farm, site FROM core.converted_output
),

outputs AS (
    SELECT hours.time, sources.zone, sources.technology, sources.farm, sources.site, converted.output_mw
    FROM core.profile_hours AS hours
    CROSS JOIN sources
    LEFT JOIN core.converted_output AS converted
        ON converted.time = hours.time
        AND converted.zone = sources.zone
        AND converted.technology = sources.technology
        AND converted.farm IS NOT DISTINCT FROM sources.farm
        AND converted.site IS NOT DISTINCT FROM sources.site
    UNION ALL
    SELECT
        hours.time,
        sites.zone,
        sites.technology,
        (SELECT farm FROM core.site_farms WHERE site_farms.site = sites.site),
        sites.site,
        CASE
            WHEN hours.time < sites.start OR hours.time >= sites."end" THEN 0
            ELSE if(sites.profile_series IS NULL, sites.available_factor, sites.capacity_mw)
                * profiles.value * (1 - coalesce(sites.loss_share, 0))
        END AS output_mw
    FROM core.profile_hours AS hours
    JOIN raw.sites AS sites ON coalesce(sites.profile_series, sites.available_series) IS NOT NULL
    LEFT JOIN raw.series AS profiles
        ON profiles.series = coalesce(sites.profile_series, sites.available_series) AND profiles.time = hours.time
)

SELECT
    outputs.time,
    outputs.zone,
    outputs.technology,
    outputs.farm,
    outputs.site,
    outputs.output_mw,
    CASE
        WHEN sites.must_take THEN outputs.output_mw
        ELSE least(outputs.output_mw, coalesce(sites.capacity_mw * minima.value, 0))
    END AS must_take_mw,
    measured.value AS measured_mw
FROM outputs
LEFT JOIN raw.sites AS sites ON sites.site = outputs.site
LEFT JOIN raw.series AS minima ON minima.series = sites.minimum_series AND minima.time = outputs.time
LEFT JOIN raw.series AS measured ON measured.series = sites.measured_series AND measured.time = outputs.time
