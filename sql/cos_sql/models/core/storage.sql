-- Each store. A store of power has a zone, and a store of heat has a city.
SELECT
    * EXCLUDE (power_mw, source_file, source_row) REPLACE (
        if(kind = 'heat', NULL, zone) AS zone,
        if(kind = 'heat', city, NULL) AS city,
        coalesce(charge_mw, power_mw) AS charge_mw
    ),
    power_mw AS discharge_mw
FROM raw.storage
