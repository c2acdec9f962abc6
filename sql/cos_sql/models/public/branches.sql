-- Each branch over all simulated hours.
WITH totals AS (
    SELECT
        branch,
        exact_sum(greatest(flow_mw, 0)) AS forward_mwh,
        exact_sum(greatest(-flow_mw, 0)) AS backward_mwh,
        share_of(exact_sum(share_of(abs(flow_mw), rating_mw)), count(nullif(rating_mw, 0))) AS mean_loading,
        max(share_of(abs(flow_mw), rating_mw)) AS peak_loading,
        count(*) FILTER (price > 0) AS congested_h,
        exact_sum(price) AS marginal_value,
        exact_sum(price_penalty) AS marginal_value_penalty,
        exact_sum(overload_mw) AS overload_mwh
    FROM public.branch_hourly
    GROUP BY branch
)

SELECT
    branch, -- The branch.
    from_bus, -- Its sending end.
    to_bus, -- Its receiving end.
    kind, -- ac or dc.
    rating_mw, -- Its stated rating, MW.
    forward_mwh, -- Energy sent towards to_bus, MWh.
    backward_mwh, -- Energy sent towards from_bus, MWh.
    mean_loading, -- The mean of its flow over its rating.
    peak_loading, -- The highest.
    congested_h, -- Hours in which a higher rating would have saved cost.
    marginal_value, -- What one more MW of rating would save over all hours.
    marginal_value_penalty, -- The part of marginal_value that is penalties.
    overload_mwh -- Its overloads, summed, MWh.
FROM core.branches
JOIN totals USING (branch)
ORDER BY branch
