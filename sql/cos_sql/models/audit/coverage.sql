-- Every solved hour is one of the case's, and has one stored row for each item.
WITH stored (item, time) AS (
    SELECT 'units', time FROM result.unit_hours
    UNION ALL SELECT 'farms', time FROM result.farm_hours
    UNION ALL SELECT 'buses', time FROM result.bus_hours
    UNION ALL SELECT 'branches', time FROM result.branch_hours
    UNION ALL SELECT 'limits', time FROM result.limit_hours
    UNION ALL SELECT 'zones', time FROM result.zone_hours
    UNION ALL SELECT 'ties', time FROM result.tie_hours
    UNION ALL SELECT 'hydro plants', time FROM result.hydro_hours
    UNION ALL SELECT 'cities', time FROM result.city_hours
    UNION ALL SELECT 'heaters', time FROM result.heater_hours
    UNION ALL SELECT 'stores', time FROM result.storage_hours
    UNION ALL SELECT 'markets', time FROM result.market_hours
    UNION ALL SELECT 'flexible loads', time FROM result.flexible_load_hours
),

items (item, expected) AS (
    SELECT 'units', count(unit) FROM core.units
    UNION ALL SELECT 'farms', count(farm) FROM core.farms
    UNION ALL SELECT 'buses', count(bus) FROM core.buses
    UNION ALL SELECT 'branches', count(branch) FROM core.branches
    UNION ALL SELECT 'limits', count(name) FROM core.limits
    UNION ALL SELECT 'zones', count(zone) FROM raw.zones
    UNION ALL SELECT 'ties', count(tie) FROM raw.ties
    UNION ALL SELECT 'hydro plants', count(plant) FROM raw.hydro
    UNION ALL SELECT 'cities', count(city) FROM core.cities
    UNION ALL SELECT 'heaters', count(heater) FROM raw.heaters
    UNION ALL SELECT 'stores', count(storage) FROM core.storage
    UNION ALL SELECT 'markets', count(market) FROM raw.markets
    UNION ALL SELECT 'flexible loads', count(load) FROM raw.flexible_loads
),

counts AS (
    SELECT item, time, coalesce(found.row_count, 0) AS stored, coalesce(wanted.expected, 0) AS expected
    FROM (SELECT item, time, count(*) AS row_count FROM stored GROUP BY item, time) AS found
    FULL JOIN (SELECT items.item, hours.time, items.expected FROM items CROSS JOIN result.hours) AS wanted
        USING (item, time)
),

checks (item, time, quantity, value, low, high) AS (
    SELECT item, time, 'the number of stored rows', stored::DOUBLE, expected::DOUBLE, expected::DOUBLE
    FROM counts
    UNION ALL
    -- A month is solved whole or not at all, so an hour cannot hide in a gap.
    SELECT 'hours', time, 'the number of times that the hour was solved', count(solved.time), count(wanted.time),
        count(wanted.time)
    FROM result.hours AS solved
    FULL JOIN core.hours AS wanted USING (time)
    WHERE date_trunc('month', time) IN (SELECT date_trunc('month', months.time) FROM result.hours AS months)
    GROUP BY time
)

SELECT item, time, value, clip(value, low, high) AS bound, finding(quantity, value, low, high) AS message
FROM checks
WHERE outside(value, low, high)
