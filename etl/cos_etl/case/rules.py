"""Applies `[rules]` to the tables."""

from cos_etl.schema.settings import Rules
from cos_etl.tables.rows import Tables, whole

RULES_OF_TABLE = {
    "units": ("min_output_share", "min_time_h", "fixed_output_share"),
    "hydro": ("hydro_band_share",),
    "ties": ("tie_band_share",),
    "cities": ("chp_share",),
    "zones": ("credible_share",),
}
_UPWARD_RESERVE = ("reserve_mw", "reserve_series", "reserve_load_share", "reserve_wind_share", "reserve_solar_share")


def apply_rules(tables: Tables, rules: Rules) -> None:
    for unit in whole(tables["units"]):
        if unit["fixed_output_mw"] is not None:
            if rules.fixed_output_share is not None:
                output_mw = rules.fixed_output_share * unit["max_mw"]
                unit.change("fixed_output_mw", output_mw, "rules.fixed_output_share")
                unit.change("min_mw", min(unit["min_mw"], output_mw), "rules.fixed_output_share")
            continue
        if unit["output_series"]:
            continue
        if rules.min_output_share is not None:
            unit.change("min_mw", rules.min_output_share * unit["max_mw"], "rules.min_output_share")
        if rules.min_time_h is not None:
            unit.change("min_up_h", rules.min_time_h, "rules.min_time_h")
            unit.change("min_down_h", rules.min_time_h, "rules.min_time_h")
    for plant in tables["hydro"]:
        if rules.hydro_band_share is not None and not plant["must_take"]:
            plant.change("band_share", rules.hydro_band_share, "rules.hydro_band_share")
    for tie in whole(tables["ties"]):
        if rules.tie_band_share is not None and (tie["schedule_mw"] is not None or tie["schedule_series"]):
            limit_mw = max(tie["forward_mw"], tie["backward_mw"] or 0)
            tie.change("band_mw", rules.tie_band_share * limit_mw, "rules.tie_band_share")
    for city in tables["cities"]:
        if rules.chp_share is not None:
            city.change("chp_share", rules.chp_share, "rules.chp_share")
    for zone in whole(tables["zones"]):
        if rules.credible_share is not None and any(zone[column] for column in _UPWARD_RESERVE):
            zone.change("credible_share", rules.credible_share, "rules.credible_share")
