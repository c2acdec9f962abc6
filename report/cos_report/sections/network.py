"""The transmission network: a map, the most congested branches, and overloads."""

import polars as pl

from cos_report.blocks import Block, Chart, Notes, Section, Table
from cos_report.charts.network import NetworkMap
from cos_report.numbers import count, energy, number, percent
from cos_report.results import Results

_OVERLOADS = """
    SELECT branch, count(*) AS hours, min(time) AS first_hour, max(overload_mw) AS most_mw, sum(overload_mw) AS mwh
    FROM branch_hourly WHERE scenario = $scenario AND overload_mw > 0 GROUP BY branch ORDER BY mwh DESC, branch
"""
_MOST_CONGESTED = 20


def section(results: Results) -> Section | None:
    if not results.has("branches"):
        return None
    buses = results.frame("FROM buses WHERE scenario = $scenario ORDER BY bus")
    branches = results.frame("FROM branches WHERE scenario = $scenario ORDER BY marginal_value DESC, branch")
    congested, overloads = branches.filter(pl.col("congested_h") > 0), results.frame(_OVERLOADS)
    is_secure = results.setting("network", "security") == "n-1"
    blocks: list[Block] = [
        f"Of {len(branches):,} branches between {len(buses):,} buses, {len(congested):,} "
        f"{'is' if len(congested) == 1 else 'are'} congested in some hour: a higher rating would have saved cost. "
        "A branch's value is what one more MW of rating would save over all simulated hours."
        + " Flows must also fit after any one outage, so a branch can be congested well below its rating." * is_secure
        + " No branch is overloaded." * overloads.is_empty()
    ]
    if len(overloads):
        warning = f"Flow could not be kept within the rating of {len(overloads):,} of the branches."
        blocks.append(Notes([warning], are_warnings=True))
    blocks.append(_map(results, buses, branches))
    if len(congested):
        blocks.append(_congested(results, congested))
    if len(overloads):
        blocks.append(_overloads(overloads, is_secure))
    return Section("Transmission network", blocks)


def _map(results: Results, buses: pl.DataFrame, branches: pl.DataFrame) -> Chart:
    drawn = NetworkMap(results, buses, branches)
    views = {"Loading": drawn.by_loading, "Price": lambda: drawn.by_price(results.price_unit)}
    if (buses["curtailed_mwh"] > 0).any():
        views["Curtailment"] = drawn.by_curtailment
    if not drawn.is_geographic:
        caption = "This is a diagram of the connections, as the case has too few coordinates for a map."
    elif unplaced := len(buses) - len(buses.drop_nulls(["lat", "lon"])):
        caption = f"Buses with no coordinates, {unplaced:,} in all, are drawn beside their neighbours."
    else:
        caption = "Branches are drawn straight, and not along their routes."
    caption += drawn.outlines.caption if drawn.outlines else ""
    caption += " DC links are dotted." * ("dc" in branches["kind"])
    caption += " Point at a bus, or under Loading at the middle of a branch, for its figures. Drag to zoom."
    height = 420 if len(buses) < 10 else 640
    return Chart("Buses and branches", lambda view: views[view](), caption, "Show", list(views), height)


def _congested(results: Results, congested: pl.DataFrame) -> Table:
    top = congested.head(_MOST_CONGESTED)
    columns = {
        "Branch": top["branch"].to_list(),
        "From": top["from_bus"].to_list(),
        "To": top["to_bus"].to_list(),
        f"Value, {results.price_unit}/MW": [number(value) for value in top["marginal_value"]],
        "Of which penalties": [number(value) for value in top["marginal_value_penalty"]],
        "Hours congested": [f"{hours:,}" for hours in top["congested_h"]],
        "Rating, MW": [number(rating_mw) for rating_mw in top["rating_mw"]],
        "Mean loading": [percent(share, decimals=0) for share in top["mean_loading"]],
    }
    which = f"The {len(top)} most congested branches" if len(top) < len(congested) else "Congested branches"
    return Table.of(columns, text_columns=3, caption=f"{which}, over {count(results.summary['hours'], 'hour')}")


def _overloads(overloads: pl.DataFrame, is_secure: bool) -> Table:
    columns = {
        "Branch": overloads["branch"].to_list(),
        "First hour": [f"{time:%Y-%m-%d %H:%M}" for time in overloads["first_hour"]],
        "Hours": [f"{hours:,}" for hours in overloads["hours"]],
        "Largest, MW": [number(most_mw) for most_mw in overloads["most_mw"]],
        "In all": [energy(mwh) for mwh in overloads["mwh"]],
    }
    return Table.of(columns, text_columns=2, caption="Overloads" + ", intact or after an outage" * is_secure)
