-- The hours in which a unit could not be lower: it fell into the hour, or rises out of it, at its full ramp.
SELECT DISTINCT
    changes.unit_id,
    if(changes.power_mw < changes.previous_mw, changes.time, changes.time - INTERVAL 1 HOUR) AS time
FROM result.unit_changes AS changes
JOIN core.units ON units.unit_id = changes.unit_id
WHERE changes.is_on AND changes.was_on AND (
    NOT exceeds(changes.most_fall_mw, changes.previous_mw - changes.power_mw)
    OR NOT exceeds(units.ramp_up_mw_per_h, changes.power_mw - changes.previous_mw)
)
