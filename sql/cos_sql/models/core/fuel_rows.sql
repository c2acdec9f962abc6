-- Each row of `fuels` by the tonne. Where a fuel has no heating value, energy is counted in tonnes of coal equivalent.
WITH by_energy AS (
    SELECT fuel FROM raw.units
    WHERE coalesce(efficiency, heat_rate_gj_per_mwh, heat_rate_mmbtu_per_mwh, start_fuel_mwh + shutdown_fuel_mwh) > 0
        OR unit IN (SELECT unit FROM raw.cost_curves WHERE fuel_mwh_per_h > 0)
        OR unit IN (SELECT unit FROM raw.start_costs WHERE fuel_mwh > 0)
    UNION
    SELECT boiler_fuel FROM raw.cities WHERE boiler_efficiency > 0
),

measured AS (
    SELECT
        fuel,
        month,
        price_series,
        coalesce(price_per_mwh, price_per_gj, price_per_mmbtu, price_per_t) AS price,
        CASE
            WHEN price_per_mwh IS NOT NULL THEN 'mwh'
            WHEN price_per_gj IS NOT NULL THEN 'gj'
            WHEN price_per_mmbtu IS NOT NULL THEN 'mmbtu'
            WHEN price_per_t <> 0 THEN 't'
        END AS price_measure,
        max(coalesce(co2_t_per_mwh, co2_t_per_gj, co2_t_per_mmbtu, co2_t_per_t)) OVER its_rows AS co2_t,
        max(CASE
            WHEN co2_t_per_mwh IS NOT NULL THEN 'mwh'
            WHEN co2_t_per_gj IS NOT NULL THEN 'gj'
            WHEN co2_t_per_mmbtu IS NOT NULL THEN 'mmbtu'
            WHEN co2_t_per_t <> 0 THEN 't'
        END) OVER its_rows AS co2_measure,
        max(mwh_per_t) OVER its_rows AS stated_mwh_per_t,
        by_energy.fuel IS NOT NULL AS is_burnt_by_energy,
        source_file,
        source_row
    FROM raw.fuels
    LEFT JOIN by_energy USING (fuel)
    WINDOW its_rows AS (PARTITION BY fuel)
)

SELECT
    fuel,
    month,
    price_series,
    coalesce(stated_mwh_per_t, 8.141) AS mwh_per_t,
    stated_mwh_per_t IS NOT NULL OR is_burnt_by_energy OR coalesce(price_measure, co2_measure, 't') <> 't'
        AS has_energy,
    coalesce(mwh_per_t * per_mwh(coalesce(price_measure, co2_measure, if(is_burnt_by_energy, 'mwh', 't'))), 1)
        AS price_factor,
    price * price_factor AS price_per_t,
    co2_t * coalesce(mwh_per_t * per_mwh(co2_measure), 1) AS co2_t_per_t,
    source_file,
    source_row
FROM measured
