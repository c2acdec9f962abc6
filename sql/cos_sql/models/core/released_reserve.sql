-- The reserve that each hour's forecast errors call on. Any zone's reserve may answer another's error.
WITH errors AS (
    SELECT time, exact_sum((actual_mw - forecast_mw) * if(quantity = 'load', 1, -1)) AS short_mw
    FROM core.forecasts
    GROUP BY time, zone
)

SELECT time, exact_sum(greatest(short_mw, 0)) AS up_mw, exact_sum(greatest(-short_mw, 0)) AS down_mw
FROM errors
GROUP BY time
