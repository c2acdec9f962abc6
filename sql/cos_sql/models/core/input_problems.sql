-- Input that is found wanting only once it is prepared. Any row here stops the run as bad input.
SELECT
    source_file,
    source_row,
    'peak_mw' AS source_column,
    CASE
        WHEN exceeds(mean_mw, peak_mw)
            THEN printf('the peak is below the mean load that energy_mwh gives, %.6g MW', mean_mw)
        WHEN factor = 0 AND exceeds(peak_mw, mean_mw)
            THEN 'the load shape is flat in this period, so it cannot meet both an energy and a peak'
        WHEN offset_mw < 0 AND exceeds(0, lowest_mw)
            THEN printf('meeting both this peak and the energy would take the load down to %.6g MW', lowest_mw)
    END AS cause
FROM core.load_scaling
WHERE cause IS NOT NULL
UNION ALL
SELECT source_file, source_row, 'city', 'a heat pump needs its city''s temperature; give the city a temperature_series'
FROM raw.heaters
WHERE heater IN (SELECT heater FROM core.heater_hours WHERE cop IS NULL)
UNION ALL
-- With an open end, the months to simulate are not known until the series and the weather have been read.
SELECT
    hydro.source_file,
    hydro.source_row,
    'plant',
    'needs an inflow_series, or a row in hydro_energy for '
    || string_agg(dry.month, ', ' ORDER BY dry.month)
FROM raw.hydro
JOIN (SELECT DISTINCT plant, strftime(time, '%Y-%m') AS month FROM core.hydro_hours WHERE inflow_mw IS NULL) AS dry
    ON dry.plant = hydro.plant
GROUP BY hydro.plant, hydro.source_file, hydro.source_row
UNION ALL
SELECT
    min(priced.source_file),
    min(priced.source_row),
    'month',
    printf('''%s'' has no price for %s; add a row for it, or one with no month', fuel, min(unpriced.month))
FROM (SELECT DISTINCT fuel, strftime(time, '%Y-%m') AS month FROM core.fuel_hours WHERE price_per_t IS NULL) AS unpriced
JOIN core.fuel_rows AS priced USING (fuel)
GROUP BY fuel
UNION ALL
SELECT
    'case.toml',
    NULL,
    'co2_price_series',
    strftime(min(time), 'the series has no value for %Y-%m-%d %H:%M; lengthen it, or set time.end')
FROM core.co2_hours
WHERE price_per_t IS NULL
HAVING count(*) > 0
ORDER BY source_file, source_row
