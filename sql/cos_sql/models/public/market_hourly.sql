-- Trade with each market beyond the border in each hour.
SELECT
    hours.time, -- The beginning of the hour, in the case's standard time.
    hours.market, -- The market.
    markets.zone, -- The zone that trades with it.
    hours.net_import_mw, -- Power bought, less power sold, MW.
    limits.price_per_mwh AS price, -- The market's price per MWh.
    hours.net_import_mw * limits.price_per_mwh + 0.0 AS cost, -- Purchases less sales. Part of total_cost.
    limits.import_mw AS import_limit_mw, -- The most that could be bought, MW.
    limits.export_mw AS export_limit_mw, -- The most that could be sold, MW.
    greatest(hours.net_import_mw, 0) * markets.co2_t_per_mwh AS import_co2_t -- CO2 of what is bought, tonnes.
FROM result.market_hours AS hours
JOIN core.markets ON markets.market = hours.market
JOIN core.market_hours AS limits ON limits.market = hours.market AND limits.time = hours.time
ORDER BY hours.time, hours.market
