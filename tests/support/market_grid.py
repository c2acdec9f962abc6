"""A seeded market region with one of everything that is priced or limited by the hour."""

from datetime import datetime

import numpy as np

from tests.sql.cases import hourly_case


def market_grid(folder, seed, hours=72, start=datetime(2015, 1, 30, 7), settings=""):
    random, hour = np.random.default_rng(seed), np.arange(hours) + start.hour
    day = np.sin((hour - 9) / 24 * 2 * np.pi)

    def steps(*levels):
        return random.choice(levels, hours // 5 + 1).repeat(5)[:hours]

    series = {
        "load": 260 + 70 * day + random.uniform(0, 20, hours),
        "wind": 190 + 180 * np.sin(hour / 11 + seed),
        "price": 45 + 45 * day + random.normal(0, 15, hours),
        "spot": steps(-3, 0, 4, 12),
        "ets": steps(20, 60),
        "ready": steps(20, 55, 70, 100, 100, 100),
        "plan": steps(0, 12, 30),
        "heat": 35 - 10 * day,
    }
    gas = {"zone": "A", "fuel": "gas", "max_mw": 100, "min_mw": 40, "efficiency": 0.55, "efficiency_at_min": 0.47}
    gas |= {"start_fuel_mwh": 60, "min_up_h": 4, "min_down_h": 3, "ramp_up_mw_per_h": 25, "ramp_down_mw_per_h": 15}
    chp = {"chp": "extraction", "city": "town", "max_heat_mw": 60, "power_to_heat_ratio": 0.8, "power_loss_ratio": 0.2}
    return hourly_case(
        folder,
        series,
        f'[economics]\nco2_price_series = "ets"\n{settings}',
        start=start,
        zones="zone,load_series,reserve_mw\nA,load,15",
        fuels=[
            {"fuel": "gas", "price_per_mwh": 20, "price_series": "spot", "co2_t_per_mwh": 0.2},
            {"fuel": "gas", "month": 2, "price_per_gj": 8},
        ],
        units=[
            gas | {"unit": "ccgt", "count": 2, "available_series": "ready", "shutdown_limit_mw": 50},
            gas | chp | {"unit": "chp", "available_series": "ready"},
            {"unit": "mill", "zone": "A", "max_mw": 30, "min_mw": 10, "output_series": "plan", "cost_per_mwh": 5},
            {"unit": "waste", "zone": "A", "max_mw": 30, "min_mw": 10, "cost_per_mwh": -12, "start_cost": 200},
            {"unit": "peaker", "zone": "A", "fuel": "gas", "max_mw": 250, "heat_rate_gj_per_mwh": 12},
        ],
        cities="city,zone,heat_series,boiler_fuel,boiler_efficiency\ntown,A,heat,gas,0.9",
        sites="site,zone,technology,capacity_mw,available_series\nw,A,wind,400,wind",
        storage="storage,kind,zone,power_mw,energy_mwh,charge_efficiency,available_series\nb,battery,A,40,120,0.85,ready",
        markets="market,zone,price_series,import_mw,export_mw,co2_t_per_mwh\nabroad,A,price,80,90,0.3",
        flexible_loads="load,zone,max_mw,value_per_mwh,daily_mwh\nhydrogen,A,25,35,\ncars,A,20,,130",
    )
