-- The range of each tie's flow by hour: the band about its schedule, clipped into the line's limits (eq. 23).
WITH limits AS (
    SELECT
        hours.time,
        ties.tie,
        least(ties.forward_mw, forward_limit.value) AS forward_mw,
        least(coalesce(ties.backward_mw, ties.forward_mw), backward_limit.value) AS backward_mw,
        ties.is_scheduled,
        coalesce(ties.schedule_mw, 0) + coalesce(schedule.value, 0) AS wanted_mw,
        if(is_scheduled, ties.band_mw, 'inf'::DOUBLE) AS band_mw
    FROM core.hours
    CROSS JOIN core.ties
    LEFT JOIN raw.series AS forward_limit
        ON forward_limit.series = ties.forward_series AND forward_limit.time = hours.time
    LEFT JOIN raw.series AS backward_limit
        ON backward_limit.series = ties.backward_series AND backward_limit.time = hours.time
    LEFT JOIN raw.series AS schedule ON schedule.series = ties.schedule_series AND schedule.time = hours.time
)

SELECT
    time,
    tie,
    forward_mw,
    backward_mw,
    is_scheduled,
    clip(wanted_mw, 0 - backward_mw, forward_mw) AS schedule_mw,
    clip(wanted_mw - band_mw, 0 - backward_mw, forward_mw) AS min_mw,
    clip(wanted_mw + band_mw, 0 - backward_mw, forward_mw) AS max_mw
FROM limits
