-- Each store. A store of power has a zone, and a store of heat has a city. The plan chooses a NULL initial level.
SELECT
    * EXCLUDE (power_mw, source_file, source_row) REPLACE (
        if(kind = 'heat', NULL, zone) AS zone,
        if(kind = 'heat', city, NULL) AS city,
        coalesce(charge_mw, power_mw) AS charge_mw,
        if(cyclic, coalesce(nullif(initial_mwh, 0), final_mwh), initial_mwh) AS initial_mwh,
        if(cyclic, coalesce(nullif(initial_mwh, 0), final_mwh), final_mwh) AS final_mwh
    ),
    power_mw AS discharge_mw
FROM raw.storage
