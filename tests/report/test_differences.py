"""What the report says that a scenario changes."""

import json

from cos_report.differences import differences
from cos_sql.store.provenance import Provenance


def record(folder, units="same", weather="same"):
    settings = {"tables": {"units": {"file": str(folder / "units.csv")}}, "weather": {"files": [str(folder / "merra")]}}
    files = {str(folder / "units.csv"): units, str(folder / "merra" / "day.nc"): weather}
    return Provenance("any", settings=json.dumps(settings), input_files=files)


def test_a_case_that_was_only_moved_has_not_changed(tmp_path):
    assert differences(record(tmp_path / "new"), record(tmp_path / "old")) == []


def test_other_files_and_folders_go_by_their_names_alone(tmp_path):
    assert differences(record(tmp_path / "new", units="other", weather="other"), record(tmp_path / "old")) == [
        "tables.units.file: units.csv → another units.csv",
        "weather.files: [merra] → another [merra]",
    ]
