"""EPW and TMY3 files, read by pvlib and given the form of any other table of weather."""

import io
from pathlib import Path

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.settings import FileForm
from cos_etl.tables.cells import Cells, read_bytes
from cos_etl.tables.decode import decode
from cos_etl.tables.preamble import Preamble
from cos_etl.weather import quantities as q

# pvlib's names. Both formats measure wind at 10 m.
QUANTITIES = {"temp_air": q.TEMPERATURE, "ghi": q.IRRADIANCE, "wind_speed": q.wind_at(10), "pressure": q.PRESSURE}
FIRST_ROW = {"EPW": 9, "TMY3": 3}
# PVGIS's EPW files have the rows of its CSV files, in UTC, whatever zone their first line states.
PVGIS_MARK = "COMMENTS 2,Irradiance Time Offset"


def design_format(file: Path) -> str | None:
    with file.open("rb") as stream:
        first, second = stream.readline(1000), stream.readline(1000)
    if file.suffix.lower() == ".epw" or (b"LOCATION," in first[:12] and second.startswith(b"DESIGN CONDITIONS")):
        return "EPW"
    return "TMY3" if second.startswith(b"Date (MM/DD/YYYY),Time (HH:MM)") else None


def read_design_year(file: Path, form: str) -> Cells:
    """Rows keep their year only if they all have the same. Hour 1 ends at 01:00, in the file's standard time."""
    import pandas as pd  # both are slow to import
    from pvlib import iotools

    text = io.StringIO(decode(read_bytes(file, limits.FILE_BYTES), file)[0], newline=None)
    try:
        if form == "EPW":
            data, facts = iotools.read_epw(text)
            data = data.rename(columns={"atmospheric_pressure": "pressure"})
        else:
            data, facts = iotools.read_tmy3(text, map_variables=True)
            # Midnight is 24:00 to NREL, and 00:00 of the next day to others.
            hours = pd.to_timedelta(data["Time (HH:MM)"].str.partition(":")[0].astype(int) - 1, "h")
            start = (pd.to_datetime(data["Date (MM/DD/YYYY)"], format="%m/%d/%Y") + hours).dt
            data = data.assign(year=start.year, month=start.month, day=start.day, hour=start.hour + 1)
        names = [*["year"] * (data["year"].nunique() == 1), "month", "day", "hour"]
        names += ["minute"] * bool(form == "EPW" and data["minute"].nunique() > 1 and data.index.has_duplicates)
        columns = {name: name for name in names} | QUANTITIES
        frame = pl.DataFrame({own: list(map(str, data[name])) for name, own in columns.items()})
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        cause = (
            f"is not a readable {form} file; use it whole, and as downloaded, since a spreadsheet changes its layout"
        )
        raise InputError(Problem(cause, file)) from error
    zone = 0 if PVGIS_MARK in text.getvalue()[:5000] else facts["TZ"]
    above = Preamble.of({"latitude": facts["latitude"], "longitude": facts["longitude"], "time zone": zone})
    rows = pl.int_range(FIRST_ROW[form], FIRST_ROW[form] + frame.height, eager=True)
    return Cells(file, tuple(frame.columns), rows, frame, FileForm(decimal="."), preamble=above)
