"""How much more wind and solar each zone can take."""

from cos_report.blocks import Section, Table
from cos_report.explanation import explanation
from cos_report.numbers import number, percent
from cos_report.results import Results
from cos_report.sections.levers import ESTIMATES


def section(results: Results) -> Section | None:
    found = explanation(results)
    if not found or found.room.is_empty():
        return None
    room = found.room
    table = {
        "Zone": room["zone"].to_list(),
        "For": room["technology"].to_list(),
        "Method": room["method"].to_list(),
        "Has, MW": [number(size_mw) for size_mw in room["capacity_mw"]],
        "The next MW loses": [percent(share, decimals=0) for share in room["next_mw_loss_share"]],
        "Room, MW": ["over " * more + number(mw) for mw, more in room.select("room_mw", "is_lower_bound").rows()],
    }
    return Section(
        "Room for more",
        [
            f"What each zone can add before the next MW loses {percent(room['loss_share'][0], decimals=0)} of its "
            "energy, with no fix in place. Each figure is for that addition alone, so they do not add up."
            + ESTIMATES
            * (room["method"] != "full").any(),
            Table.of(table, text_columns=3),
        ],
    )
