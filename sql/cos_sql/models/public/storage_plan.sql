-- The coarse plan that steered water and stores, by hour. hydro_hourly and storage_hourly have what they then did.
SELECT
    time, -- The beginning of the hour, in the case's standard time.
    kind, -- hydro or storage.
    item, -- The plant or store.
    level_mwh, -- The level planned for the hour's end, MWh. With no reservoir: the month's inflow so far, less its use.
    value_per_mwh, -- What one more MWh in it would save later.
    penalty_per_mwh, -- The part of that which is penalties.
    is_firm -- Whether the next month starts from this level.
FROM result.plan_hours
ORDER BY time, kind, item
