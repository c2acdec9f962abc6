-- The case's published statistics beside the results, for periods that were wholly simulated. Only rows whose role
-- is test are evidence. Utilisation is output over the period's mean capacity in service, and a share is of what was available.
WITH totals AS (
    SELECT
        statistics.zone,
        statistics.period,
        statistics.quantity,
        statistics.published,
        statistics.role,
        statistics.source,
        date_diff('hour', period_start(statistics.period), period_end(statistics.period)) AS period_h,
        sum(months.hours) / count(DISTINCT months.zone) AS simulated_h,
        sum(
            CASE statistics.quantity
                WHEN 'load_mwh' THEN months.load_mwh
                WHEN 'wind_available_mwh' THEN months.wind_available_mwh
                WHEN 'solar_available_mwh' THEN months.solar_available_mwh
                WHEN 'wind_mwh' THEN months.wind_mwh
                WHEN 'solar_mwh' THEN months.solar_mwh
                WHEN 'hydro_mwh' THEN months.hydro_mwh
                WHEN 'thermal_mwh' THEN months.thermal_mwh
                WHEN 'curtailed_wind_mwh' THEN months.curtailed_wind_mwh
                WHEN 'curtailed_solar_mwh' THEN months.curtailed_solar_mwh
                WHEN 'curtailed_mwh' THEN months.curtailed_wind_mwh + months.curtailed_solar_mwh
                WHEN 'curtailed_wind_share' THEN months.curtailed_wind_mwh
                WHEN 'curtailed_solar_share' THEN months.curtailed_solar_mwh
                WHEN 'thermal_utilisation_h' THEN months.thermal_mwh
                WHEN 'hydro_utilisation_h' THEN months.hydro_mwh
                WHEN 'heat_mwh' THEN months.heat_mwh
                WHEN 'co2_t' THEN months.co2_t
                WHEN 'total_cost' THEN months.cost
            END
            ORDER BY months.month, months.zone
        ) AS total,
        sum(
            CASE statistics.quantity
                WHEN 'curtailed_wind_share' THEN months.wind_available_mwh
                WHEN 'curtailed_solar_share' THEN months.solar_available_mwh
                WHEN 'thermal_utilisation_h' THEN months.hours * months.thermal_capacity_mw / period_h
                WHEN 'hydro_utilisation_h' THEN months.hours * months.hydro_capacity_mw / period_h
            END
            ORDER BY months.month, months.zone
        ) AS divisor
    FROM raw.statistics
    JOIN public.zone_monthly AS months
        ON statistics.zone IN ('all', months.zone, months.region)
        AND months.month >= period_start(statistics.period)
        AND months.month < period_end(statistics.period)
    GROUP BY
        statistics.zone, statistics.period, statistics.quantity, statistics.published, statistics.role,
        statistics.source
)

SELECT
    totals.zone, -- A zone, a region, or all.
    totals.period, -- A year, half, quarter or month: 2015, 2015H1, 2015Q3 or 2015-03.
    totals.quantity, -- What is compared. Its name ends in its unit.
    totals.published, -- The published figure.
    share_of(totals.total, coalesce(totals.divisor, 1)) AS simulated, -- The simulated figure.
    share_of(simulated - totals.published, abs(totals.published)) AS relative_error, -- 0.1 is 10% too high.
    totals.role, -- input: the case was built from it. fitted: calibration saw it. test: neither.
    totals.source, -- Where it was published.
    weather.weather_source -- Where the weather came from, and whether it was generated.
FROM totals
CROSS JOIN core.weather_summary AS weather
WHERE totals.simulated_h = totals.period_h
ORDER BY totals.quantity, totals.zone, totals.period
