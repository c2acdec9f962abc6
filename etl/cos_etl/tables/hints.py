"""What to say of a header that is no column. A column in another unit is never offered: it would run, and be wrong."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

from cos_etl.schema.columns import Column, Table
from cos_etl.schema.tables import TABLES
from cos_etl.tables.names import plain

UNIT_WORDS = {word: word for word in "w kw mw gw kwh mwh gwh twh mva t kg gj mmbtu btu h c f k m km".split()}  # noqa: SIM905
UNIT_WORDS |= {"hours": "h", "hour": "h", "hrs": "h", "hr": "h", "minutes": "min", "days": "d", "day": "d", "kt": "kt"}
UNIT_WORDS |= {"pu": "share", "share": "share", "pct": "%", "percent": "%", "mwe": "mw", "year": "a", "years": "a"}
MONEY = {"price", "prices", "cost", "costs", "value", "eur", "usd", "gbp", "cny"}
CLOSE = 0.8
# By table: what other tools call its columns, and what to do where it has no such column.
OTHER_NAMES = {
    "units": {
        "name|generator|plant": "unit",
        "p_nom|p_?max(_mw)?|capacity(_mw)?": "max_mw",
        "p_?min(_mw)?|min_stable(_level|_mw)?": "min_mw",
        "start_?up_cost": "start_cost",
        "carrier": "fuel",
    },
    "storage": {"name": "storage", "p_nom|max_mw": "power_mw", "e_nom|capacity_mwh": "energy_mwh"},
    "sites": {"name": "site", "p_nom|max_mw": "capacity_mw", "carrier|type": "technology"},
    "hydro": {"name": "plant", "p_nom|max_mw": "capacity_mw"},
    "ties": {"name|line": "tie"},
    "zones": {"name": "zone", "demand_series": "load_series", "(load|demand)_mw": "flat_load_mw"},
}
ADVICE = {
    "units": {
        "(marginal|variable|vom)(_cost)?": "a cost for each MWh, besides that of fuel, is cost_per_mwh",
        "heat_rate": "remove it if the rows have an efficiency, and otherwise name its unit, "
        "as heat_rate_gj_per_mwh or heat_rate_mmbtu_per_mwh",
        "min(imum)?_up(_?time)?": "in hours, it is min_up_h",
        "min(imum)?_down(_?time)?": "in hours, it is min_down_h",
    },
    "storage": {
        "(max_)?hours|duration(_h|_hours)?": "give energy_mwh instead, which is these hours times power_mw",
        "(round_?trip_)?efficiency": "give its square root as charge_efficiency and as discharge_efficiency",
    },
    "exports": {
        ".*price.*|(max|capacity)_mw": "an export is a fixed flow, and trade at a price belongs in the table markets, "
        "with market, zone, export_mw, import_mw and price_series",
    },
}


def column_hint(header: str, table: Table, absent: Iterable[str] | None = None) -> str:
    """The end of a message, or nothing. Only a column in `absent` is offered."""
    name, free = plain(header[:100]), None if absent is None else set(absent)
    columns = [column for column in table.columns if free is None or column.name in free]
    for pattern, advice in ADVICE.get(table.name, {}).items():
        if re.fullmatch(pattern, name):
            return f"; {advice}"
    same = [own for pattern, own in OTHER_NAMES.get(table.name, {}).items() if re.fullmatch(pattern, name)]
    scores = {column.name: 1 if column.name in same else _likeness(name, column) for column in columns}
    if scores and scores[best := max(scores, key=scores.__getitem__)] >= CLOSE:
        return f"; did you mean '{best}'?"
    homes = [other.name for other in TABLES.values() if any(column.name == name for column in other.columns)]
    if homes and table.name not in homes:
        return f"; it belongs in {' or '.join(homes[:4])}"
    stem, unit = _split(name)
    for column in columns:
        if unit and column.unit and stem == _split(column.name)[0] and _is_money(name) == _is_money(column.name):
            return f"; this table needs it in {column.unit}, so convert its values as well as its header"
    return ""


def _likeness(name: str, column: Column) -> float:
    if name.replace("_", "") == column.name.replace("_", ""):
        return 1
    (stem, unit), (its_stem, its_unit) = _split(name), _split(column.name)
    whole = SequenceMatcher(None, name, column.name).ratio()
    is_slip = whole >= 0.9
    if unit and unit != its_unit:
        return 0
    if (_is_money(name), "series" in name) != (_is_money(column.name), "series" in column.name) and not is_slip:
        return 0
    if column.refers_to == "series" and not is_slip:
        # Their names carry no unit, and differ only before `_series`.
        stem, its_stem = (each.removesuffix("series") for each in (stem, its_stem))
        return SequenceMatcher(None, stem, its_stem).ratio()
    is_rate = "per" in column.name.split("_")
    return whole if is_rate and not unit else max(whole, SequenceMatcher(None, stem, its_stem).ratio() - 0.01)


def _split(name: str) -> tuple[str, list[str]]:
    """The words that are no unit, and those that are. `min` is minutes only after `per`."""
    words = re.sub(r"(?<=[a-z]{3})(?=[kmg]wh?$)", "_", name).replace("per_min", "per_minutes").split("_")
    stem = [word for word in words if word not in UNIT_WORDS and word != "per"]
    return "_".join(stem), [UNIT_WORDS[word] for word in words if word in UNIT_WORDS]


def _is_money(name: str) -> bool:
    return bool(MONEY.intersection(name.split("_")))
