"""The text of every derived file of the built-in cases."""

import re
from pathlib import Path

from tools.nwcg import balance, climate, exports, factories, fleet, heat, province_plan, published, renewables, yields
from tools.nwcg.sources import Sources

ROOT = Path(__file__).parents[2]
CASES = ROOT / "etl" / "cos_etl" / "cases"
TABLES = {
    "zones.csv": balance.zones_table,
    "load_targets.csv": balance.load_targets_table,
    "series/typical_days.csv": balance.typical_days_table,
    "series/tie_schedules.csv": balance.tie_schedules_table,
    "captive_loads.csv": factories.captive_loads_table,
    "ties.csv": balance.ties_table,
    "exports.csv": exports.exports_table,
    "series/export_seasons.csv": exports.export_seasons_table,
    "hydro.csv": balance.hydro_table,
    "hydro_energy.csv": balance.hydro_energy_table,
    "units.csv": fleet.units_table,
    "sites.csv": renewables.sites_table,
    "capacity.csv": renewables.capacity_table,
    "monthly_yields.csv": yields.monthly_yields_table,
    "energy_targets.csv": renewables.energy_targets_table,
    "cities.csv": heat.cities_table,
    "population.csv": heat.population_table,
    "statistics.csv": published.statistics_table,
}


def derived_files(sources: Sources) -> dict[Path, str]:
    """Of `case.toml` only the climate is derived, and the rest is kept."""
    folder = CASES / "nwcg-2015"
    settings = (folder / "case.toml").read_text("utf-8")
    return {
        folder / "case.toml": re.sub(r"(?ms)^climate = \[\n.*?^\]\n", climate.climate_toml(sources), settings),
        **{folder / name: table(sources).write_csv() for name, table in TABLES.items()},
        CASES / "province-plan" / "units.csv": province_plan.units_table().write_csv(),
        CASES / "province-plan" / "series.csv": province_plan.load_table(sources).write_csv(),
    }
