import pytest

from cos_sql.store.folder import OutFolder
from cos_sql.store.working import WorkingDatabase, building
from cos_studies.errors import RunError
from cos_studies.pipeline.memory import Allowance, run_frugally


def hungry(database):
    """A list cannot spill, and this one has 40 MB."""
    with building(database, ["total"], ""):
        database.execute("CREATE TABLE total AS SELECT list_sum(list(range)) AS total FROM range(5_000_000)")


def test_work_that_runs_out_of_memory_starts_again_with_more(tmp_path, monkeypatch):
    monkeypatch.delenv("COSF_DUCKDB_MEMORY", raising=False)
    working, tries = WorkingDatabase(OutFolder(tmp_path), "base", "key"), []
    run_frugally(working, Allowance(20, 2), lambda database: tries.append(1) or hungry(database))
    assert len(tries) > 1
    with working.open() as database:
        assert database.sql("FROM total").fetchall() == [(sum(range(5_000_000)),)]


def test_a_limit_that_the_user_set_is_kept_and_named(tmp_path, monkeypatch):
    monkeypatch.setenv("COSF_DUCKDB_MEMORY", "20MB")
    with pytest.raises(RunError, match=r"more than 20MB .* COSF_DUCKDB_MEMORY"):
        run_frugally(WorkingDatabase(OutFolder(tmp_path), "base", "key"), Allowance(1000, 2), hungry)
