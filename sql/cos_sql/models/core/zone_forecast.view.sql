-- `core.zone_hours` as it was expected the day before.
SELECT
    hours.time,
    hours.zone,
    demand.forecast_mw AS load_mw,
    hours.export_mw,
    coalesce(wind.forecast_mw, 0) AS wind_available_mw,
    coalesce(wind.forecast_mw * wind.must_take_share, 0) AS wind_must_take_mw,
    coalesce(solar.forecast_mw, 0) AS solar_available_mw,
    coalesce(solar.forecast_mw * solar.must_take_share, 0) AS solar_must_take_mw,
    hours.planned_up_mw AS reserve_up_mw,
    hours.planned_down_mw AS reserve_down_mw
FROM core.zone_hours AS hours
JOIN core.forecasts AS demand ON demand.zone = hours.zone AND demand.time = hours.time AND demand.quantity = 'load'
LEFT JOIN core.forecasts AS wind ON wind.zone = hours.zone AND wind.time = hours.time AND wind.quantity = 'wind'
LEFT JOIN core.forecasts AS solar ON solar.zone = hours.zone AND solar.time = hours.time AND solar.quantity = 'solar'
