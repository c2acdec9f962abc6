-- Each tie.
SELECT * EXCLUDE (source_file, source_row), schedule_mw IS NOT NULL OR schedule_series IS NOT NULL AS is_scheduled
FROM raw.ties
