-- Each bus in each hour.
SELECT
    time, -- The beginning of the hour, in the case's standard time.
    bus, -- The bus.
    zone, -- Its zone.
    bus_price AS price, -- The cost of one more MWh of load there, with the commitment fixed.
    curtailed_mw, -- Wind and solar power not used, MW.
    load_mw, -- Its load, MW.
    injection_mw, -- What it sends into its branches, MW.
    bus_unserved_mw AS unserved_mw, -- Load that could not be served, MW.
    bus_price_penalty AS price_penalty -- The part of price that is penalties.
FROM result.bus_hours
JOIN result.bus_injections USING (bus, time)
ORDER BY time, bus
