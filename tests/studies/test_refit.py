"""`cosf run --refit` on a case with a fit."""

import pytest

from tests.support.cases import small_case
from tests.support.small_grid import cosf, query, settled
from tests.support.weather import hourly


def test_a_fit_is_kept_until_refit_is_asked_for(tmp_path, quick_runs):
    def available_mwh(later_factor, *flags):
        """On the one simulated day, whose own capacity factor never changes."""
        case = small_case(
            tmp_path / "case",
            sites="site,zone,technology,capacity_mw,profile_series\nfarm,A,wind,100,cf",
            energy_targets="zone,technology,year,available_mwh\nA,wind,2015,438000",
            series={"time": hourly("2015-01-01", 8760), "cf": [0.25] * 4380 + [later_factor] * 4380},
        )
        cosf("run", settled(case), "--out", tmp_path / "out", *flags)
        return query(tmp_path / "out", "SELECT sum(wind_available_mw) FROM zone_hourly")[0][0]

    assert available_mwh(0.25) == pytest.approx(24 * 50)
    assert available_mwh(0.27) == pytest.approx(24 * 50)
    assert available_mwh(0.27, "--refit") == pytest.approx(24 * 50 * 0.25 / 0.26)
