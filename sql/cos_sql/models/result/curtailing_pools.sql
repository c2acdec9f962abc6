-- For each zone and hour with curtailment, its pool: itself and the zones that it could send more power to, directly
-- or through others. A pool is a bit for each `zone_id`, since a row for each would grow with the square of the zones.
WITH RECURSIVE room (time, from_zone, to_zone) AS (
    SELECT time, from_zone, to_zone FROM public.tie_hourly WHERE exceeds(max_mw, flow_mw)
    UNION ALL
    SELECT time, to_zone, from_zone FROM public.tie_hourly WHERE exceeds(flow_mw, min_mw)
    UNION ALL
    -- What a branch holds back is in `result.curtailment_claims`.
    SELECT time, unnest([from_zone, to_zone]), unnest([to_zone, from_zone])
    FROM (SELECT DISTINCT from_zone, to_zone FROM core.branches WHERE from_zone <> to_zone)
    CROSS JOIN result.hours
),

reached (time, zone, pool) USING KEY (time, zone) AS (
    SELECT
        hours.time,
        hours.zone,
        set_bit(bitstring('0', zones.zone_count), zones.zone_id, 1)
    FROM result.displacing_hours AS hours
    JOIN core.zone_islands AS zones ON zones.zone = hours.zone
    UNION ALL
    SELECT known.time, known.zone, known.pool | gained.pool
    FROM (
        SELECT room.time, room.from_zone AS zone, bit_or(reached.pool) AS pool
        FROM reached
        JOIN room ON room.time = reached.time AND room.to_zone = reached.zone
        GROUP BY room.time, room.from_zone
    ) AS gained
    JOIN recurring.reached AS known ON known.time = gained.time AND known.zone = gained.zone
    WHERE bit_count(known.pool | gained.pool) > bit_count(known.pool)
)

SELECT reached.time, reached.zone, reached.pool, hours.curtailed_mw
FROM reached
JOIN result.displacing_hours AS hours ON hours.zone = reached.zone AND hours.time = reached.time
WHERE hours.curtailed_mw > 1e-6
