"""The report's map and `cosf cuts`, on a published nodal run."""

import numpy as np
import polars as pl
import pytest

from cos_report.charts.layout import place_buses
from cos_report.results import Results
from cos_report.sections import network
from cos_sql.store.reader import open_results
from cos_studies.pipeline.request import Request
from cos_studies.published.scenarios import live_records
from tests.support.cases import small_case
from tests.support.simulate import series
from tests.support.small_grid import cosf, publish_directly


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """The wind reaches the town over 100 MW of line, and the village draws 10 MW over a line for 8."""
    folder = tmp_path_factory.mktemp("nodal")
    small_case(
        folder / "case",
        zones="zone,flat_load_mw\nA,200",
        buses="bus,zone,load_share\nhill,A,0\npass,A,0\ntown,A,0.95\nvillage,A,0.05",
        branches='branch,from_bus,to_bus,reactance,rating_mw\nup,hill,pass,1,\n"down, old",pass,town,1,100\n'
        "spur,town,village,1,8",
        units="unit,zone,bus,max_mw,cost_per_mwh\ngas,A,town,200,90",
        sites="site,zone,bus,technology,capacity_mw,profile_series\nw,A,hill,wind,150,wind",
        series=series(24, wind=1.0),
    )
    publish_directly(Request(str(folder / "case")), folder / "out")
    return folder / "out"


def test_the_section_maps_and_lists_congestion_and_overloads(out):
    with open_results(out) as database:
        *_, chart, congested, overloads = network.section(Results(database, live_records(database)["base"])).blocks
    traces = {view: {trace.name: trace for trace in chart.draw(view).data} for view in chart.choices}
    assert list(traces["Loading"])[:3] == ["Peak under 50%", "Congested", "Overloaded"]
    assert traces["Price"]["Price"].marker.color[:3].tolist() == [0, 0, 90]
    assert traces["Curtailment"]["Curtailed, up to 1.20 GWh"].x == traces["Price"]["Price"].x[:1]
    assert congested.rows[1] == ("down, old", "pass", "town", "2,160", "0", "24", "100", "100%")
    assert overloads.rows == [("spur", "2015-01-01 00:00", "24", "2.00", "48.0 MWh")]


def test_cuts_prints_only_what_import_takes(out):
    assert cosf("cuts", "--out", out, "--zones", 3).stdout == 'spur,"down, old"\n'
    assert "more than the grid's 4 buses" in cosf("cuts", "--out", out, "--zones", 5, exit_code=2).output


def test_cuts_needs_a_nodal_run(windy):
    assert "has no branches" in cosf("cuts", "--out", windy, exit_code=2).output


def test_a_diagram_keeps_buses_apart_and_neighbours_near():
    ring = [(at, (at + 1) % 12) for at in range(12)]
    ends = np.array([*ring, (0, 12), (0, 13), (14, 15)])
    points, is_geographic = place_buses(pl.DataFrame({"lon": [None] * 17, "lat": [None] * 17}), ends)
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    assert not is_geographic
    assert apart[np.triu_indices(17, 1)].min() > 0.5
    assert apart[tuple(ends.T)].max() < 1.5


def test_a_bus_with_no_coordinates_lies_between_its_neighbours():
    buses = pl.DataFrame({"lon": [179.0, None, -179.0], "lat": [50.0, None, 52.0]})
    points, is_geographic = place_buses(buses, np.array([(0, 1), (1, 2)]))
    assert (is_geographic, points[1].tolist()) == (True, pytest.approx([180, 51], abs=0.1))
