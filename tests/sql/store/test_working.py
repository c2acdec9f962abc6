import pytest

from cos_sql.store.connection import literal
from cos_sql.store.folder import OutFolder
from cos_sql.store.working import WorkingDatabase, building, built_tables, kept_notes


def built_once(tmp_path):
    working = WorkingDatabase(OutFolder(tmp_path), "base", "key")
    with working.open() as database, building(database, ["core.hours"], "january") as notes:
        (tmp_path / "hours.csv").write_text("hour\n1\n")
        database.execute(f"CREATE SCHEMA core; CREATE VIEW core.hours AS FROM {literal(tmp_path / 'hours.csv')}")
        notes.append("An edge was filled.")
    return working


def test_a_table_is_kept_for_its_own_key_and_variant(tmp_path):
    with built_once(tmp_path).open() as database:
        assert built_tables(database, "january") == {"core.hours"}
        assert built_tables(database, "february") == set()
        assert kept_notes(database) == ["An edge was filled."]
    with WorkingDatabase(OutFolder(tmp_path), "base", "other key").open() as database:
        assert built_tables(database, "january") == set()


def test_an_interrupted_rebuild_leaves_the_table_unbuilt(tmp_path):
    with built_once(tmp_path).open() as database:
        with pytest.raises(KeyboardInterrupt), building(database, ["core.hours"], "february"):
            raise KeyboardInterrupt
        assert built_tables(database, "january") == set()
        assert built_tables(database, "february") == set()


def test_a_view_of_files_that_are_gone_is_unbuilt(tmp_path):
    with built_once(tmp_path).open() as database:
        (tmp_path / "hours.csv").unlink()
        assert built_tables(database, "january") == set()


def test_a_damaged_database_is_replaced(tmp_path):
    working = built_once(tmp_path)
    working.path.write_bytes(b"x" * 100)
    with working.open() as database:
        assert built_tables(database, "january") == set()


@pytest.mark.parametrize(("small_bytes", "is_kept"), [(10**9, True), (1, False)])
def test_only_a_small_database_stays_open_and_never_after_a_failure(tmp_path, monkeypatch, small_bytes, is_kept):
    monkeypatch.setattr("cos_sql.store.working._SMALL_BYTES", small_bytes)
    working = WorkingDatabase(OutFolder(tmp_path), "base", "key", stays_open=True)
    with working.open() as first, working.open() as inner:
        assert inner is first
    with pytest.raises(KeyboardInterrupt), working.open() as second, building(second, ["core.hours"], ""):
        assert (second is first) == is_kept
        raise KeyboardInterrupt
    with working.open() as third:
        assert third is not second and built_tables(third, "") == set()
    working.close()


def test_every_scenario_name_gets_its_own_folder_inside_work(tmp_path):
    folder = OutFolder(tmp_path)
    names = ["base", "Base", "../..", "风电", "光伏", "a/b", "x" * 500]
    folders = {folder.work_folder(name) for name in names}
    assert len({path.name.lower() for path in folders}) == len(names)
    assert {path.resolve().parent for path in folders} == {folder.work.resolve()}
