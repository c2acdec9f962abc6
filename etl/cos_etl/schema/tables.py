"""Every table that a case may hold, by name."""

from cos_etl.schema import grid_tables as grid
from cos_etl.schema import heat_tables as heat
from cos_etl.schema import market_tables as market
from cos_etl.schema import study_tables as study
from cos_etl.schema.limit_tables import LIMIT_TABLES
from cos_etl.schema.network_tables import NETWORK_TABLES
from cos_etl.schema.weather_tables import WEATHER_TABLES

TABLES = {
    table.name: table
    for table in (
        grid.ZONES,
        grid.LOAD_TARGETS,
        grid.CAPTIVE_LOADS,
        market.FUELS,
        grid.UNITS,
        grid.COST_CURVES,
        grid.START_COSTS,
        grid.OUTAGES,
        grid.HYDRO,
        grid.HYDRO_ENERGY,
        grid.TIES,
        grid.EXPORTS,
        grid.STORAGE,
        market.MARKETS,
        market.FLEXIBLE_LOADS,
        *NETWORK_TABLES,
        *LIMIT_TABLES,
        heat.CITIES,
        heat.CHP_EDGES,
        heat.HEATERS,
        *WEATHER_TABLES,
        study.STATISTICS,
        study.BACKCASTS,
        study.INVESTMENTS,
        study.REMEDY_COSTS,
    )
}
