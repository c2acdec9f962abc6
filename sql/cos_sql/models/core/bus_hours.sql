-- The load and exports that are a bus's own, and not spread over its zone.
WITH exported AS (
    SELECT time, bus, exact_sum(export_mw) AS export_mw
    FROM core.export_hours
    JOIN raw.exports USING (export)
    WHERE bus IS NOT NULL
    GROUP BY ALL
)

SELECT
    hours.time,
    buses.bus,
    settings.scale_load * coalesce(series.value, 0) AS own_load_mw,
    coalesce(exported.export_mw, 0) AS own_export_mw
FROM core.hours
CROSS JOIN core.buses
CROSS JOIN raw.settings
LEFT JOIN raw.series ON series.series = buses.load_series AND series.time = hours.time
LEFT JOIN exported ON exported.bus = buses.bus AND exported.time = hours.time
