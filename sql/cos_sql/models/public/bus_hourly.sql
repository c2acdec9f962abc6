-- Each bus in each hour.
WITH placed AS (
    SELECT time, zone, exact_sum(bus_unserved_mw) AS placed_mw
    FROM result.bus_hours
    JOIN core.buses USING (bus)
    GROUP BY time, zone
)

SELECT
    time, -- The beginning of the hour, in the case's standard time.
    bus, -- The bus.
    zone, -- Its zone.
    bus_price AS price, -- The cost of one more MWh of load there, with the commitment fixed.
    curtailed_mw, -- Wind and solar power not used, MW.
    load_mw, -- Its load, MW.
    injection_mw, -- What it sends into its branches, MW.
    bus_unserved_mw + spread_share * round(unserved_mw - placed_mw, 5) AS unserved_mw, -- Load that could not be served, MW.
    bus_price_penalty AS price_penalty -- The part of price that is penalties.
FROM result.bus_hours
JOIN result.bus_injections USING (bus, time)
JOIN core.buses USING (bus, zone)
JOIN placed USING (zone, time)
JOIN (SELECT time, zone, unserved_mw FROM result.zone_hours) USING (zone, time)
ORDER BY time, bus
