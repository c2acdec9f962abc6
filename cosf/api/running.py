"""Running a case, once or over a grid of overrides."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from cos_etl.case.recipe import Recipe
from cos_etl.case.spelling import spelt
from cos_etl.errors import InputError
from cos_etl.tables.frame_files import write_frames
from cos_sql.store.folder import OutFolder
from cos_studies.defaults import DEFAULT_CASE, DEFAULT_OUT
from cos_studies.explain.explain import explain as explain_scenario
from cos_studies.pipeline.inputs import frames_folder
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.records import remove_unused_frames
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.study import open_study, take_turn
from cos_studies.pipeline.update import bring_up_to_date, require_sound
from cos_studies.sweep import Sweep
from cosf.api.case import AnyPath, Case, counting_rows, recipe_of
from cosf.api.comparison import Comparison
from cosf.api.messages import public_errors, tell
from cosf.api.results import Results, open_results
from cosf.recording import run_recorded


def run(
    case: Case | AnyPath = DEFAULT_CASE,
    out: AnyPath = DEFAULT_OUT,
    *,
    name: str | None = None,
    months: str | Iterable[int | str] | None = None,
    workers: int | None = None,
    executor: str | None = None,
) -> Results:
    """As `cosf run`. With a `name`, the results stand beside the scenario's own and do not replace them."""
    recipe = _recipe(case)
    return _run([_request(recipe, months, name)], recipe.frames, out, workers, executor)


def sweep(
    case: Case | AnyPath,
    vary: Mapping[str, Iterable[object]],
    out: AnyPath = DEFAULT_OUT,
    *,
    months: str | Iterable[int | str] | None = None,
    workers: int | None = None,
    executor: str | None = None,
) -> Comparison:
    """As `cosf sweep`, with `vary` as `{"scale.wind": [1, 1.5, 2]}`. The table has a column for each key."""
    for key, values in vary.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"Give the values of {key} as a list.")
    recipe = _recipe(case)
    grid = Sweep(_request(recipe, months), {key: [spelt(key, each) for each in values] for key, values in vary.items()})
    with recipe.frames_folder() as frames, counting_rows():
        for note in grid.check(frames):
            tell(note)
    results = _run(grid.requests, recipe.frames, out, workers, executor)
    return Comparison._of(grid.comparison(results.out), results.caveats)


def explain(
    case: Case | AnyPath = DEFAULT_CASE,
    out: AnyPath = DEFAULT_OUT,
    *,
    name: str | None = None,
    write: AnyPath | None = None,
    months: str | Iterable[int | str] | None = None,
    workers: int | None = None,
    executor: str | None = None,
) -> Results:
    """As `cosf explain`. The results have the views `curtailment_levers`, `remedies`, `remedy_package` and `room`."""
    recipe = _recipe(case)
    request = _request(recipe, months, name)
    _require_workers(workers)
    with (
        public_errors(),
        counting_rows(),
        _keeping(recipe.frames, OutFolder(Path(out).resolve())),
        open_study([request.case], Path(out), workers, executor, _Notes()) as study,
    ):
        found = explain_scenario(study, request, run_recorded, None if write is None else Path(write))
    for note in (*found.run.record.notes, *found.notes):
        tell(note)
    return open_results(out, [request.name])


def _require_workers(workers: int | None) -> None:
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")


class _Notes(Observer):
    def note(self, text: str) -> None:
        tell(text)


def _run(
    requests: Sequence[Request], frames: Mapping[str, bytes], out: AnyPath, workers: int | None, executor: str | None
) -> Results:
    _require_workers(workers)
    with public_errors(), counting_rows(), _keeping(frames, OutFolder(Path(out).resolve())):
        outcomes = bring_up_to_date(
            requests, Path(out), run_recorded, workers=workers, address=executor, observer=_Notes()
        )
    require_sound(outcomes)
    for note in dict.fromkeys(note for outcome in outcomes for note in outcome.record.notes):
        tell(note)
    return open_results(out, [outcome.name for outcome in outcomes])


@contextmanager
def _keeping(frames: Mapping[str, bytes], folder: OutFolder) -> Iterator[None]:
    """Frames stay in the output folder for as long as a result was made from them."""
    if not (frames or frames_folder(folder).is_dir()):
        yield
        return
    with take_turn(folder, _Notes()):
        write_frames(frames, frames_folder(folder))
        yield
        remove_unused_frames(folder)


def _recipe(case: Case | AnyPath) -> Recipe:
    return recipe_of(case) if isinstance(case, Case) else Recipe(os.fspath(case))


def _request(recipe: Recipe, months: str | Iterable[int | str] | None, name: str | None = None) -> Request:
    selection = months if months is None or isinstance(months, str) else ",".join(map(str, months))
    return Request(recipe.source, recipe.scenario, recipe.overrides, selection, name)
