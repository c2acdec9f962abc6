-- Each fuel. One whose price changes has a `price_row` in `core.fuel_hours`, and no price here.
WITH fuels AS (
    SELECT
        fuel,
        max(mwh_per_t) AS mwh_per_t,
        bool_or(has_energy) AS has_energy,
        max(co2_t_per_t) AS co2_t_per_t,
        count(month) + count(price_series) > 0 AS changes,
        max(price_per_t) AS price
    FROM core.fuel_rows
    GROUP BY fuel
)

SELECT
    fuel,
    mwh_per_t,
    if(has_energy, mwh_per_t, NULL) AS known_mwh_per_t,
    co2_t_per_t,
    if(changes, 0, price) AS price_per_t,
    if(changes, row_number() OVER (PARTITION BY changes ORDER BY fuel) - 1, NULL) AS price_row
FROM fuels
