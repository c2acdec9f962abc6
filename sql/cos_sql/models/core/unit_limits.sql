-- The hours of the units that follow a series or their factories. `limit_mw` is a scheduled unit's power, and the most
-- steam of any other.
-- A unit is out where its availability is below its lowest output with no heat. At 0 MW it is out too, unless being on
-- costs it nothing.
WITH floors AS (
    SELECT
        units.*,
        greatest(
            units.min_mw,
            units.offset_mw,
            (SELECT max(intercept_mw) FROM core.chp_edges WHERE unit_id = units.unit_id AND side = 'lower')
        ) AS lowest_mw,
        units.chp = 'none' AND units.min_mw = 0 AND units.unit_id NOT IN (
            SELECT unit_id FROM core.unit_curves WHERE power_mw = 0 AND (cost_per_h <> 0 OR fuel_t_per_h <> 0)
            UNION ALL
            SELECT unit_id FROM core.start_categories WHERE cost <> 0 OR fuel_t <> 0
        ) AS idles_for_free
    FROM core.units
    WHERE units.is_scheduled OR units.available_series IS NOT NULL
),

limited AS (
    SELECT
        floors.unit_id,
        hours.time,
        floors.is_scheduled,
        floors.max_mw,
        least(floors.max_mw, available.value) AS available_mw,
        -- The input's check forgives a schedule that misses the minimum by a rounding error.
        if(scheduled.value > 0 AND floors.chp = 'none', greatest(scheduled.value, floors.min_mw), scheduled.value)
            AS wanted_mw,
        if(captive.output_share IS NULL, NULL, greatest(round(captive.output_share * floors.fixed_output_mw, 6), floors.min_mw))
            AS needed_mw,
        least(available_mw, wanted_mw, needed_mw, floors.fixed_output_mw) AS limit_mw,
        coalesce(available.value < floors.lowest_mw, false) OR (limit_mw = 0 AND NOT floors.idles_for_free)
            AS is_out
    FROM floors
    CROSS JOIN core.hours
    LEFT JOIN raw.series AS available ON available.series = floors.available_series AND available.time = hours.time
    LEFT JOIN raw.series AS scheduled ON scheduled.series = floors.output_series AND scheduled.time = hours.time
    LEFT JOIN core.captive_days AS captive
        ON captive.zone = if(floors.is_captive, floors.zone, NULL) AND captive.day = date_trunc('day', hours.time)
)

SELECT
    unit_id,
    time,
    is_scheduled,
    available_mw,
    limit_mw,
    greatest(lag(limit_mw, 1, max_mw) OVER (PARTITION BY unit_id ORDER BY time) - limit_mw, 0) AS fall_mw,
    is_out
FROM limited
