"""The asset graph, and the names that programs may use."""

import dagster as dg
import pytest

from cos_dagster import graph
from cos_dagster.definitions import build_definitions
from cos_dagster.resources import Deployment
from cos_sql.results import RESULT_TABLES
from cos_studies.pipeline.prepare import input_nodes, output_nodes


@pytest.fixture
def definitions(tmp_path):
    return build_definitions(Deployment("nwcg-2015", tmp_path))


def test_every_table_is_in_one_asset_and_no_input_reads_downstream(definitions):
    assets = definitions.resolve_asset_graph()
    held = [(table, stage.key) for stage in (*graph.INPUT_STAGES, *graph.OUTPUT_STAGES) for table in stage.tables]
    nodes = (*input_nodes(), *output_nodes())
    made = [*RESULT_TABLES, *(table for node in nodes for table in node.writes)]
    assert sorted(table for table, _ in held) == sorted(made)
    asset_of = dict(held)
    upstream = {key: dg.AssetSelection.assets(key).upstream().resolve(assets) for key in set(asset_of.values())}
    assert upstream.keys() == {stage.key for stage in (*graph.INPUT_STAGES, *graph.OUTPUT_STAGES)}
    for node in input_nodes():
        assert {asset_of[table] for table in node.reads} <= upstream[asset_of[node.writes[0]]], node.writes


def test_a_backfill_reaches_no_result_before_the_solve(definitions):
    assets = definitions.resolve_asset_graph()
    after_the_solve = dg.AssetSelection.assets(graph.SEAMS_KEY).downstream().resolve(assets)
    assert dg.AssetSelection.groups("results", "publish").resolve(assets) < after_the_solve


def test_the_released_names_remain(definitions):
    repository, assets = definitions.get_repository_def(), definitions.resolve_asset_graph()
    assert {"prepare_inputs", "solve_months", "publish_results", "refresh", "plan", "fetch"} < set(repository.job_names)
    assert {sensor.name for sensor in repository.sensor_defs} >= {"inputs_changed", "months_solved"}
    assert repository.has_schedule_def("monthly_fetch")
    assert {key.name for key in assets.asset_check_keys} >= {"audit", "near_statistics", "no_shortfall"}
    keys = {key.to_user_string() for key in assets.get_all_asset_keys()}
    assert keys >= {"solve/months", "solve/seams", "results", "report"}
