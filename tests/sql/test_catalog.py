import json
import re

import duckdb
import pytest

from cos_sql import outline
from cos_sql.catalog import MACROS, SCHEMAS, Model, models, models_in_order
from cos_sql.results import RESULT_TABLES
from cos_sql.side_by_side import build_side_by_side
from cos_sql.system import SYSTEM_READS
from cos_studies.pipeline.prepare import input_nodes, output_nodes


def test_every_table_is_made_once_and_before_it_is_read():
    steps = [(node.reads, node.writes) for node in input_nodes()]
    steps += [(SYSTEM_READS, RESULT_TABLES), *((node.reads, node.writes) for node in output_nodes())]
    made = set()
    for reads, writes in steps:
        assert set(reads) <= made and made.isdisjoint(writes)
        made |= set(writes)
    assert set(models()) <= made


def test_no_view_uses_a_macro():
    """They end with their connection, and a view outlives it."""
    call = re.compile(rf"\b({'|'.join(re.findall('MACRO ([a-z_]+)', MACROS))})\(")
    assert call.search(models()["result.displacing_hours"].sql)
    assert [name for name, model in models().items() if model.kind == "VIEW" and call.search(model.sql)] == []


def test_every_model_is_described():
    assert [name for name, model in models().items() if not model.description] == []


@pytest.mark.parametrize("model", models_in_order("public"), ids=lambda model: model.name)
def test_every_public_column_has_a_comment(worked_example, model):
    assert list(model.column_comments) == worked_example.table(model.name).columns


def test_each_model_reads_what_duckdbs_own_parser_finds(worked_example):
    def note_table(node):
        if node.get("type") == "BASE_TABLE" and node["schema_name"] in SCHEMAS:
            found.add(f"{node['schema_name']}.{node['table_name']}")

    for model in (each for each in models().values() if type(each) is Model):
        found = set()
        ((tree,),) = worked_example.execute("SELECT json_serialize_sql(?)", [model.sql]).fetchall()
        json.loads(tree, object_hook=note_table)
        assert set(model.reads) == found, model.name


def test_strings_comments_and_inner_selects_do_not_mislead_the_outline():
    sql = """
        -- From raw.nothing.
        WITH inner_rows AS (SELECT a, b -- Not outermost.
            FROM raw."one")
        SELECT
            inner_rows.a, -- It's a, from core.nothing.
            -- A remark on the next line.
            (SELECT max(c) FROM core.two WHERE d = '-- ) public.nothing')
                AS "the most", -- The most.
            a IS DISTINCT FROM b AS differs -- Whether they differ.
        FROM inner_rows -- Not a column.
    """
    assert outline.tables_read(sql, SCHEMAS) == ("core.two", "raw.one")
    assert outline.column_comments(sql) == {
        "a": "It's a, from core.nothing.",
        "the most": "The most.",
        "differs": "Whether they differ.",
    }


def test_models_side_by_side_wait_for_what_they_read_and_pass_on_errors():
    first = Model("result.first", "SELECT exact_sum(range) AS total FROM range(100000)")
    second = Model("public.second", "SELECT total + 1 FROM result.first")
    with duckdb.connect() as database:
        build_side_by_side(database, [second, first])
        assert database.execute("FROM public.second").fetchall() == [(4_999_950_001,)]
        with pytest.raises(duckdb.BinderException, match="missing"):
            build_side_by_side(database, [Model("result.first", "SELECT missing"), second])
