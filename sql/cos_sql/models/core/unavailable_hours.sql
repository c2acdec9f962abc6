-- The hours in which a unit cannot run: in an outage, out of service, or with too little availability.
WITH spells AS (
    SELECT units.unit_id, outages.start AS first_out, outages."end" AS first_back
    FROM raw.outages
    JOIN core.units ON units.unit = outages.unit
    UNION ALL
    SELECT unit_id, '-infinity'::TIMESTAMP, in_service_from FROM core.units WHERE in_service_from IS NOT NULL
    UNION ALL
    SELECT unit_id, retired_from, 'infinity'::TIMESTAMP FROM core.units WHERE retired_from IS NOT NULL
)

SELECT spells.unit_id, hours.time
FROM spells
JOIN core.hours ON hours.time >= spells.first_out AND hours.time < spells.first_back
UNION
SELECT unit_id, time FROM core.unit_limits WHERE is_out
