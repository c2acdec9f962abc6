-- Each farm: sites of one zone and technology that have the same bus, notice and place in the limits.
SELECT
    grouped.farm,
    sites.zone,
    sites.technology,
    sites.bus,
    grouped.takes_orders,
    exact_sum(sites.capacity_mw) AS stated_mw
FROM core.site_farms AS grouped
JOIN raw.sites ON sites.site = grouped.site
GROUP BY ALL
