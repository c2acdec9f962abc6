-- What each hour adds to each limit's bound. A period that is only partly simulated gets its share of the bound.
-- `bound` is for the solver, which is not told of scheduled exports, and releases reserve by itself.
WITH spans AS (
    SELECT
        hours.time,
        limits.name,
        greatest(date_trunc(limits.period, hours.time), limits.start) AS first_hour,
        least(
            date_trunc(limits.period, hours.time) + ('1 ' || limits.period)::INTERVAL, limits."end"
        ) AS next_hour,
        limits.bound / greatest(date_diff('hour', first_hour, next_hour), 1) + coalesce(series.value, 0) AS bound
    FROM core.hours
    JOIN raw.operating_limits AS limits
        ON hours.time >= coalesce(limits.start, '-infinity') AND hours.time < coalesce(limits."end", 'infinity')
    LEFT JOIN raw.series ON series.series = limits.bound_series AND series.time = hours.time
),

scheduled AS (
    SELECT name, time, exact_sum(factor * if(quantity = 'import', -export_mw, greatest(export_mw, 0))) AS amount
    FROM core.limit_members AS members
    JOIN core.export_hours AS exported ON exported.export = members.item AND members.source = 'exports'
    GROUP BY ALL
)

SELECT
    hours.time,
    limits.name,
    spans.time IS NOT NULL AS is_active,
    is_active AND hours.time + INTERVAL 1 HOUR >= least(
        spans.next_hour, (SELECT max(time) FROM core.hours) + INTERVAL 1 HOUR
    ) AS is_closing,
    spans.first_hour,
    spans.bound - limits.up_factor * coalesce(released.up_mw, 0) - limits.down_factor * coalesce(released.down_mw, 0)
        AS real_bound,
    coalesce(spans.bound - coalesce(scheduled.amount, 0), 0) AS bound
FROM core.hours
CROSS JOIN core.limits
LEFT JOIN spans ON spans.name = limits.name AND spans.time = hours.time
LEFT JOIN scheduled ON scheduled.name = limits.name AND scheduled.time = hours.time
LEFT JOIN core.released_reserve AS released ON released.time = hours.time
