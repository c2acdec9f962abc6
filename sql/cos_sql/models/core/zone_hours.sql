-- What each zone must do in each hour: its load, its exports, its wind and solar, and its reserve (eq. 11).
-- Reserve is sized on any forecast, and what the forecast's error calls on need no longer be held.
WITH expected AS (
    SELECT
        time,
        zone,
        max(forecast_mw) FILTER (quantity = 'load') AS load_mw,
        max(forecast_mw) FILTER (quantity = 'wind') AS wind_mw,
        max(forecast_mw) FILTER (quantity = 'solar') AS solar_mw
    FROM core.forecasts
    GROUP BY time, zone
),

exported AS (
    SELECT time, zone, sum(export_mw ORDER BY export) AS export_mw
    FROM core.export_hours
    GROUP BY time, zone
)

SELECT
    loads.time,
    loads.zone,
    loads.load_mw,
    coalesce(exported.export_mw, 0) AS export_mw,
    coalesce(wind.capacity_mw, 0) AS wind_capacity_mw,
    coalesce(wind.available_mw, 0) AS wind_available_mw,
    coalesce(wind.must_take_mw, 0) AS wind_must_take_mw,
    coalesce(solar.capacity_mw, 0) AS solar_capacity_mw,
    coalesce(solar.available_mw, 0) AS solar_available_mw,
    coalesce(solar.must_take_mw, 0) AS solar_must_take_mw,
    zones.reserve_mw
    + coalesce(reserve.value, 0)
    + zones.reserve_load_share * coalesce(expected.load_mw, loads.load_mw)
    + zones.reserve_wind_share * coalesce(expected.wind_mw, wind_available_mw)
    + zones.reserve_solar_share * coalesce(expected.solar_mw, solar_available_mw) AS planned_up_mw,
    zones.down_reserve_mw + zones.down_reserve_load_share * coalesce(expected.load_mw, loads.load_mw) AS planned_down_mw,
    -- Below zero, it also releases what is held for output that is not credible.
    greatest(planned_up_mw - coalesce(released.up_mw, 0), if(zones.credible_share < 1, NULL, least(planned_up_mw, 0)))
        AS reserve_up_mw,
    greatest(planned_down_mw - coalesce(released.down_mw, 0), least(planned_down_mw, 0)) AS reserve_down_mw,
    zones.credible_share
FROM core.zone_loads AS loads
LEFT JOIN expected ON expected.zone = loads.zone AND expected.time = loads.time
LEFT JOIN core.released_reserve AS released ON released.time = loads.time
JOIN raw.zones ON zones.zone = loads.zone
LEFT JOIN exported ON exported.zone = loads.zone AND exported.time = loads.time
LEFT JOIN core.renewables AS wind ON wind.zone = loads.zone AND wind.time = loads.time AND wind.technology = 'wind'
LEFT JOIN core.renewables AS solar
    ON solar.zone = loads.zone AND solar.time = loads.time AND solar.technology = 'solar'
LEFT JOIN raw.series AS reserve ON reserve.series = zones.reserve_series AND reserve.time = loads.time
