"""Dagster's private modules may change in any release, so one file holds all that cosf takes from them."""

import re
from pathlib import Path

import cos_dagster
from cos_dagster.instance import open_instance
from cos_sql.store.folder import OutFolder


def test_one_file_alone_names_a_private_module():
    """By text, so that a name in a setting counts too. The import rules keep Dagster out of the other packages."""
    private = re.compile(r"\b(dagster|dg)\._|\bdagster_(shared|graphql|webserver)\b|from dagster import .*\b_")
    files = Path(cos_dagster.__file__).parent.rglob("*.py")
    assert [file.name for file in files if private.search(file.read_text(encoding="utf-8"))] == ["private_api.py"]


def test_a_run_in_this_process_captures_no_output(tmp_path):
    with open_instance(OutFolder(tmp_path)) as instance, instance.compute_log_manager.capture_logs(["run"]):
        assert not list(tmp_path.rglob("*.out"))
    assert "_core" not in (tmp_path / "dagster" / "dagster.yaml").read_text(encoding="utf-8")
