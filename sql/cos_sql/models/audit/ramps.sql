-- Between two hours on, power changes by no more than the unit's ramps (eq. 13, 14), and any fall in its
-- availability.
WITH checks (item, time, quantity, value, low, high) AS (
    SELECT
        units.unit,
        changes.time,
        'the change in MW from the hour before',
        changes.power_mw - changes.previous_mw,
        -changes.most_fall_mw,
        units.ramp_up_mw_per_h
    FROM result.unit_changes AS changes
    JOIN core.units ON units.unit_id = changes.unit_id
    WHERE changes.is_on AND changes.was_on AND changes.previous_mw IS NOT NULL
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
