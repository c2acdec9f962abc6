-- Each operating limit: an hourly one over all simulated hours, and any other for each of its months or years.
SELECT
    name, -- The limit.
    sense, -- at_most or at_least.
    period, -- hour, month or year.
    min(time) AS first_hour, -- The first hour simulated in which it holds.
    count(*) AS hours, -- The number of such hours.
    exact_sum(value) / if(period = 'hour', count(*), 1) AS value, -- The sum of its terms. If hourly, the mean.
    exact_sum(bound) / if(period = 'hour', count(*), 1) AS bound, -- Its bound, likewise.
    count(*) FILTER (price > 0) AS binding_h, -- Hours in which it has a price.
    sum(price ORDER BY time) / if(period = 'hour', 1, count(*))
        AS marginal_value, -- What easing the bound by 1 would save, in all these hours.
    sum(price_penalty ORDER BY time) / if(period = 'hour', 1, count(*))
        AS marginal_value_penalty, -- The part of that which is penalties.
    exact_sum(shortfall) AS shortfall -- By how much it is missed, summed.
FROM public.limit_hourly
GROUP BY name, sense, period, if(period = 'hour', NULL, period_start)
ORDER BY name, first_hour
