-- Flows add up at each bus, and round each loop: an AC branch's is its ends' difference in angle over its reactance.
-- Each is within its rating, less any reported overload, and is zero while the branch is out.
WITH flows AS (
    SELECT stored.*, branches.from_bus, branches.to_bus, branches.reactance, limits.rating_mw, limits.is_in_service
    FROM result.branch_hours AS stored
    JOIN core.branches USING (branch)
    JOIN core.branch_hours AS limits USING (branch, time)
),

sent AS (
    SELECT time, bus, sum(sent_mw) AS sent_mw
    FROM (SELECT time, unnest([from_bus, to_bus]) AS bus, unnest([branch_flow_mw, -branch_flow_mw]) AS sent_mw FROM flows)
    GROUP BY time, bus
),

checks (item, time, quantity, value, low, high) AS (
    SELECT bus, time, 'the flow into its branches in MW', coalesce(sent_mw, 0), injection_mw, injection_mw
    FROM result.bus_injections
    LEFT JOIN sent USING (bus, time)
    UNION ALL
    SELECT
        branch,
        flows.time,
        'the flow in MW, given the angles,',
        branch_flow_mw,
        (sending.angle - receiving.angle) / reactance AS driven_mw,
        driven_mw
    FROM flows
    -- Outer joins keep their order. DuckDB would otherwise pair every two buses of an hour first.
    LEFT JOIN result.bus_hours AS sending ON sending.bus = flows.from_bus AND sending.time = flows.time
    LEFT JOIN result.bus_hours AS receiving ON receiving.bus = flows.to_bus AND receiving.time = flows.time
    WHERE reactance IS NOT NULL AND is_in_service
    UNION ALL
    SELECT branch, time, 'the flow either way in MW', abs(branch_flow_mw), 0, if(is_in_service, rating_mw + overload_mw, 0)
    FROM flows
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
