-- What `economics.co2_price_series` adds to the CO2 price in each hour. Empty if there is no such series.
SELECT hours.time, series.value AS price_per_t
FROM core.hours
JOIN raw.settings ON settings.economics_co2_price_series IS NOT NULL
LEFT JOIN raw.series ON series.series = settings.economics_co2_price_series AND series.time = hours.time
