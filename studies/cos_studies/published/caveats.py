"""What must be said wherever published results are shown."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from cos_etl.case.locate import BLANK_FOLDER
from cos_etl.errors import InputError
from cos_sql.store.folder import OutFolder
from cos_sql.store.provenance import Provenance, read_provenance
from cos_studies.pipeline.inputs import StillWritingError, reads_the_same
from cos_studies.pipeline.request import Request


def caveats(database: DuckDBPyConnection, out: Path) -> list[str]:
    """`database` is from `open_results`."""
    records = [record for record in read_provenance(database) if record.status != "stale"]
    groups = {
        "Generated weather, not observations, was used for {}.": [
            record for record in records if record.weather_is_generated
        ],
        "A generated day-ahead forecast, not a recorded one, was used for {}.": [
            record for record in records if record.forecast_is_generated
        ],
        "Inputs have changed since these were made: {}. `cosf run` brings them up to date.": [
            record for record in records if _has_changed(record, OutFolder(out))
        ],
    }
    return [
        text.format(", ".join(dict.fromkeys(record.scenario for record in group)))
        for text, group in groups.items()
        if group
    ]


def _has_changed(record: Provenance, folder: OutFolder) -> bool:
    try:
        return not reads_the_same(record.inputs_sha256, Request.of(record), folder, quiet_s=0)
    except (InputError, StillWritingError):
        # Results that were copied to a machine without their case are not thereby out of date.
        files = map(Path, record.input_files)
        return any(file.exists() and file.parent != BLANK_FOLDER for file in files)
