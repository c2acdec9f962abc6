"""The built-in market case."""

from cos_etl.case.load import load_case, scenario_names
from tests.support.simulate import simulate_case, values

DAYS = ["time.end=2025-01-10"]


def test_its_limits_curtail_and_easing_them_recovers_wind():
    base, eased = (simulate_case("island-market", scenario, DAYS) for scenario in ("base", "both"))
    for results in (base, eased):
        summary = results.sql("SELECT audit_violations, unserved_mwh, weather_is_generated FROM summary")
        assert summary.fetchall() == [(0, 0, True)]
    assert {"non-synchronous cap", "units on in the south"} <= set(values(base, "SELECT cause FROM curtailment_causes"))
    before_mwh, after_mwh = (values(results, "SELECT curtailed_mwh FROM summary")[0] for results in (base, eased))
    assert after_mwh < 0.8 * before_mwh


def test_every_scenario_loads_for_a_whole_year():
    names = scenario_names("island-market")
    assert [load_case("island-market", name, ["time.end=2026-01-01"]).scenario for name in names] == names
