-- Each measurement beside the simulation and the naive forecast, in the hours that were measured.
WITH of_zones AS (
    SELECT
        measurements.name,
        hours.time,
        exact_sum(CASE measurements.quantity
            WHEN 'curtailed' THEN hours.curtailed_wind_mw + hours.curtailed_solar_mw
            WHEN 'curtailed_wind' THEN hours.curtailed_wind_mw
            WHEN 'curtailed_solar' THEN hours.curtailed_solar_mw
            WHEN 'wind' THEN hours.wind_mw
            WHEN 'solar' THEN hours.solar_mw
            WHEN 'co2' THEN hours.co2_t
            WHEN 'import' THEN hours.net_import_mw
        END) AS total,
        coalesce(
            share_of(sum(hours.price * hours.load_mw ORDER BY hours.zone), exact_sum(hours.load_mw)),
            avg(hours.price ORDER BY hours.zone)
        ) AS price
    FROM raw.backcasts AS measurements
    JOIN public.zone_hourly AS hours ON coalesce(measurements.zone, hours.zone) = hours.zone
    WHERE measurements.item IS NULL AND measurements.quantity NOT IN ('power', 'hydro', 'storage', 'flow')
    GROUP BY measurements.name, hours.time
),

unit_members AS (
    SELECT measurements.name, units.unit_id
    FROM raw.backcasts AS measurements, core.units
    WHERE measurements.quantity = 'power'
        AND coalesce(measurements.item, units.unit) IN (units.unit, regexp_replace(units.unit, '#\d+$', ''))
        AND coalesce(measurements.zone, units.zone) = units.zone
        AND (measurements.class IS NULL OR measurements.class = units.class)
        AND (measurements.fuel IS NULL OR measurements.fuel = units.fuel)
),

items (quantity, time, item, zone, class, value) AS (
    SELECT 'hydro', time, plant, zone, NULL, hydro_mw FROM public.hydro_hourly
    UNION ALL
    SELECT 'storage', time, storage, zone, kind, discharge_mw - charge_mw FROM public.storage_hourly WHERE kind <> 'heat'
    UNION ALL
    SELECT 'flow', time, tie, NULL, NULL, flow_mw FROM result.tie_hours
    UNION ALL
    SELECT 'flow', time, branch, NULL, NULL, branch_flow_mw FROM result.branch_hours
    UNION ALL
    SELECT 'import', time, market, zone, NULL, net_import_mw FROM public.market_hourly
    UNION ALL
    SELECT 'import', time, export, zone, NULL, -export_mw FROM public.export_hourly
),

simulated (name, time, value) AS (
    SELECT name, time, if(quantity = 'price', round(price, 6), total) FROM of_zones JOIN raw.backcasts AS measurements USING (name)
    UNION ALL
    SELECT name, time, exact_sum(power_mw) FROM unit_members JOIN result.unit_hours USING (unit_id) GROUP BY name, time
    UNION ALL
    SELECT measurements.name, items.time, exact_sum(items.value)
    FROM raw.backcasts AS measurements
    JOIN items ON items.quantity = measurements.quantity
    WHERE (measurements.item = items.item OR (measurements.item IS NULL AND measurements.quantity <> 'import'))
        AND (measurements.zone IS NULL OR measurements.zone = items.zone)
        AND (measurements.class IS NULL OR measurements.class = items.class)
    GROUP BY measurements.name, items.time
)

SELECT
    record.time, -- The beginning of the hour, in the case's standard time.
    record.name, -- The measurement.
    measurements.quantity, -- What it measures. Values are in MW, but tonnes for co2 and money per MWh for price.
    record.role, -- fitted: a fit saw the hour. test: none did.
    record.measured, -- The measured value.
    simulated.value AS simulated, -- The simulated value. Several zones' prices are weighted by load.
    record.naive, -- The naive forecast. NULL with no earlier measurement.
    record.naive_from -- What it repeats: the same month of the year before, or the month before.
FROM core.measured_hours AS record
JOIN raw.backcasts AS measurements ON measurements.name = record.name
JOIN simulated ON simulated.name = record.name AND simulated.time = record.time
ORDER BY record.name, record.time
