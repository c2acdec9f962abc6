-- Each tie over all simulated hours.
SELECT
    tie, -- The tie.
    from_zone, -- Its sending end.
    to_zone, -- Its receiving end.
    exact_sum(greatest(flow_mw, 0)) AS forward_mwh, -- Energy sent towards to_zone, MWh.
    exact_sum(greatest(-flow_mw, 0)) AS backward_mwh, -- Energy sent towards from_zone, MWh.
    count(*) FILTER (marginal_value > 0) AS congested_h, -- Hours in which more range would have saved cost.
    exact_sum(marginal_value) AS marginal_value, -- What one more MW of range each way would save over all hours.
    exact_sum(flow_mw * price_difference) AS congestion_rent, -- Flow times the price difference, summed.
    exact_sum(marginal_value_penalty) AS marginal_value_penalty, -- The part of marginal_value that is penalties.
    exact_sum(flow_mw * price_difference_penalty) AS congestion_rent_penalty -- That part of congestion_rent.
FROM public.tie_hourly
GROUP BY tie, from_zone, to_zone
ORDER BY tie
