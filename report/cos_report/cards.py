"""A case, results and a comparison as small pieces of HTML, for notebooks."""

from collections.abc import Sequence
from pathlib import Path

from cos_etl.case.case import Case
from cos_etl.case.load import scenario_names
from cos_etl.case.locate import BLANK_CASE
from cos_etl.case.outline import outline
from cos_etl.errors import InputError
from cos_etl.tables.frame_files import FRAME_NAME
from cos_report.blocks import Block, Notes, Table
from cos_report.comparison import changes, costs, totals
from cos_report.numbers import count, energy, mass, money, number, percent
from cos_report.results import Results
from cos_report.sections import headline
from cos_report.templates import template
from cos_studies.comparison import Comparison

_TABLE_ROWS = 30
_OVERRIDE_LETTERS = 200


def case_card(case: Case, source: str, overrides: Sequence[str]) -> str:
    replaced = dict.fromkeys(name["table"] for text in overrides for name in FRAME_NAME.finditer(text))
    typed = [text for text in overrides if not FRAME_NAME.search(text) and (source, text) != (BLANK_CASE, "time=")]
    tables = [f"{name} ({table.height:,})" for name, table in case.tables.items() if table.height]
    facts = {
        "Source": "" if source == BLANK_CASE else source,
        "Other scenarios": ", ".join(name for name in _scenarios(source) if name != case.scenario),
        "Settings" if source == BLANK_CASE else "Overrides": "; ".join(map(_shortened, typed)),
        "From frames": ", ".join(replaced),
        "Tables (rows)": ", ".join(tables),
        "Series": f"{case.series['series'].n_unique():,}",
        "Time zone": case.settings.time.zone,
    }
    blocks: list[Block] = [
        f"{case.settings.description} {outline(case)}.".strip(),
        Table([], [[name, value] for name, value in facts.items() if value], text_columns=2),
        _capacities(case),
        Notes(case.notes),
    ]
    return _card(f"{case.settings.name}: {case.scenario}", blocks)


def results_card(scenarios: Sequence[Results], out: Path, caveats: Sequence[str]) -> str:
    """One scenario has the report's headline, and several have a row each."""
    simulated = [results for results in scenarios if results.has("summary")]
    blocks: list[Block] = [Notes(caveats, are_warnings=True)]
    if len(scenarios) == 1 and simulated:
        (only,) = simulated
        blocks += [headline.alarms(only), headline.how_much(only), headline.tiles(only), *headline.evidence(only)]
    elif simulated:
        failed = [results.scenario for results in simulated if results.summary["audit_violations"]]
        blocks += [Notes([f"The audit failed for {name}: do not use its results." for name in failed], True)]
        blocks += [_summaries(simulated)]
    planned = [results.scenario for results in scenarios if results not in simulated]
    blocks += [f"Planned, and not simulated: {', '.join(planned)}."] * bool(planned)
    title = scenarios[0].scenario if len(scenarios) == 1 else count(len(scenarios), "scenario")
    return _card(f"Results of {title}", [*blocks, f"In {out}. The report, from .report(), has more."])


def comparison_card(comparison: Comparison, caveats: Sequence[str]) -> str:
    table = comparison.table
    names = {"Scenario": table["scenario"].to_list()}
    blocks: list[Block] = [Notes(caveats, are_warnings=True), Table.of(names | totals(table))]
    if table.height > 1:
        others = {"Scenario": names["Scenario"][1:]} | changes(table[1:]) | costs(table[1:])
        blocks.append(Table.of(others, caption="Change from the baseline"))
    return _card(f"Compared with {comparison.baseline}", [*blocks, Notes(comparison.notes)])


def unavailable_card(cause: str) -> str:
    return _card("No results", [Notes([cause], are_warnings=True)])


def _card(title: str, blocks: Sequence[Block]) -> str:
    return template("card.html").render(title=title, blocks=blocks, table_rows=_TABLE_ROWS)


def _scenarios(source: str) -> list[str]:
    try:
        return scenario_names(source)
    except InputError:  # Its folder may have gone since it was loaded.
        return []


def _shortened(text: str) -> str:
    return text if len(text) <= _OVERRIDE_LETTERS else f"{text[:_OVERRIDE_LETTERS]}…"


def _capacities(case: Case) -> Table:
    """Before `[scale]`, and at the last date where `capacity` gives some."""
    zones, key = case.tables["zones"]["zone"].to_list(), ["zone", "technology"]
    dated = case.tables["capacity"].unique(key, keep="last").select(*key, "capacity_mw")
    sites = dated.vstack(case.tables["sites"].select(dated.columns).join(dated, on=key, how="anti"))
    kinds = {
        "Thermal": case.tables["units"].select("zone", "max_mw"),
        "Hydro": case.tables["hydro"].select("zone", "capacity_mw"),
        "Wind": sites.filter(technology="wind").select("zone", "capacity_mw"),
        "Solar": sites.filter(technology="solar").select("zone", "capacity_mw"),
        "Storage": case.tables["storage"].select("zone", "power_mw").drop_nulls("zone"),
    }
    columns = {"Zone": zones}
    for kind, plants in kinds.items():
        if plants.height:
            by_zone = dict(plants.group_by("zone").sum().rows())
            columns[f"{kind}, MW"] = [number(by_zone.get(zone, 0)) for zone in zones]
    return Table.of(columns, caption="Capacity in the tables")


def _summaries(scenarios: Sequence[Results]) -> Table:
    rows = [
        [
            results.scenario,
            f"{summary['hours']:,}",
            energy(summary["curtailed_mwh"]),
            percent(summary["curtailed_share"]),
            money(summary["total_cost"], summary["currency"]),
            mass(summary["co2_t"]),
            energy(summary["unserved_mwh"]),
        ]
        for results in scenarios
        for summary in [results.summary]
    ]
    return Table(["Scenario", "Hours", "Curtailed", "Share curtailed", "Operating cost", "CO2", "Unserved"], rows)
