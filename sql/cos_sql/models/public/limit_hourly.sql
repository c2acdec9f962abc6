-- Each operating limit in each hour in which it holds.
WITH sums AS (SELECT name, time, exact_sum(factor * amount) AS value FROM result.limit_parts GROUP BY name, time)

SELECT
    hours.time, -- The beginning of the hour, in the case's standard time.
    hours.name, -- The limit.
    coalesce(sums.value, 0) AS value, -- The sum of its terms in this hour.
    bounds.real_bound AS bound, -- Its bound, less any reserve released. For a month or year, this hour's share.
    hours.allowance_mwh_value / limits.per_mw AS price, -- What easing the bound by 1 would save.
    hours.allowance_mwh_penalty / limits.per_mw AS price_penalty, -- The part of price that is penalties.
    hours.limit_missed_mwh * limits.per_mw AS shortfall, -- By how much it is missed, in the last hour of its period.
    limits.sense, -- at_most or at_least.
    limits.period, -- hour, month or year.
    bounds.first_hour AS period_start -- The first hour of the period that this hour counts towards.
FROM result.limit_hours AS hours
JOIN core.limits ON limits.name = hours.name
JOIN core.limit_hours AS bounds ON bounds.name = hours.name AND bounds.time = hours.time
LEFT JOIN sums ON sums.name = hours.name AND sums.time = hours.time
WHERE bounds.is_active
ORDER BY hours.time, hours.name
