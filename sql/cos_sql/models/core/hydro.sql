-- Each hydro plant. Only one with a reservoir has a final level.
SELECT
    * EXCLUDE (source_file, source_row) REPLACE (
        coalesce(ramp_mw_per_h, 'inf'::DOUBLE) AS ramp_mw_per_h,
        if(reservoir_mwh IS NULL, NULL, coalesce(final_mwh, initial_mwh)) AS final_mwh
    )
FROM raw.hydro
