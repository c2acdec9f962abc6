-- Under `n-1`, each flow is within its emergency rating, less any reported overload, after any one AC outage that
-- leaves the grid whole. Those flows are found from the stored ones and the grid's loops, and not from its buses.
SELECT
    branch AS item,
    time,
    flow_mw AS value,
    limit_mw AS bound,
    finding('the flow in MW without ' || outage, flow_mw, 0, limit_mw) AS message
FROM result.outage_flows
WHERE exceeds(flow_mw, limit_mw)
