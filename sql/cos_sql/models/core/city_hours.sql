-- Each city's heat load: its series, or eq. 7. That is full load below the threshold, falling in a straight line to
-- the base load at the indoor temperature, and the base load outside the heating season; all times the daily shape.
WITH conditions AS (
    SELECT
        temperatures.time,
        cities.city,
        cities.heat_series,
        cities.base_heat_mw,
        cities.heat_capacity_mw - cities.base_heat_mw AS space_heat_mw,
        response.daily_factor,
        temperatures.temperature_c,
        response.chill_k,
        cities.indoor_temperature_c - thresholds.full_load_temperature_c AS full_load_chill_k,
        strftime(temperatures.time, '%m-%d') AS day,
        CASE
            WHEN cities.season_start <= cities.season_end THEN day BETWEEN cities.season_start AND cities.season_end
            ELSE day >= cities.season_start OR day <= cities.season_end
        END AS is_in_season
    FROM core.city_temperature AS temperatures
    JOIN core.hours AS hours ON hours.time = temperatures.time
    JOIN raw.cities AS cities ON cities.city = temperatures.city
    JOIN core.heat_response AS response ON response.city = cities.city AND response.time = hours.time
    LEFT JOIN core.heat_thresholds AS thresholds ON thresholds.city = cities.city
),

loads AS (
    SELECT
        conditions.time,
        conditions.city,
        conditions.temperature_c,
        CASE
            WHEN NOT conditions.is_in_season OR conditions.chill_k <= 0 OR conditions.full_load_chill_k IS NULL THEN 0
            WHEN conditions.chill_k >= conditions.full_load_chill_k THEN conditions.space_heat_mw
            ELSE conditions.space_heat_mw * conditions.chill_k / conditions.full_load_chill_k
        END AS weather_mw,
        if(conditions.heat_series IS NULL, (conditions.base_heat_mw + weather_mw) * conditions.daily_factor, series.value)
            AS heat_load_mw
    FROM conditions
    LEFT JOIN raw.series AS series ON series.series = conditions.heat_series AND series.time = conditions.time
)

SELECT loads.time, loads.city, loads.temperature_c, round(loads.heat_load_mw * settings.scale_heat, 6) AS heat_load_mw
FROM loads
CROSS JOIN raw.settings AS settings
ORDER BY loads.city, loads.time
