import pytest

from cos_sql.catalog import models, models_in_order
from cos_sql.lineage import column_lineage
from cos_sql.results import RESULT_TABLES
from cos_sql.system import SYSTEM_READS
from cos_studies.pipeline.prepare import input_nodes, output_nodes

# Labels that are written in the SQL, and counts of rows.
COLUMNS_WITHOUT_SOURCE = {
    *("core.input_problems.source_column", "audit.coverage.item", "public.audit_findings.family"),
    *("public.curtailment_causes.cause", "public.fuel_use.burnt_by", "public.shortfalls.constraint_name"),
    *("public.summary.audit_violations", "public.units.starts", "public.zone_monthly.hours"),
    "core.zone_islands.zone_count",
}


def test_every_table_is_made_once_and_before_it_is_read():
    steps = [(node.reads, node.writes) for node in input_nodes()]
    steps += [(SYSTEM_READS, RESULT_TABLES), *((node.reads, node.writes) for node in output_nodes())]
    made = set()
    for reads, writes in steps:
        assert set(reads) <= made and made.isdisjoint(writes)
        made |= set(writes)
    assert set(models()) <= made


def test_every_model_is_described():
    assert [name for name, model in models().items() if not model.description] == []


@pytest.mark.parametrize("model", models_in_order("public"), ids=lambda model: model.name)
def test_every_public_column_has_its_comment_in_the_database(worked_example, model):
    query = "SELECT column_name, comment FROM duckdb_columns() WHERE schema_name || '.' || table_name = ?"
    assert dict(worked_example.execute(query, [model.name]).fetchall()) == model.column_comments


def test_lineage_follows_a_column_through_joins_and_macros(worked_example):
    assert column_lineage(models()["core.tie_hours"], worked_example)["forward_mw"] == [
        ("raw.series", "value"),
        ("raw.ties", "forward_mw"),
    ]
    assert column_lineage(models()["public.summary"], worked_example)["total_cost"] == [("public.zone_hourly", "cost")]


def test_every_column_has_a_lineage_that_names_real_columns(worked_example):
    query = "SELECT schema_name || '.' || table_name, column_name FROM duckdb_columns()"
    existing = set(worked_example.execute(query).fetchall())
    without_source = set()
    for name, model in models().items():
        for column, sources in column_lineage(model, worked_example).items():
            assert {(name, column), *sources} <= existing
            without_source |= set() if sources else {f"{name}.{column}"}
    assert without_source == COLUMNS_WITHOUT_SOURCE
