-- Each store's hourly limit on charge and discharge. Infinite where it has none.
SELECT hours.time, storage.storage, coalesce(series.value, 'inf'::DOUBLE) AS available_mw
FROM core.hours
CROSS JOIN raw.storage
LEFT JOIN raw.series ON series.series = storage.available_series AND series.time = hours.time
