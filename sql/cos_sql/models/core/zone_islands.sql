-- Each zone, numbered in the order of its name, with its island: the first of the zones that ties or branches join it to.
WITH RECURSIVE links AS (
    SELECT from_zone, to_zone FROM raw.ties UNION SELECT from_zone, to_zone FROM core.branches
),

joined (zone, island) AS (
    SELECT zone, zone FROM raw.zones
    UNION
    SELECT if(ties.from_zone = joined.zone, ties.to_zone, ties.from_zone), joined.island
    FROM joined
    JOIN links AS ties ON joined.zone IN (ties.from_zone, ties.to_zone)
)

SELECT
    (row_number() OVER (ORDER BY zone) - 1)::INTEGER AS zone_id,
    (count(*) OVER ())::INTEGER AS zone_count,
    zone,
    min(island) AS island
FROM joined
GROUP BY zone
