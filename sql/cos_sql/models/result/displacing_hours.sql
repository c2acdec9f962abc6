-- The output that stands in the way of wind and solar, by what holds it up, in each zone and each hour in which
-- any zone curtails. With `result.limit_blocks`, they add up to the zone's thermal, hydro and storage output, and what
-- it buys or leaves unsold in markets.
WITH curtailing AS (
    SELECT DISTINCT time FROM public.zone_hourly WHERE curtailed_wind_mw + curtailed_solar_mw > 0
),

floors AS (
    SELECT
        ranges.*,
        if(ranges.must_run, least(ranges.minimum_mw, ranges.lowest_mw), 0) AS must_run_mw,
        exceeds(ranges.heat_mw, 0) AS is_heating,
        NOT ranges.must_run AND NOT is_heating AND limited.time IS NULL AS could_stop,
        NOT ranges.must_run AND is_heating AND limited.time IS NULL AS is_free_chp,
        if(limited.holds_output, 0, ranges.power_mw - ranges.lowest_mw) AS above_mw,
        held.time IS NOT NULL AS is_ramp_held
    FROM result.unit_ranges AS ranges
    JOIN curtailing ON curtailing.time = ranges.time
    LEFT JOIN result.ramp_held_hours AS held ON held.unit_id = ranges.unit_id AND held.time = ranges.time
    LEFT JOIN result.limit_held_hours AS limited ON limited.unit_id = ranges.unit_id AND limited.time = ranges.time
    WHERE ranges.online > 0
),

thermal AS (
    SELECT
        time,
        zone,
        exact_sum(if(is_heating, must_run_mw, if(must_run, lowest_mw, 0))) AS must_run_mw,
        exact_sum(if(must_run AND is_heating, lowest_mw - must_run_mw, if(must_run, 0, heat_bound_mw))) AS chp_heat_mw,
        exact_sum(if(is_free_chp, lowest_mw - heat_bound_mw, 0)) AS chp_idling_mw,
        exact_sum(if(is_free_chp, up_mw, 0)) AS chp_up_mw,
        exact_sum(if(is_free_chp, online, 0)) AS chp_units,
        exact_sum(if(could_stop, lowest_mw, 0)) AS stoppable_mw,
        exact_sum(if(could_stop, up_mw, 0)) AS stoppable_up_mw,
        exact_sum(if(could_stop, online, 0)) AS stoppable_units,
        exact_sum(if(is_ramp_held, above_mw, 0)) AS ramp_held_mw,
        exact_sum(if(is_ramp_held, 0, above_mw)) AS free_mw
    FROM floors
    GROUP BY time, zone
),

-- How many of the CHP units that make heat it takes to make it, at their mean size.
heating AS (
    SELECT time, zone, exact_sum(if(solve_method = 'relaxed', least_units, ceil(least_units - 1e-6))) AS needed_units
    FROM (
        SELECT time, zone, count(*) * share_of(exact_sum(heat_mw), exact_sum(max_heat_mw)) AS least_units
        FROM floors
        WHERE is_free_chp
        GROUP BY time, zone, city
    )
    CROSS JOIN raw.settings
    GROUP BY time, zone
),

zones AS (
    SELECT
        hours.time,
        hours.zone,
        hours.curtailed_wind_mw + hours.curtailed_solar_mw AS curtailed_mw,
        hours.net_import_mw - hours.market_import_mw AS net_import_mw,
        coalesce(trade.room_mw, 0) AS market_room_mw,
        coalesce(trade.would_buy_more, false) AS has_full_market,
        hours.storage_discharge_mw,
        coalesce(thermal.must_run_mw, 0) AS must_run_mw,
        coalesce(thermal.chp_heat_mw, 0) AS chp_heat_mw,
        coalesce(thermal.stoppable_mw, 0) AS stoppable_mw,
        coalesce(thermal.ramp_held_mw, 0) AS ramping_mw,
        flows.hydro_minimum_mw,
        coalesce(thermal.free_mw, 0) + greatest(hours.hydro_mw - flows.hydro_minimum_mw, 0) AS above_floor_mw,
        -- The units that could stop: how many the upward reserve needs, at their mean headroom.
        thermal.stoppable_units
        * share_of(thermal.stoppable_up_mw - flexibility.up_margin_mw, thermal.stoppable_up_mw) AS up_units,
        if(settings.solve_method = 'relaxed', up_units, ceil(up_units - 1e-6)) AS kept_units,
        clip(coalesce(share_of(kept_units, thermal.stoppable_units), 0), 0, 1) AS reserve_share,
        -- Likewise the CHP units, once those have stopped. They are on for reserve if it needs more units than heat.
        thermal.chp_units * share_of(
            thermal.chp_up_mw - greatest(flexibility.up_margin_mw - thermal.stoppable_up_mw, 0), thermal.chp_up_mw
        ) AS chp_up_units,
        if(settings.solve_method = 'relaxed', chp_up_units, ceil(chp_up_units - 1e-6)) AS chp_kept_units,
        if(
            chp_kept_units + reserve_share * thermal.stoppable_units > heating.needed_units + 1e-6,
            clip(chp_kept_units / thermal.chp_units, 0, 1),
            0
        ) AS chp_reserve_share,
        least(coalesce(heating.needed_units / thermal.chp_units, 1), 1 - chp_reserve_share) AS chp_heat_share,
        coalesce(thermal.chp_idling_mw, 0) AS chp_idling_mw,
        clip(flexibility.down_need_mw - ramping_mw, 0, above_floor_mw) AS down_reserve_mw
    FROM public.zone_hourly AS hours
    JOIN curtailing ON curtailing.time = hours.time
    JOIN result.zone_flows AS flows ON flows.zone = hours.zone AND flows.time = hours.time
    JOIN public.flexibility_hourly AS flexibility ON flexibility.zone = hours.zone AND flexibility.time = hours.time
    CROSS JOIN raw.settings
    LEFT JOIN result.zone_trade AS trade ON trade.zone = hours.zone AND trade.time = hours.time
    LEFT JOIN thermal ON thermal.zone = hours.zone AND thermal.time = hours.time
    LEFT JOIN heating ON heating.zone = hours.zone AND heating.time = hours.time
)

SELECT
    time,
    zone,
    curtailed_mw,
    net_import_mw,
    must_run_mw,
    chp_heat_mw + chp_idling_mw * chp_heat_share AS chp_heat_mw,
    stoppable_mw * (1 - reserve_share) + chp_idling_mw * (1 - chp_heat_share - chp_reserve_share) AS minimum_output_mw,
    stoppable_mw * reserve_share + chp_idling_mw * chp_reserve_share + down_reserve_mw AS reserve_mw,
    hydro_minimum_mw,
    ramping_mw,
    above_floor_mw - down_reserve_mw + storage_discharge_mw + market_room_mw AS economic_mw,
    has_full_market
FROM zones
