-- What each store does in each hour, and the upward reserve that it could give.
SELECT
    hours.time,
    hours.storage,
    storage.zone,
    storage.bus,
    hours.charge_mw,
    hours.discharge_mw,
    least(
        least(storage.discharge_mw, limits.available_mw) - hours.discharge_mw + hours.charge_mw,
        hours.level_mwh * storage.discharge_efficiency
    ) AS up_mw
FROM result.storage_hours AS hours
JOIN core.storage ON storage.storage = hours.storage
JOIN core.storage_hours AS limits ON limits.storage = hours.storage AND limits.time = hours.time
