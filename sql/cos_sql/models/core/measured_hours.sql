-- Each measurement in the case's hours that have one, with its role and the naive forecast. That repeats the same month
-- of the year before, or else the month before: its share of the basis, or with no basis its mean at that hour of day.
WITH recorded AS (
    SELECT
        measurements.name,
        record.time,
        date_trunc('month', record.time) AS month,
        if(measurements.basis_series IS NULL, hour(record.time), -1) AS slot,
        record.value AS measured,
        if(measurements.basis_series IS NULL, 1, basis.value) AS basis
    FROM raw.backcasts AS measurements
    JOIN raw.series AS record ON record.series = measurements.series
    LEFT JOIN raw.series AS basis ON basis.series = measurements.basis_series AND basis.time = record.time
),

shares AS (
    SELECT name, month, slot, share_of(exact_sum(measured), exact_sum(basis)) AS share
    FROM recorded
    WHERE basis IS NOT NULL
    GROUP BY name, month, slot
),

fitted AS (
    SELECT name, period_start(period) AS first_hour, period_end(period) AS end_hour
    FROM (SELECT name, unnest(string_split(fitted_periods, ' ')) AS period FROM raw.backcasts AS measurements)
)

SELECT
    recorded.time,
    recorded.name,
    if(
        EXISTS (FROM fitted WHERE fitted.name = recorded.name AND first_hour <= recorded.time AND recorded.time < end_hour),
        'fitted',
        'test'
    ) AS role,
    recorded.measured,
    round(recorded.basis * coalesce(yearly.share, monthly.share), 6) AS naive,
    CASE WHEN naive IS NOT NULL THEN if(yearly.share IS NULL, 'month before', 'year before') END AS naive_from
FROM recorded
JOIN core.hours ON hours.time = recorded.time
LEFT JOIN shares AS yearly
    ON yearly.name = recorded.name AND yearly.slot = recorded.slot AND yearly.month + INTERVAL 1 YEAR = recorded.month
LEFT JOIN shares AS monthly
    ON monthly.name = recorded.name AND monthly.slot = recorded.slot AND monthly.month + INTERVAL 1 MONTH = recorded.month
