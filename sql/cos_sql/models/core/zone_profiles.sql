-- Each zone's wind and solar capacity by date, and the capacity factor of its sites in service, before any scaling.
-- Measured output is given only where all of its sites have it. Sums are in decimals, which any order leaves alike.
WITH vintages AS (
    SELECT zone, technology, start, "end", sum(capacity_mw::DECIMAL(18, 9)) AS capacity_mw
    FROM raw.sites
    GROUP BY zone, technology, start, "end"
),

in_service AS (
    SELECT
        hours.time,
        vintages.zone,
        vintages.technology,
        sum(vintages.capacity_mw)::DOUBLE AS capacity_mw
    FROM core.profile_hours AS hours
    JOIN vintages ON coalesce(hours.time >= vintages.start, true) AND coalesce(hours.time < vintages."end", true)
    GROUP BY hours.time, vintages.zone, vintages.technology
),

outputs AS (
    SELECT
        time,
        zone,
        technology,
        CASE WHEN count(output_mw) = count(*) THEN sum(output_mw::DECIMAL(18, 9))::DOUBLE END AS output_mw,
        sum(must_take_mw::DECIMAL(18, 9))::DOUBLE AS must_take_mw,
        CASE WHEN count(measured_mw) = count(*) THEN sum(measured_mw::DECIMAL(18, 9))::DOUBLE END AS measured_mw
    FROM core.site_output
    GROUP BY time, zone, technology
),

spans AS (
    SELECT
        zone,
        technology,
        date,
        capacity_mw,
        lag(date) OVER by_date IS NULL AS is_first,
        lead(date) OVER by_date AS next_date,
        lead(capacity_mw) OVER by_date AS next_capacity_mw
    FROM raw.capacity
    WINDOW by_date AS (PARTITION BY zone, technology ORDER BY date)
),

dated AS (
    SELECT
        hours.time,
        spans.zone,
        spans.technology,
        spans.capacity_mw + coalesce(
            (spans.next_capacity_mw - spans.capacity_mw)
            * greatest(epoch(hours.time) - epoch(spans.date), 0) / (epoch(spans.next_date) - epoch(spans.date)),
            0
        ) AS capacity_mw
    FROM core.profile_hours AS hours
    JOIN spans ON (spans.is_first OR hours.time >= spans.date) AND coalesce(hours.time < spans.next_date, true)
)

SELECT
    outputs.time,
    outputs.zone,
    outputs.technology,
    CASE WHEN in_service.capacity_mw > 0 THEN coalesce(dated.capacity_mw, in_service.capacity_mw) ELSE 0 END
        AS capacity_mw,
    CASE WHEN in_service.capacity_mw > 0 THEN outputs.output_mw / in_service.capacity_mw ELSE 0 END AS capacity_factor,
    CASE WHEN outputs.output_mw > 0 THEN outputs.must_take_mw / outputs.output_mw ELSE 0 END AS must_take_share,
    outputs.measured_mw,
    in_service.capacity_mw AS stated_mw
FROM outputs
LEFT JOIN in_service
    ON in_service.time = outputs.time AND in_service.zone = outputs.zone AND in_service.technology = outputs.technology
LEFT JOIN dated ON dated.time = outputs.time AND dated.zone = outputs.zone AND dated.technology = outputs.technology
ORDER BY outputs.zone, outputs.technology, outputs.time
