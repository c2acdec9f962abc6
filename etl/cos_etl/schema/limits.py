"""Limits on size. They are far above real use, and input past them is refused before the work starts."""

SETTINGS_BYTES = 5_000_000
FILE_BYTES = 500_000_000  # for a workbook, once unpacked
FILE_CELLS = 100_000_000
FILE_COLUMNS = 20_000
TABLE_ROWS = 500_000
UNITS = 50_000
YEARS = 50
UNIT_HOURS = 1_000_000_000
SERIES_VALUES = 200_000_000
