"""A case in one line, so that its author can see that it was read as meant."""

from datetime import timedelta

from cos_etl.case.case import Case
from cos_etl.tables.clock import hour_name

# Table -> what one of its rows is called, and several.
COUNTED = {
    "zones": ("zone", "zones"),
    "ties": ("tie", "ties"),
    "buses": ("bus", "buses"),
    "branches": ("branch", "branches"),
    "units": ("unit", "units"),
    "hydro": ("hydro plant", "hydro plants"),
    "sites": ("wind or solar site", "wind and solar sites"),
    "storage": ("store", "stores"),
    "cities": ("city", "cities"),
    "heaters": ("heater", "heaters"),
}


def outline(case: Case) -> str:
    time = case.settings.time
    count = (time.end - time.start) // timedelta(hours=1) if time.end else None
    hours = "open-ended" if count is None else f"{count:,} hour{'s' * (count != 1)}"
    heights = {name: case.tables[name].height for name in COUNTED}
    parts = [f"{height:,} {COUNTED[name][height > 1]}" for name, height in heights.items() if height]
    return ", ".join([f"{hours} from {hour_name(time.start)}", *parts])
