-- Each thermal unit, numbered in the order of its name. A limit that does not apply is infinite, and a unit
-- without CHP has zeros for its heat.
WITH flagged AS (
    SELECT
        *,
        fixed_output_mw IS NOT NULL OR output_series IS NOT NULL AS is_fixed,
        chp <> 'none' AND city IS NOT NULL AS is_chp,
        fixed_output_mw IS NOT NULL AND chp = 'none' AND zone IN (SELECT zone FROM raw.captive_loads) AS is_captive
    FROM raw.units
)

SELECT
    (row_number() OVER (ORDER BY units.unit) - 1)::INTEGER AS unit_id,
    units.unit,
    units.zone,
    units.bus,
    units.class,
    units.fuel,
    coalesce(fuels.price_per_t, 0) AS fuel_price_per_t,
    coalesce(fuels.co2_t_per_t, 0) AS co2_t_per_fuel_t,
    fuels.price_row AS fuel_price_row,
    coalesce(fuels.mwh_per_t, 1) AS fuel_mwh_per_t,
    fuels.known_mwh_per_t,
    units.min_mw,
    units.max_mw,
    units.shutdown_cost + (units.shutdown_fuel_t + units.shutdown_fuel_mwh / fuel_mwh_per_t) * fuel_price_per_t
        AS shutdown_cost,
    units.shutdown_fuel_t + units.shutdown_fuel_mwh / fuel_mwh_per_t AS shutdown_fuel_t,
    coalesce(if(is_fixed, NULL, units.ramp_up_mw_per_h), 'inf'::DOUBLE) AS ramp_up_mw_per_h,
    coalesce(if(is_fixed, NULL, units.ramp_down_mw_per_h), 'inf'::DOUBLE) AS ramp_down_mw_per_h,
    coalesce(if(is_fixed, NULL, units.start_limit_mw), 'inf'::DOUBLE) AS start_limit_mw,
    coalesce(if(is_fixed, NULL, units.shutdown_limit_mw), 'inf'::DOUBLE) AS shutdown_limit_mw,
    greatest(ceil(units.min_up_h), 1)::INTEGER AS min_up_h,
    greatest(ceil(units.min_down_h), 1)::INTEGER AS min_down_h,
    units.must_run OR is_fixed AS must_run,
    units.fixed_output_mw,
    coalesce(units.notice_h, greatest(units.min_up_h, units.min_down_h)) > 3
    AND (SELECT forecast_mode FROM raw.settings) = 'day_ahead' AS keeps_day_ahead,
    units.available_series,
    units.output_series,
    units.is_captive,
    units.is_captive OR (is_fixed AND coalesce(units.available_series, units.output_series) IS NOT NULL) AS is_scheduled,
    if(is_chp, units.chp, 'none') AS chp,
    if(is_chp, units.city, NULL) AS city,
    if(is_chp, coalesce(units.power_to_heat_ratio, 0), 0) AS power_to_heat_ratio,
    if(is_chp, units.power_loss_ratio, 0) AS power_loss_ratio,
    if(is_chp, units.backpressure_offset_mw, 0) AS offset_mw,
    -- Without a stated limit, heat ends where the back-pressure line meets the highest output.
    if(
        is_chp,
        coalesce(
            units.max_heat_mw,
            share_of(units.max_mw - units.backpressure_offset_mw, units.power_to_heat_ratio + units.power_loss_ratio),
            0
        ),
        0
    ) AS max_heat_mw,
    NOT is_fixed AND NOT (is_chp AND units.chp = 'backpressure') AS holds_reserve,
    units.start AS in_service_from,
    units."end" AS retired_from,
    nullif(units.initial_status_h, 0) AS initial_status_h,
    if(units.initial_status_h > 0, units.initial_power_mw, NULL) AS initial_power_mw
FROM flagged AS units
LEFT JOIN core.fuels ON fuels.fuel = units.fuel
