"""Reads `core.limit_members` as the solver's terms."""

from collections import defaultdict
from math import inf

from duckdb import DuckDBPyConnection

from cos_solver.components.limits import Term
from cos_solver.units import UnitTerm

# By a member's kind: the result that holds each quantity. Scheduled exports are in the bound.
_RESULTS = {
    "zones": {name: f"{name}_mw" for name in ("load", "wind", "solar", "curtailed_wind", "curtailed_solar")},
    "farms": dict.fromkeys(("wind", "solar"), "farm_mw")
    | dict.fromkeys(("curtailed_wind", "curtailed_solar"), "farm_curtailed_mw"),
    "hydro": {"hydro": "hydro_mw", "headroom": "hydro_headroom_mw", "footroom": "hydro_footroom_mw"},
    "storage": {"charge": "charge_mw", "discharge": "discharge_mw", "headroom": "store_headroom_mw"},
    "cities": {"co2": "boiler_co2_t"},
    "heaters": {"load": "heater_power_mw"},
    "flexible_loads": {"load": "flexible_mw"},
    "markets": {"import": "net_import_mw", "export": "sold_mw"},
    "ties": {"flow": "flow_mw"},
    "branches": {"flow": "limited_flow_mw"},
}
_MEMBERS = """
    SELECT name, quantity, source, item, factor,
        if(quantity = 'headroom', ramp_up_mw_per_h, ramp_down_mw_per_h) * within_min / 60
    FROM core.limit_members LEFT JOIN core.units ON units.unit = item AND source = 'units'
    WHERE source <> 'exports' ORDER BY ALL
"""


def read_terms(
    database: DuckDBPyConnection, positions: dict[str, dict[str, int]]
) -> tuple[dict[str, list[Term]], dict[str, list[UnitTerm]]]:
    """By limit, and by unit. `positions` are by kind and name."""
    terms, unit_terms = defaultdict(list), defaultdict(list)
    for name, quantity, source, item, factor, most_mw in database.execute(_MEMBERS).fetchall():
        if source == "units":
            reach_mw = most_mw if most_mw is not None and most_mw < inf else inf
            unit_terms[item].append(UnitTerm(positions["limits"][name], quantity, factor, reach_mw))
        else:
            terms[name].append(Term(_RESULTS[source][quantity], positions[source][item], factor))
    return terms, unit_terms
