"""An output folder that the first release wrote, made here by that release's own code."""

import subprocess
from pathlib import Path

import pytest

from benchmarks.earlier import RELEASE, earlier_cosf
from cosf import open_results
from tests.support.small_grid import cosf, query, settled


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=Path(__file__).parent, check=False).returncode:
        pytest.skip("needs the repository's history")
    folder = tmp_path_factory.mktemp("first")
    with earlier_cosf() as release:
        subprocess.run([*release, "init", "case"], cwd=folder, check=True, capture_output=True)
        settled(folder / "case")
        words = ["run", "case", "--out", "out", "--scenario", "heat-storage", "--set", "time.end=2015-01-06"]
        subprocess.run([*release, *words], cwd=folder, check=True, capture_output=True)
    return folder


def test_it_opens_whole_and_stays_so_beside_new_results(folder):
    out = folder / "out"
    results = open_results(out)
    before = {view: results.view(view) for view in results.views if view != "provenance"}
    assert len(before["storage_hourly"]) == 24
    assert results.caveats == []
    assert "Ties" in results.report().read_text(encoding="utf-8")

    cosf("run", folder / "case", "--out", out, "--set", "time.end=2015-01-06")
    assert query(out, "SELECT scenario, status FROM provenance ORDER BY 1") == [
        ("base", "current"),
        ("heat-storage", "other code"),
    ]
    for view, rows in before.items():
        assert results.view(view).select(rows.columns).equals(rows), view
    assert "Ties" in results.report().read_text(encoding="utf-8")
    assert len(open_results(out).compare().table) == 2

    (folder / "case" / "hydro.csv").write_text(
        "plant,zone,capacity_mw,min_mw,ramp_mw_per_h\nSouth dam,South,300,40,9\n"
    )
    assert "Inputs have changed since these were made: base, heat-storage" in " ".join(results.caveats)
