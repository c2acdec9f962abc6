"""A February whose results can be worked out by hand, under names that would be markup, SQL or formulas elsewhere.

Each zone has 100 MW of load. The north has wind of 150 MW until noon and 50 MW after, a must-run unit of at least
30 MW, and a tie of 20 MW. So it curtails 60 MW each morning. All thermal power costs 20 and emits 1 t per MWh.
"""

from datetime import datetime

from tests.support.cases import small_case, write_case
from tests.support.small_grid import hourly, settled

NORTH = "<img src=x onerror=alert(1)>北</script>"
SOUTH = "=1+1 O'Neil <a href='x'>&amp;</a>"
CITY = "<r>town</r>"
DAYS = 28

_SETTINGS = """
name = "Windy </title><b>grid</b>"
[time]
zone = "+08:00"
start = 2015-02-01
end = 2015-03-01
[solve]
lookahead_hours = 0
[[scenarios.wider.edits]]
table = "ties"
set = { forward_mw = 50 }
[[scenarios.wider.edits]]
table = "investments"  # 10,800 a day
add = [{ item = "line", capital_cost = 0, lifetime_years = 40, fixed_cost_per_year = 3942000 }]
[scenarios.windier]
scale.wind = 2
[scenarios.shorter]
time.end = 2015-02-03
"""


def windy_grid(folder):
    coal = {"max_mw": 200, "fuel": "coal", "fuel_t_per_mwh": 0.4}
    chp = {"chp": "extraction", "city": CITY, "max_heat_mw": 50, "power_to_heat_ratio": 0.5, "power_loss_ratio": 0}
    site = {"technology": "wind", "capacity_mw": 200, "profile_series": "wind", "measured_series": "measured"}
    series = [
        {"time": at, "wind": 0.75 if at.hour < 12 else 0.25, "measured": 120 if at.hour < 12 else 40, "heat": 20}
        for at in hourly(datetime(2015, 2, 1), datetime(2015, 3, 1))
    ]
    statistics = [("wind_mwh", 39_200, "test"), ("curtailed_mwh", 20_160, "fitted"), ("load_mwh", 134_400, "input")]
    write_case(
        folder,
        _SETTINGS,
        zones=[{"zone": zone, "flat_load_mw": 100} for zone in (NORTH, SOUTH)],
        fuels="fuel,price_per_t,co2_t_per_t\ncoal,50,2.5",
        units=[
            {"unit": "base load", "zone": NORTH, "min_mw": 30, "must_run": True, **coal},
            {"unit": "chp", "zone": SOUTH, "min_mw": 0, "must_run": False, **coal, **chp},
        ],
        cities=[{"city": CITY, "zone": SOUTH, "heat_series": "heat"}],
        ties=[{"tie": "link", "from_zone": NORTH, "to_zone": SOUTH, "forward_mw": 20, "backward_mw": 20}],
        sites=[{"site": "hill", "zone": NORTH, "lat": 40, "lon": 98, **site}],
        statistics=[{"period": "2015-02", "quantity": q, "published": value, "role": r} for q, value, r in statistics],
        series=series,
    )
    return settled(folder)


def generated_day(folder):
    """One day of generated wind, scaled to a yearly target."""
    return settled(
        small_case(
            folder,
            "[weather]\ngenerate = true",
            sites="site,zone,technology,capacity_mw,lat,lon\nhill,A,wind,40,40,98",
            energy_targets="zone,technology,year,available_mwh\nA,wind,2015,80000",
        )
    )
