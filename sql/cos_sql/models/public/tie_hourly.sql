-- Each tie in each hour.
SELECT
    hours.time, -- The beginning of the hour, in the case's standard time.
    hours.tie, -- The tie.
    ties.from_zone, -- Its sending end.
    ties.to_zone, -- Its receiving end.
    hours.flow_mw, -- Flow, positive towards to_zone, MW.
    if(hours.flow_mw < 0, limits.backward_mw, limits.forward_mw) AS limit_mw, -- The line's limit along the flow, MW.
    limits.forward_mw AS forward_limit_mw, -- The line's limit towards to_zone, MW.
    limits.backward_mw AS backward_limit_mw, -- The line's limit towards from_zone, MW.
    if(limits.is_scheduled, limits.schedule_mw, NULL) AS schedule_mw, -- Scheduled flow, MW. NULL for a free tie.
    limits.min_mw, -- The lowest flow that the limits and the schedule's band allow, MW.
    limits.max_mw, -- The highest flow that they allow, MW.
    receiving.price - sending.price AS price_difference, -- The price in to_zone less that in from_zone.
    CASE
        WHEN price_difference > 0 AND NOT exceeds(limits.max_mw, hours.flow_mw) THEN price_difference
        WHEN price_difference < 0 AND NOT exceeds(hours.flow_mw, limits.min_mw) THEN -price_difference
        ELSE 0
    END AS marginal_value, -- What one more MW of range each way would save in the hour, penalties included.
    if(marginal_value > 0, sign(price_difference) * (receiving.price_penalty - sending.price_penalty), 0)
        AS marginal_value_penalty, -- The part of marginal_value that is penalties, which nobody pays.
    receiving.price_penalty - sending.price_penalty AS price_difference_penalty -- That part of price_difference.
FROM result.tie_hours AS hours
JOIN raw.ties ON ties.tie = hours.tie
JOIN core.tie_hours AS limits ON limits.tie = hours.tie AND limits.time = hours.time
JOIN result.zone_hours AS sending ON sending.zone = ties.from_zone AND sending.time = hours.time
JOIN result.zone_hours AS receiving ON receiving.zone = ties.to_zone AND receiving.time = hours.time
ORDER BY hours.time, hours.tie
