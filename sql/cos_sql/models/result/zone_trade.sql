-- Each zone's markets together, by hour. Zones with none are not listed.
SELECT
    time,
    zone,
    exact_sum(net_import_mw) AS net_import_mw,
    exact_sum(cost) AS cost,
    exact_sum(import_co2_t) AS import_co2_t,
    -- How much further the net import could fall.
    exact_sum(net_import_mw + export_limit_mw) AS room_mw,
    bool_or(price > 0 AND export_limit_mw > 0 AND NOT exceeds(net_import_mw, 0 - export_limit_mw)) AS would_buy_more
FROM public.market_hourly
GROUP BY time, zone
