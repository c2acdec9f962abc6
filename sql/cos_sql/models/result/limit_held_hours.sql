-- The running units that an operating limit holds on or up, in hours with curtailment: without that unit's part, an
-- hourly limit would be missed. Of several limits, the dearest holds it.
WITH curtailing AS (SELECT DISTINCT time FROM public.zone_hourly WHERE curtailed_wind_mw + curtailed_solar_mw > 0)

SELECT
    parts.time,
    units.unit_id,
    parts.name,
    parts.quantity IN ('power', 'footroom') AND (hours.price > 0 OR NOT outside(hours.value, hours.bound, hours.bound))
        AS holds_output
FROM result.limit_parts AS parts
JOIN curtailing ON curtailing.time = parts.time
JOIN core.units ON units.unit = parts.item
JOIN public.limit_hourly AS hours ON hours.name = parts.name AND hours.time = parts.time
JOIN core.limits ON limits.name = parts.name
WHERE parts.source = 'units' AND parts.push < 0 AND parts.amount > 1e-6 AND if(
    hours.period = 'hour',
    exceeds(-parts.push * parts.amount, (hours.bound - hours.value) * if(hours.sense = 'at_most', 1, -1)),
    hours.price > 0
)
QUALIFY row_number() OVER (
    PARTITION BY parts.time, units.unit_id ORDER BY holds_output DESC, hours.price * limits.per_mw DESC, parts.name
) = 1
