"""What PVGIS's files need beyond other tables: JSON, which pvlib reads, and light that is given on a plane."""

import io
import re
from dataclasses import replace
from pathlib import Path

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.settings import FileForm
from cos_etl.tables.cells import Cells, read_bytes
from cos_etl.tables.numbers import parse_numbers
from cos_etl.tables.preamble import Preamble
from cos_etl.weather.quantities import PVGIS_GHI

# The light on the plane, whole or in its parts.
ON_PLANE = (("G(i)",), ("Gb(i)", "Gd(i)", "Gr(i)"))


def read_json(file: Path) -> Cells | None:
    """The table that the same download gives as CSV. None if the file is not PVGIS's."""
    data = read_bytes(file, limits.FILE_BYTES)
    if b'"meteo_data"' not in data:
        return None
    from pvlib import iotools  # slow to import

    read = iotools.read_pvgis_tmy if b'"tmy_hourly"' in data else iotools.read_pvgis_hourly
    try:
        table, facts = read(io.BytesIO(data), pvgis_format="json", map_variables=False)
        columns = {"time(UTC)": list(table.index.strftime("%Y-%m-%d %H:%M"))}
        frame = pl.DataFrame(columns | {name: list(map(str, table[name])) for name in table})
        slope = facts["inputs"].get("mounting_system", {}).get("fixed", {}).get("slope", {}).get("value")
        above = Preamble.of(facts["inputs"]["location"] | {"Slope": slope})
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(Problem("is not a readable PVGIS file of hours; use it whole", file)) from error
    rows = pl.int_range(1, frame.height + 1, eager=True)
    return Cells(file, tuple(frame.columns), rows, frame, FileForm(decimal="."), preamble=above)


def with_level_irradiance(cells: Cells) -> Cells:
    """PVGIS's hourly series give the light on the plane that was asked for, which serves only if that is level."""
    names = next((names for names in ON_PLANE if set(names) <= set(cells.header)), None)
    if names is None or PVGIS_GHI in cells.header:
        return cells
    if not re.search(r"^Slope:\s*0(\.0*)?( |$)", cells.preamble.text, re.M):
        return cells.noting("its irradiance is on a tilted plane, and is not used; ask PVGIS for a slope of 0.")
    problems: list[Problem] = []
    first, *others = (parse_numbers(cells, cells.header.index(name), problems) for name in names)
    if problems:
        raise InputError(problems)
    total = sum(others, first).cast(pl.String).alias(cells.frame.columns[cells.header.index(names[0])])
    header = tuple(PVGIS_GHI if name == names[0] else "" if name in names else name for name in cells.header)
    return replace(cells, header=header, frame=cells.frame.with_columns(total))
