"""What `cosf explain` published for the scenario, if that still belongs to its results."""

import shlex
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from cos_etl.case.case import BASE_SCENARIO
from cos_etl.case.locate import BLANK_CASE
from cos_etl.tables.frame_files import FRAME_NAME
from cos_report.numbers import money
from cos_report.results import Results
from cos_sql.store.provenance import Provenance, read_provenance
from cos_studies.defaults import DEFAULT_CASE, DEFAULT_OUT

# Of the curtailment. A lever that recovers less is not given as a reason.
NOTABLE_SHARE = 0.05
_LEVERS = {
    "must_run": ("Must-run output", "must-run and fixed output"),
    "minimum_output": ("Minimum output", "the minimum output of running units"),
    "minimum_times": ("Minimum times", "the minimum times for which units stay on or off"),
    "chp_heat": ("Heat load", "the heat that combined heat and power (CHP) units must supply"),
    "reserve": ("Reserve", "the need to hold reserve"),
    "hydro_minimum": ("Hydro minimum", "the minimum output of hydro"),
    "ramping": ("Ramping", "the limits on how fast output can change"),
    "ties": ("All ties", "the limits on flows between zones and to markets"),
    "congestion": ("All branches", "the ratings of lines and transformers"),
    "forecast_error": ("Forecast error", "the errors of the day-ahead forecast"),
}


@dataclass(frozen=True)
class Explanation:
    levers: pl.DataFrame
    remedies: pl.DataFrame
    package: pl.DataFrame
    room: pl.DataFrame
    target_share: float


def explanation(results: Results) -> Explanation | None:
    record, run = _record(results), results.record
    if record is None or record.status == "stale" or _made_from(record) != _made_from(run):
        return None
    return Explanation(
        results.frame("FROM curtailment_levers WHERE scenario = $scenario ORDER BY recovered_mwh DESC, lever"),
        results.frame("FROM remedies WHERE scenario = $scenario ORDER BY rank"),
        results.frame("FROM remedy_package WHERE scenario = $scenario ORDER BY step"),
        results.frame("FROM room WHERE scenario = $scenario ORDER BY zone, technology DESC"),
        float(results.setting("explain", "target_share") or 0),
    )


def was_explained(results: Results) -> bool:
    return _record(results) is not None


def command_to_explain(record: Provenance, folder: Path | None) -> str:
    """The command line cannot name a variant, nor take a case that was built in Python."""
    out = None if folder in (None, DEFAULT_OUT) else str(folder)
    has_frames = any(FRAME_NAME.search(text) for text in record.overrides)
    if record.scenario != record.case_scenario or record.case_source == BLANK_CASE or has_frames:
        options = {"out": out, "name": record.scenario, "months": record.month_selection}
        return f"cosf.explain(case, {', '.join(f'{name}={value!r}' for name, value in options.items() if value)})"
    words = ["cosf", "explain", *[record.case_source] * (record.case_source != DEFAULT_CASE)]
    words += ["--scenario", record.scenario] * (record.scenario != BASE_SCENARIO)
    words += [word for override in record.overrides for word in ("--set", override)]
    for flag, value in {"--months": record.month_selection, "--out": out}.items():
        words += [flag, value] if value else []
    return shlex.join(words)


def lever_label(lever: str, kind: str) -> str:
    if kind == "pair":
        return " and ".join(_LEVERS.get(part, (part,))[0] for part in lever.split(" + ")) + " together"
    if kind in ("tie", "branch"):
        return f"{kind.capitalize()} {lever.partition(': ')[2]}"
    return {"all": "Everything", "family": _LEVERS.get(lever, (lever,))[0]}.get(kind, lever)


def lever_phrase(lever: str, kind: str) -> str:
    """It follows "without"."""
    if kind == "pair":
        return "both " + " and ".join(lever_phrase(part, "family") for part in lever.split(" + "))
    return _LEVERS[lever][1] if kind == "family" and lever in _LEVERS else f"the limit “{lever}”"


def best_remedies(remedies: pl.DataFrame, most: int = 3) -> pl.DataFrame:
    """The cheapest per MWh of each kind before any other place, and never one measure in two sizes."""
    places = remedies.drop_nulls("net_cost_per_mwh").unique(["kind", "place"], keep="first", maintain_order=True)
    return places.sort(~pl.col("kind").is_first_distinct(), "rank").head(most).sort("rank")


def noise_caution(results: Results, remedies: pl.DataFrame) -> list[str]:
    """If any of them changes the operating cost by less than the solver's gap is worth."""
    mean_gap = results.frame("SELECT coalesce(avg(gap), 0) FROM windows WHERE scenario = $scenario").item()
    noise = mean_gap * abs(results.summary["total_cost"])
    caution = f"Differences of under {money(noise, results.currency)} may be the solver's noise."
    return [caution] * any(remedies["cost_change"].abs() < noise)


def adds_shortfall(trials: pl.DataFrame) -> bool:
    """By more than a hundredth of what is recovered."""
    return (trials["shortfall_change_mwh"] > (0.01 * trials["recovered_mwh"]).clip(1e-3)).any()


def _record(results: Results) -> Provenance | None:
    wanted = (results.scenario, "explain")
    return next((each for each in read_provenance(results.database) if (each.scenario, each.command) == wanted), None)


def _made_from(record: Provenance) -> tuple[str, str, str | None]:
    return record.inputs_sha256, record.code_sha256, record.month_selection
