-- Trade with each market is within the hour's limits.
WITH checks (item, time, quantity, value, low, high) AS (
    SELECT market, time, 'the net import in MW', hours.net_import_mw, 0 - limits.export_mw, limits.import_mw
    FROM result.market_hours AS hours
    JOIN core.market_hours AS limits USING (market, time)
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
