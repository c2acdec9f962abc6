"""Each recipe in the manual does what it says, by a query that does not read the limit."""

import re

import pytest

from cos_etl.case.start import start_case
from tests.support.manual import DOCS
from tests.support.simulate import simulate_case, values

PAGE = (DOCS / "operating-limits.md").read_text("utf-8")
RECIPES = {
    title: re.findall(r"```csv\n(.+?)```", text, re.S) for title, text in re.findall(r"### (.+?)\n([^#]+)", PAGE)
}
DAYS = ["time.end=2015-01-08"]
UNITS = "unit_hourly JOIN units USING (unit, zone)"
# By recipe: a number that is negative where its rule is broken.
MARGINS = {
    "A cap on the non-synchronous share": """
        SELECT sum(0.3 * load_mw - wind_mw - solar_mw) FROM zone_hourly GROUP BY time""",
    "At least N large units on": f"SELECT count_if(is_on) - 7 FROM {UNITS} GROUP BY time",
    "An inertia floor": f"""
        SELECT sum(online_share * max_mw * MAP {{'coal': 4, 'chp': 3, 'gas': 6}}[class])
            - if(day(time) < 7, 9000, 12000)
        FROM {UNITS} GROUP BY time""",
    "A group's minimum output": "SELECT thermal_mw - 250 FROM zone_hourly WHERE zone = 'South'",
    "Reserve shared between zones": f"""
        SELECT sum(least(online_share * max_mw - power_mw, if(class = 'coal', 150, 200)))
            + 300 - any_value(hydro_mw) - 700
        FROM {UNITS} JOIN (SELECT time, hydro_mw FROM hydro_hourly) USING (time) WHERE zone <> 'North' GROUP BY time""",
    "A corridor for some of a zone's sites": "SELECT 300 - wind_mw FROM zone_hourly",
    "An interface over several ties": "SELECT 150 - net_import_mw FROM zone_hourly WHERE zone = 'Centre'",
    "A yearly CO2 cap": "SELECT 16e6 * hours / 8760 - co2_t FROM summary",
    "Guaranteed yearly hours for coal": """
        SELECT sum(power_mwh) - 1800 * 8000 * 72 / 8760 FROM units WHERE class = 'coal'""",
}
# `exact` takes minutes to close its gap here, so it stops sooner, and counts as cheaper by all of that gap.
WIDER_GAPS = {"A yearly CO2 cap": 0.0025}


@pytest.fixture(scope="module")
def unlimited(tmp_path_factory):
    folder = tmp_path_factory.mktemp("free") / "case"
    start_case(folder)
    return simulate_case(folder, overrides=DAYS)


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_binds_and_holds_and_fast_is_near_exact(tmp_path, unlimited, title):
    start_case(folder := tmp_path / "case")
    for table, text in zip(("operating_limits", "limit_terms"), RECIPES[title], strict=True):
        (folder / f"{table}.csv").write_text(text, "utf-8")
    fast = simulate_case(folder, overrides=DAYS)
    gap = [f"solve.gap={WIDER_GAPS[title]}"] if title in WIDER_GAPS else []
    exact = simulate_case(folder, overrides=[*DAYS, "solve.method=exact", *gap])

    assert min(values(unlimited, MARGINS[title])) < -0.5
    assert min(values(fast, MARGINS[title])) > -1e-3
    assert values(fast, "FROM audit_findings") == values(fast, "FROM shortfalls") == []
    assert values(fast, "SELECT marginal_value > 0 FROM limits") == [True]
    (fast_cost,), (exact_cost,) = (values(each, "SELECT total_cost FROM summary") for each in (fast, exact))
    assert fast_cost <= 1.003 * exact_cost * (1 - WIDER_GAPS.get(title, 0))
