-- Each hydro plant's inflow and range of output by hour. With no reservoir, the range holds the month's mean usable
-- inflow, so the lowest output never needs more water than the month has.
WITH inflows AS (
    SELECT
        hours.time,
        hydro.plant,
        date_trunc('month', hours.time) AS month_start,
        coalesce(dated.capacity_mw, any_year.capacity_mw, hydro.capacity_mw) AS capacity_mw,
        -- NULL in a month with no energy, which core.input_problems refuses.
        coalesce(
            series.value, coalesce(dated.energy_mwh, any_year.energy_mwh) / (24 * day(last_day(hours.time)))
        ) AS inflow_mw
    FROM core.hours
    CROSS JOIN raw.hydro
    LEFT JOIN raw.series ON series.series = hydro.inflow_series AND series.time = hours.time
    LEFT JOIN raw.hydro_energy AS dated
        ON dated.plant = hydro.plant
        AND if(contains(dated.month, '-'), period_start(dated.month), NULL) = date_trunc('month', hours.time)
    LEFT JOIN raw.hydro_energy AS any_year
        ON any_year.plant = hydro.plant AND try_cast(any_year.month AS INTEGER) = month(hours.time)
),

months AS (
    -- The clip keeps a constant inflow's mean exact.
    SELECT
        plant,
        month_start,
        least(clip(avg(inflow_mw ORDER BY time), min(inflow_mw), max(inflow_mw)), min(capacity_mw)) AS mean_mw
    FROM inflows
    GROUP BY plant, month_start
)

SELECT
    inflows.time,
    inflows.plant,
    inflows.capacity_mw,
    inflows.inflow_mw,
    if(
        hydro.must_take,
        least(inflows.inflow_mw, inflows.capacity_mw),
        greatest(
            least(hydro.min_mw, if(hydro.reservoir_mwh IS NULL, months.mean_mw, inflows.capacity_mw)),
            months.mean_mw * (1 - hydro.band_share)
        )
    ) AS min_mw,
    least(
        inflows.capacity_mw,
        CASE
            WHEN hydro.must_take THEN inflows.inflow_mw
            WHEN hydro.band_share IS NOT NULL THEN greatest(
                months.mean_mw * (1 + hydro.band_share), if(hydro.reservoir_mwh IS NULL, NULL, hydro.min_mw)
            )
        END
    ) AS max_mw
FROM inflows
JOIN months ON months.plant = inflows.plant AND months.month_start = inflows.month_start
JOIN raw.hydro ON hydro.plant = inflows.plant
