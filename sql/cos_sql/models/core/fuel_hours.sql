-- The hourly price of each fuel whose price changes. NULL in a month that no row prices.
WITH months AS (SELECT DISTINCT date_trunc('month', time) AS start FROM core.hours),

chosen AS (
    SELECT fuels.fuel, fuels.price_row, months.start, priced.price_per_t, priced.price_factor, priced.price_series
    FROM core.fuels
    CROSS JOIN months
    LEFT JOIN core.fuel_rows AS priced
        ON priced.fuel = fuels.fuel
        AND coalesce(priced.month, '') IN (strftime(months.start, '%Y-%m'), month(months.start)::VARCHAR, '')
    WHERE fuels.price_row IS NOT NULL
    QUALIFY row_number() OVER (PARTITION BY fuels.fuel, months.start ORDER BY length(priced.month) DESC NULLS LAST) = 1
)

SELECT
    hours.time,
    chosen.fuel,
    chosen.price_row,
    chosen.price_per_t + chosen.price_factor * coalesce(series.value, 0) AS price_per_t
FROM core.hours
JOIN chosen ON chosen.start = date_trunc('month', hours.time)
LEFT JOIN raw.series ON series.series = chosen.price_series AND series.time = hours.time
