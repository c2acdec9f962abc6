from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from cos_etl.case.load import scenario_names
from cos_studies.pipeline.request import Request
from tests.support.small_grid import publish_directly
from tests.support.windy_grid import generated_day, windy_grid

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data() -> Path:
    """Third-party data that is read in place, from beside the checkout."""
    if not SHARED_DATA.is_dir():
        pytest.skip("needs the third-party data in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def shared_faults() -> Path:
    """Inputs that were once got wrong, each with its right answer."""
    folder = SHARED_DATA.with_name("faults")
    if not folder.is_dir():
        pytest.skip("needs the inputs in ../shared/faults")
    return folder


@pytest.fixture(scope="session")
def windy(tmp_path_factory):
    """An output folder with every scenario of the windy grid. The case is beside it, in `case`."""
    folder = tmp_path_factory.mktemp("windy")
    case = windy_grid(folder / "case")
    for scenario in scenario_names(case):
        publish_directly(Request(case, scenario), folder / "out")
    return folder / "out"


@pytest.fixture(scope="session")
def generated(tmp_path_factory):
    """An output folder with one scenario, on generated weather."""
    folder = tmp_path_factory.mktemp("generated")
    publish_directly(Request(generated_day(folder / "case")), folder / "out")
    return folder / "out"


@pytest.fixture
def quick_runs(monkeypatch):
    """Runs do all their work, but in a thread and without Dagster's record of it, which takes longer than the work."""

    def run_scenarios(study, scenarios):
        for scenario in scenarios:
            scenario.simulation.solve(scenario.simulation.months)
            study.publish(scenario)
            yield scenario

    monkeypatch.setattr("cos_dagster.runs.run_scenarios", run_scenarios)
    monkeypatch.setattr("cos_studies.pipeline.study.open_executor", lambda *_, **__: ThreadPoolExecutor(1))
