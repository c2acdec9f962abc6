"""Cases whose right answers need foresight, against figures from independent whole-horizon solves."""

import tomllib

import pytest

from tests.support.simulate import simulate_case

FAULTS = """
    battery-raises-cost currency-hydro currency-sheds-the-day hundred-hour-store hydro-behind-tie hydro-false-blackout
    hydro-ignores-outage large-currency seasonal-heat-store spill-or-curtail store-burns-surplus
    store-empties-into-curtailment store-misses-next-peak three-day-minimum-times twin-zones
"""


@pytest.mark.parametrize("name", FAULTS.split())
def test_the_right_answer(shared_faults, name):
    folder = shared_faults / "foresight" / name
    expected = tomllib.loads((folder / "expect.toml").read_text(encoding="utf-8"))
    (words,) = expected["steps"]
    found = 0
    # Each query on several scenarios is a sum over them.
    for scenario in [words[at + 1] for at, word in enumerate(words) if word == "--scenario"] or ["base"]:
        database = simulate_case(folder / "case", scenario)
        assert database.sql("SELECT audit_violations FROM summary").fetchall() == [(0,)]
        named = f"WITH summary AS (SELECT *, '{scenario}' AS scenario FROM public.summary) {expected['query']}"
        found += database.sql(named).fetchall()[0][0]
    assert found == pytest.approx(expected["value"], abs=expected["tolerance"])
