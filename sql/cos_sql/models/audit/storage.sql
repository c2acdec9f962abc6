-- Each store stays within its limits, never charges and discharges in one hour, and its level follows from the hour
-- before, from its initial level to its final one. After a gap the level before is unknown, but within the limits.
WITH ends AS (
    SELECT storage, level_mwh + level_below_final_mwh - level_above_final_mwh AS level_mwh
    FROM result.storage_hours
    WHERE time = (SELECT max(time) FROM core.hours)
),

hours AS (
    SELECT
        stored.*,
        least(storage.charge_mw, limits.available_mw) AS charge_limit_mw,
        least(storage.discharge_mw, limits.available_mw) AS discharge_limit_mw,
        storage.energy_mwh,
        1 - storage.loss_share_per_h AS kept_share,
        stored.charge_mw * storage.charge_efficiency - stored.discharge_mw / storage.discharge_efficiency AS gain_mwh,
        if(stored.time = (SELECT min(time) FROM core.hours), coalesce(storage.initial_mwh, ends.level_mwh), earlier.level_mwh)
            AS previous_mwh
    FROM result.storage_hours AS stored
    JOIN core.storage ON storage.storage = stored.storage
    JOIN core.storage_hours AS limits ON limits.storage = stored.storage AND limits.time = stored.time
    LEFT JOIN ends ON ends.storage = stored.storage
    LEFT JOIN result.storage_hours AS earlier
        ON earlier.storage = stored.storage AND earlier.time = stored.time - INTERVAL 1 HOUR
),

checks (item, time, quantity, value, low, high) AS (
    SELECT storage, time, 'charge in MW', charge_mw, 0, charge_limit_mw FROM hours
    UNION ALL
    SELECT storage, time, 'discharge in MW', discharge_mw, 0, discharge_limit_mw FROM hours
    UNION ALL
    SELECT storage, time, 'the lesser of charge and discharge, in MW,', least(charge_mw, discharge_mw), 0, 0 FROM hours
    UNION ALL
    SELECT storage, (SELECT max(time) FROM core.hours), 'the final level in MWh', ends.level_mwh, final_mwh, final_mwh
    FROM ends
    JOIN core.storage USING (storage)
    WHERE final_mwh IS NOT NULL
    UNION ALL
    SELECT storage, time, 'the level in MWh', level_mwh, 0, energy_mwh FROM hours
    UNION ALL
    SELECT
        storage,
        time,
        'the level in MWh, given the hour before,',
        level_mwh,
        coalesce(previous_mwh, 0) * kept_share + gain_mwh,
        coalesce(previous_mwh, energy_mwh) * kept_share + gain_mwh
    FROM hours
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
