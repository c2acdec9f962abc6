-- Each load that chooses its hours.
SELECT load, zone, bus, max_mw, value_per_mwh, coalesce(daily_mwh, 0) AS daily_mwh, holds_reserve FROM raw.flexible_loads
