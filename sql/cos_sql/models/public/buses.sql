-- Each bus over all simulated hours.
SELECT
    bus, -- The bus.
    zone, -- Its zone.
    lat, -- Latitude, °N.
    lon, -- Longitude, °E.
    exact_sum(load_mw) AS load_mwh, -- Its load, MWh.
    exact_sum(curtailed_mw) AS curtailed_mwh, -- Wind and solar energy not used, MWh.
    exact_sum(price) / count(*) AS mean_price -- The mean of its hourly prices.
FROM public.bus_hourly
JOIN core.buses USING (bus, zone)
GROUP BY bus, zone, lat, lon
ORDER BY bus
