-- Flexibility adequacy: each zone's upward and downward headroom against its need, in each hour.
WITH zones AS (
    SELECT
        hours.*,
        needs.reserve_up_mw,
        needs.reserve_down_mw,
        (1 - needs.credible_share) * (hours.wind_mw + hours.solar_mw) AS doubtful_mw,
        needs.load_mw + needs.export_mw - needs.wind_available_mw - needs.solar_available_mw AS net_load_mw,
        flows.up_mw + coalesce(thermal.up_mw, 0) AS up_headroom_mw,
        flows.down_mw + coalesce(thermal.down_mw, 0) AS down_headroom_mw
    FROM result.zone_hours AS hours
    JOIN core.zone_hours AS needs ON needs.zone = hours.zone AND needs.time = hours.time
    JOIN result.zone_flows AS flows ON flows.zone = hours.zone AND flows.time = hours.time
    LEFT JOIN result.thermal_hours AS thermal ON thermal.zone = hours.zone AND thermal.time = hours.time
)

SELECT
    time, -- The beginning of the hour, in the case's standard time.
    zone, -- The zone.
    net_load_mw, -- Load and exports, less available wind and solar, MW.
    up_headroom_mw, -- How far running units, hydro and stores could rise, MW.
    greatest(reserve_up_mw + doubtful_mw, 0) AS up_need_mw, -- Upward reserve, plus wind and solar output that is not credible, MW.
    up_headroom_mw - up_need_mw AS up_margin_mw, -- Upward headroom less need, MW.
    reserve_up_shortfall_mw AS up_shortfall_mw, -- Upward reserve that could not be held, MW.
    down_headroom_mw, -- How far running units and hydro could fall, MW.
    greatest(reserve_down_mw - doubtful_mw, 0) AS down_need_mw, -- Downward reserve, less that same output, MW.
    down_headroom_mw - down_need_mw AS down_margin_mw, -- Downward headroom less need, MW.
    reserve_down_shortfall_mw AS down_shortfall_mw -- Downward reserve that could not be held, MW.
FROM zones
ORDER BY time, zone
