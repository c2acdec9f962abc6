-- Each market's price and limits by hour.
SELECT
    hours.time,
    markets.market,
    coalesce(markets.price_per_mwh, 0) + coalesce(prices.value, 0) AS price_per_mwh,
    least(coalesce(markets.import_mw, 0), inward.value) AS import_mw,
    least(coalesce(markets.export_mw, 0), outward.value) AS export_mw
FROM core.hours
CROSS JOIN raw.markets
LEFT JOIN raw.series AS prices ON prices.series = markets.price_series AND prices.time = hours.time
LEFT JOIN raw.series AS inward ON inward.series = markets.import_series AND inward.time = hours.time
LEFT JOIN raw.series AS outward ON outward.series = markets.export_series AND outward.time = hours.time
