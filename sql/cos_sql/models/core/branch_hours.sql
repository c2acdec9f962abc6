-- Each branch's ratings by hour, where 1e9 stands for none. The emergency rating keeps its ratio to the other.
WITH lost AS (
    SELECT DISTINCT outages.branch, hours.time
    FROM raw.branch_outages AS outages
    JOIN core.hours ON hours.time >= outages.start AND hours.time < outages."end"
),

rated AS (
    SELECT
        hours.time,
        branches.branch,
        least(branches.rating_mw, series.value, 1e9) AS hourly_mw,
        coalesce(
            branches.emergency_mw * coalesce(share_of(hourly_mw, branches.rating_mw), 1), hourly_mw
        ) AS emergency_mw
    FROM core.hours
    CROSS JOIN core.branches
    LEFT JOIN raw.series ON series.series = branches.rating_series AND series.time = hours.time
)

SELECT time, branch, hourly_mw AS rating_mw, emergency_mw, lost.time IS NULL AS is_in_service
FROM rated
LEFT JOIN lost USING (branch, time)
