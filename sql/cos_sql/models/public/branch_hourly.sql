-- Each branch in each hour.
SELECT
    time, -- The beginning of the hour, in the case's standard time.
    branch, -- The branch.
    branch_flow_mw AS flow_mw, -- Flow, positive towards to_bus, MW.
    CASE WHEN NOT is_in_service THEN 0 WHEN rating_mw < 1e9 THEN rating_mw END
        AS rating_mw, -- Its rating, MW. 0 when it is out, and NULL if it has none.
    overload_mw, -- Flow beyond its rating, or under n-1 beyond its emergency rating after the worst outage, MW.
    branch_price AS price, -- What one more MW of rating would save in the hour, penalties included.
    branch_price_penalty AS price_penalty -- The part of price that is penalties.
FROM result.branch_hours
JOIN core.branch_hours USING (branch, time)
ORDER BY time, branch
