"""Hourly measurements beside the results, on a case solved by hand."""

import numpy as np
import pytest

from tests.support.cases import refusal, small_case
from tests.support.simulate import series, simulate_case

HEADER = "name,quantity,series,item,zone,class,fuel,fitted_periods,basis_series\n"
SCORES = "hours, total_error, monthly_error, hourly_error, hit_h, missed_h, false_h"


def measured_case(folder, rows, record=None):
    """From 31 January to 2 March. In A, wind offers 100 MW in the first half of each day, and 60 MW are curtailed.

    Coal then runs at 30 MW, and else at 70 MW. B takes 20 MW over the tie, and buys 5 MW.
    """
    return small_case(
        folder,
        """
        time = { start = 2015-01-31, end = 2015-03-02 }
        solve = { window_hours = 240, lookahead_hours = 0 }
        """,
        zones="zone,flat_load_mw\nA,50\nB,25",
        fuels="fuel,co2_t_per_t\ncoal,2\ngas,1",
        units="unit,zone,count,fuel,max_mw,min_mw,cost_per_mwh,fuel_t_per_mwh,must_run\n"
        "c,A,2,coal,50,15,10,0.5,true\ng,B,1,gas,50,0,90,0.5,true",
        ties="tie,from_zone,to_zone,forward_mw\nt,A,B,20",
        markets="market,zone,price_per_mwh,import_mw\nm,B,40,10",
        sites="site,zone,technology,capacity_mw,available_series\nw,A,wind,100,wind",
        series=(record or series(24 * 31, "2015-01-31", seen=1)) | {"wind": _wind(record)},
        backcasts=HEADER + rows,
    )


def _wind(record):
    return 100.0 * (np.arange(len(record["time"]) if record else 24 * 31) % 24 < 12)


def test_each_quantity_is_summed_over_what_its_filters_select(tmp_path):
    expected = {
        "curtailed,seen,,,,": 30,
        "curtailed_wind,seen,,B,,": 0,
        "wind,seen,,A,,": 20,
        "power,seen,,,,coal": 50,
        "power,seen,c,,,": 50,
        "power,seen,,B,,": 0,
        "co2,seen,,,,": 50,
        "flow,seen,t,,,": 20,
        "import,seen,,B,,": 25,
        "import,seen,,,,": 5,
        "import,seen,m,,,": 5,
        "price,seen,,B,,": 40,
        "price,seen,,,,": (50 * 5 + 25 * 40) / 75,
    }
    case = measured_case(tmp_path, "\n".join(f"m{at:02},{row},," for at, row in enumerate(expected)))
    means = simulate_case(case).sql("SELECT avg(simulated) FROM backcast_hourly GROUP BY name ORDER BY name")
    assert [mean for (mean,) in means.fetchall()] == pytest.approx(list(expected.values()), abs=1e-4)


def test_scores_keep_fitted_hours_apart_and_pass_over_gaps(tmp_path):
    record = series(24 * 31, "2015-01-31", seen=0)
    day = np.arange(24 * 31) // 24
    # 31 January has twice the simulated curtailment, February half of it, and 1 March has it in the wrong hours.
    record["seen"] = np.select(
        [day == 0, day == 29], [1.2 * _wind(record), 60 - 0.6 * _wind(record)], 0.3 * _wind(record)
    )
    record["seen"] = [None if number == 5 else value for number, value in zip(day, record["seen"], strict=True)]
    database = simulate_case(measured_case(tmp_path, "lost,curtailed,seen,,,,,2015-02,", record))
    fitted, test = database.sql(
        f"SELECT {SCORES} FROM backcast_scores WHERE model = 'simulated' ORDER BY role"
    ).fetchall()
    assert fitted == pytest.approx((27 * 24, 1, 1, 1, 27 * 12, 0, 0))
    assert test == pytest.approx((48, -1 / 3, 1 / 3, 1, 12, 12, 12))
    assert database.sql(
        "SELECT hourly_r FROM backcast_scores WHERE (role, model) = ('fitted', 'simulated')"
    ).fetchall() == [(1,)]


@pytest.mark.parametrize(("basis", "february_mw"), [("", 20), ("wind", 40)])
def test_the_naive_forecast_repeats_last_year_or_else_last_month(tmp_path, basis, february_mw):
    record = series(24 * 394, "2014-02-01", seen=0)
    month = record["time"].astype("datetime64[M]").astype(str)
    record["seen"] = np.where(month == "2014-02", 0.2, 0.7) * _wind(record)
    record["seen"] = [None if each == "2014-03" else value for each, value in zip(month, record["seen"], strict=True)]
    case = measured_case(tmp_path, f"lost,curtailed,seen,,,,,,{basis}", record)
    lines = (case / "series.csv").read_text().splitlines()
    halved = (line.replace(",100.0", ",50.0") if line.startswith("2014-02") else line for line in lines)
    (case / "series.csv").write_text("\n".join(halved))
    rows = simulate_case(case).sql(
        "SELECT month(time), naive_from, max(naive), min(naive) FROM backcast_hourly GROUP BY ALL ORDER BY 1"
    )
    assert rows.fetchall() == [
        (1, "month before", 70, 0),
        (2, "year before", february_mw, 0),
        (3, "month before", 70, 0),
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("flow,seen,,,,,,", "column item: needs the name of a tie or branch"),
        ("flow,seen,tt,,,,,", "column item: 'tt' selects nothing"),
        ("power,seen,,B,,coal,,", "column fuel: 'coal' selects nothing"),
        ("price,seen,,,,coal,,", "column fuel: does not apply to the quantity price"),
        ("storage,seen,,,,,,", "column quantity: selects nothing"),
        ("wind,seen,,,,,2015 spring,", "is not a period"),
    ],
)
def test_a_measurement_of_nothing_is_refused(tmp_path, row, cause):
    assert cause in refusal(measured_case(tmp_path, f"x,{row}"))
