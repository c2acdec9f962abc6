-- Each bus, with its share of all that its zone has at no bus of its own.
WITH weighted AS (
    SELECT
        *,
        CASE
            WHEN max(load_share) OVER in_zone > 0 THEN load_share
            WHEN count(load_series) OVER in_zone > 0 THEN (load_series IS NOT NULL)::DOUBLE
            ELSE 1
        END AS weight
    FROM raw.buses
    WINDOW in_zone AS (PARTITION BY zone)
),

totals AS (SELECT zone, sum(weight ORDER BY bus) AS weight FROM weighted GROUP BY zone)

SELECT bus, zone, load_series, lat, lon, weighted.weight / totals.weight AS spread_share
FROM weighted
JOIN totals USING (zone)
