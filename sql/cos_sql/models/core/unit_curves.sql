-- Each unit's running cost and fuel at points from its minimum to its maximum, with any constant price of fuel in.
-- They are its rows of `cost_curves`, or else the ends of a line, or of four equal chords of a quadratic.
WITH chords AS (
    SELECT
        *,
        CASE WHEN max_mw = min_mw THEN 0 WHEN quadratic_cost_per_mw2_h > 0 THEN 4 ELSE 1 END AS chord_count,
        coalesce(
            1 / efficiency, heat_rate_gj_per_mwh / per_mwh('gj'), heat_rate_mmbtu_per_mwh / per_mwh('mmbtu'), 0
        ) AS fuel_mwh_per_mwh,
        min_mw * coalesce(1 / efficiency_at_min, fuel_mwh_per_mwh) AS least_fuel_mw,
        max_mw * fuel_mwh_per_mwh AS most_fuel_mw
    FROM raw.units
    WHERE unit NOT IN (SELECT unit FROM raw.cost_curves)
),

points AS (
    SELECT
        unit,
        if(point = chord_count, max_mw, min_mw + (max_mw - min_mw) * point / chord_count) AS power_mw,
        no_load_cost_per_h + (cost_per_mwh + quadratic_cost_per_mw2_h * power_mw) * power_mw AS cost_per_h,
        no_load_fuel_t_per_h + fuel_t_per_mwh * power_mw AS fuel_t_per_h,
        if(point = chord_count, most_fuel_mw, least_fuel_mw + (most_fuel_mw - least_fuel_mw) * point / chord_count)
            AS fuel_mwh_per_h
    FROM chords
    JOIN (VALUES (0), (1), (2), (3), (4)) AS numbers (point) ON point <= chord_count
    UNION ALL
    SELECT unit, power_mw, cost_per_h, fuel_t_per_h, fuel_mwh_per_h
    FROM raw.cost_curves
)

SELECT
    units.unit_id,
    points.power_mw,
    points.cost_per_h + (points.fuel_t_per_h + points.fuel_mwh_per_h / units.fuel_mwh_per_t) * units.fuel_price_per_t
        AS cost_per_h,
    points.fuel_t_per_h + points.fuel_mwh_per_h / units.fuel_mwh_per_t AS fuel_t_per_h
FROM points
JOIN core.units ON units.unit = points.unit
