"""Exports a view or a query in the format that the file's name asks for."""

from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from duckdb import DuckDBPyConnection

from cos_etl.errors import InputError
from cos_report.export.rows import Rows
from cos_report.numbers import utc_offset
from cos_solver.files import replacing
from cos_sql.store.provenance import read_provenance
from cos_sql.store.reader import open_results
from cos_studies.published.caveats import caveats
from cos_studies.published.queries import query_errors, select, view_names
from cos_studies.published.scenarios import live_records

# Imported by name, as each brings a large library with it.
_WRITERS = {".csv": "to_csv", ".parquet": "to_parquet", ".xlsx": "to_xlsx", ".nc": "to_netcdf"}
# A query's column has the meaning that its name has in the views, if it has only one.
_MEANINGS = """
    SELECT column_name, any_value(comment) FROM duckdb_columns()
    WHERE database_name = 'results' AND schema_name = 'main' AND $title IN (table_name, 'query')
    GROUP BY column_name HAVING count(DISTINCT comment) = 1
"""


def export_file(out: Path, source: str, file: Path, scenarios: Sequence[str], note: Callable[[str], None]) -> int:
    """Gives the number of rows. A file that is there is replaced only once the new one is whole."""
    if file.suffix.lower() not in _WRITERS:
        raise InputError(f"{file}: the name must end in one of {', '.join(_WRITERS)}")
    writer = import_module(f"{__package__}.{_WRITERS[file.suffix.lower()]}")
    with open_results(out) as database, query_errors():
        inputs = {Path(path) for record in read_provenance(database) for path in record.input_files}
        if file.exists() and any(path.exists() and file.samefile(path) for path in inputs):
            raise InputError(f"{file} is an input of the case, and is left as it is. Export to another name.")
        warnings = caveats(database, out)
        rows = _rows(database, source, scenarios, warnings, note)
        for warning in warnings:
            note(warning)
        with replacing(file) as partial:
            return writer.write(rows, partial)


def _rows(
    database: DuckDBPyConnection,
    source: str,
    scenarios: Sequence[str],
    warnings: list[str],
    note: Callable[[str], None],
) -> Rows:
    # Selecting again gives columns that share a name distinct ones.
    relation = select(database, source, scenarios).select("*")
    title = source.strip().lower() if source.strip().lower() in view_names(database) else "query"
    records = live_records(database, command=None)
    weather = {name: record.weather_source for name, record in records.items() if name in (scenarios or records)}
    about = {"source": f"cosf {version('cosf')}", "rows": source, "weather_source": _by_scenario(weather)}
    if "summary" in view_names(database):
        facts = database.sql("SELECT scenario, utc_offset_min, currency FROM summary").fetchall()
        about["time_zone"] = _by_scenario({name: utc_offset(minutes) for name, minutes, _ in facts if name in weather})
        about["currency"] = _by_scenario({name: currency for name, _, currency in facts if name in weather})
    if warnings:
        about["warnings"] = " ".join(warnings)
    known = dict(database.execute(_MEANINGS, {"title": title}).fetchall())
    meanings = {column: known[column] for column in relation.columns if column in known}
    generated = [name for name in weather if records[name].weather_is_generated]
    return Rows(relation, title, about, meanings, generated, note)


def _by_scenario(values: dict[str, str]) -> str:
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    return "; ".join(f"{name}: {value}" for name, value in values.items())
