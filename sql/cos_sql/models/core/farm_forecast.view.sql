-- `core.farm_hours` as it was expected the day before.
SELECT time, farm, forecast_share AS zone_share, must_take_share FROM core.farm_hours
