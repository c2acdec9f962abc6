"""Reads and checks one scenario of a case."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cos_etl.case.case import BASE_SCENARIO, Case
from cos_etl.case.checks.everything import check_case
from cos_etl.case.checks.forecast import forecast_notes
from cos_etl.case.checks.fuels import unburnt_fuels
from cos_etl.case.checks.markets import uncounted_imports
from cos_etl.case.checks.measurements import measurement_notes
from cos_etl.case.checks.network import network_notes
from cos_etl.case.checks.series import partial_shapes
from cos_etl.case.edits import apply_edits
from cos_etl.case.ignored import ignored_notes
from cos_etl.case.layers import all_layers, case_layers, scenario_layers
from cos_etl.case.locate import SETTINGS_FILE, misnamed_files, series_files, table_files
from cos_etl.case.merge import Merged, merge_layers
from cos_etl.case.outages import forced_outages
from cos_etl.case.readings import reading_notes, series_readings
from cos_etl.case.rules import apply_rules
from cos_etl.case.series import gather_series, unused_frame_series
from cos_etl.case.size import PLANT_TABLES, require_size
from cos_etl.case.units import expand_counts, fit_curves, follow_minimum
from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import Settings
from cos_etl.schema.tables import TABLES
from cos_etl.tables.cells import Cells, read_cells
from cos_etl.tables.frame_files import is_frame, place_of
from cos_etl.tables.rows import Tables, to_frame
from cos_etl.tables.typed import total_notes, typed_rows, unmapped_notes


def scenario_names(source: str | Path) -> list[str]:
    """`base`, and then the case's scenarios in the order written."""
    return [BASE_SCENARIO, *scenario_layers(case_layers(source))]


def load_settings(
    source: str | Path, scenario: str = BASE_SCENARIO, overrides: Sequence[str] = (), frames: Path | None = None
) -> Settings:
    """The settings alone, without reading any table."""
    problems: list[Problem] = []
    merged = merge_layers(all_layers(source, scenario, overrides, frames), problems)
    _raise_any(problems)
    return merged.settings


def load_case(
    source: str | Path, scenario: str = BASE_SCENARIO, overrides: Sequence[str] = (), frames: Path | None = None
) -> Case:
    """`source` is a folder or a built-in name, and `overrides` are as for `--set`. Raises InputError.

    `frames` is the folder of any frames that the overrides name.
    """
    problems: list[Problem] = []
    merged = merge_layers(all_layers(source, scenario, overrides, frames), problems)
    settings = merged.settings
    tables, unread, read, notes = _read_tables(merged, problems)

    apply_rules(tables, settings.rules)
    problems += apply_edits(tables, merged, unread)
    follow_minimum(tables)
    expand_counts(tables)
    if settings.time.end:
        require_size(sum(len(tables[name]) for name in PLANT_TABLES), settings.time.start, settings.time.end)
    curves = settings.tables.get("cost_curves")
    problems += fit_curves(tables, are_from_frame=bool(curves and is_frame(curves.file)))
    gathered = gather_series(merged, tables, problems)
    problems += check_case(merged, tables, unread, gathered.series)

    folders = [layer.folder for layer in merged.layers if layer.folder]
    files = [folder / SETTINGS_FILE for folder in folders]
    files += [source.file for source in settings.tables.values() if source.file]
    files += [series.source.file for series in gathered.files]
    for folder in folders:
        problems += misnamed_files(folder, {*files, *table_files(folder, []).values(), *series_files(folder)})
    _raise_any(problems)

    drawn = forced_outages(tables["units"], settings.seed, settings.time.start, gathered.horizon)
    tables["outages"] += drawn
    notes += [*partial_shapes(tables, gathered.series), *unused_frame_series(gathered)]
    notes += [*network_notes(tables, settings.network.security), *forecast_notes(settings.forecast)]
    notes += uncounted_imports(tables, settings)
    notes += measurement_notes(tables, gathered.series, settings.time)
    notes += [layer.note for layer in merged.layers if layer.note]
    notes += [*reading_notes(gathered), *unburnt_fuels(tables)]
    notes += ignored_notes(merged, [*read, *(series.cells for series in gathered.files)])
    return Case(
        folder=merged.folder,
        scenario=scenario,
        settings=settings,
        utc_offset=merged.clock.utc_offset,
        tables={name: to_frame(table, tables[name]) for name, table in TABLES.items()},
        series=gathered.frame(),
        drawn_outages=to_frame(TABLES["outages"], drawn),
        files=tuple(dict.fromkeys(files)),
        notes=tuple(dict.fromkeys(notes)),
        headers={row.file: row.headers for rows in tables.values() for row in rows if row.headers},
        readings=series_readings(gathered),
    )


def _read_tables(merged: Merged, problems: list[Problem]) -> tuple[Tables, set[str], list[Cells], list[str]]:
    """The tables, the names of those that could not be read, and the others' cells and notes."""
    tables: Tables = {name: [] for name in TABLES}
    unread, read, notes = set(), [], []
    for name, table in TABLES.items():
        source = merged.settings.tables.get(name)
        if source is None or source.file is None:
            continue
        place, found = str(place_of(source.file)), list[Problem]()
        try:
            headers = [source.columns.get(column.name, column.name) for column in table.columns]
            cells = read_cells(source.file, headers, source, title=name)
            place = cells.place
            clock = merged.clock.without_changes() if is_frame(source.file) else merged.clock
            tables[name] = typed_rows(cells, table, source.columns, clock, found)
            read.append(cells)
            notes += [*cells.notes, *total_notes(cells, table), *unmapped_notes(cells, table, source.columns)]
        except InputError as error:
            found += error.problems
            unread.add(name)
        problems += [replace(problem, file=place) for problem in found]
    return tables, unread, read, notes


def _raise_any(problems: list[Problem]) -> None:
    if problems:
        raise InputError(sorted(dict.fromkeys(problems), key=lambda problem: (str(problem.file), problem.row or 0)))
