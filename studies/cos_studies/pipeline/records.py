"""Published scenarios' records: making them, publishing them, and judging whether they still hold."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from cos_etl.case.locate import BLANK_CASE
from cos_etl.errors import InputError
from cos_etl.tables.frame_files import FRAME_NAME, is_frame
from cos_sql.store.folder import OutFolder
from cos_sql.store.provenance import Provenance, Status
from cos_sql.store.publish import next_snapshot
from cos_sql.store.reader import published
from cos_studies.pipeline.inputs import Inputs, frames_folder, reads_the_same, when_settled
from cos_studies.pipeline.memory import PUBLISHING_MB, with_enough_memory
from cos_studies.pipeline.request import Request, case_source
from cos_studies.pipeline.versions import code_sha256, versions


def new_record(request: Request, inputs: Inputs, command: str = "run") -> Provenance:
    return Provenance(
        scenario=request.name,
        command=command,
        case_source=case_source(request.case),
        case_scenario=request.scenario,
        overrides=list(request.overrides),
        month_selection=request.months,
        inputs_sha256=inputs.sha256,
        code_sha256=code_sha256(),
        input_files=inputs.file_sha256,
        settings=inputs.case.settings.model_dump_json(),
        versions=versions(),
    )


def simulated(folder: OutFolder) -> dict[str, Provenance]:
    """The records of `cosf run` and its kin, by scenario."""
    return {record.scenario: record for record in published(folder.path) if record.command == "run"}


def answers(record: Provenance, request: Request, inputs: Inputs) -> bool:
    """Whether running the request would publish the same again."""
    wanted = new_record(request, inputs)
    return (
        record.status != "stale"
        and Request.of(record) == Request.of(wanted)
        and (record.inputs_sha256, record.code_sha256) == (wanted.inputs_sha256, wanted.code_sha256)
    )


def publish(
    folder: OutFolder, cases: Sequence[str], note: Callable[[str], None], new: tuple[Provenance, Path] | None = None
) -> None:
    """Publishes any new record with the database of its rows, and withdraws whatever no longer holds."""
    changes = _changed_statuses(folder, cases, note, skip=[(new[0].scenario, new[0].command)] if new else [])
    if new or changes:
        with_enough_memory(PUBLISHING_MB, partial(_write_snapshot, folder, changes, new))


def _write_snapshot(
    folder: OutFolder, changes: list[tuple[Provenance, Status]], new: tuple[Provenance, Path] | None, memory_limit: str
) -> None:
    with next_snapshot(folder, memory_limit=memory_limit) as draft:
        present = draft.records()
        for record, status in changes:
            if record in present:  # Otherwise it has been published afresh since it was judged.
                draft.mark(record, status)
        if new:
            draft.put(*new)


def remove_unused_frames(folder: OutFolder) -> None:
    """Call it during a turn at the folder, since a run in progress needs frames that no record names yet."""
    overrides = [text for record in published(folder.path) for text in record.overrides]
    used = {name[0] for text in overrides for name in FRAME_NAME.finditer(text)}
    for file in frames_folder(folder).glob("*"):
        if is_frame(file) and file.name not in used:
            file.unlink()


def _changed_statuses(
    folder: OutFolder, cases: Sequence[str], note: Callable[[str], None], skip: Collection[tuple[str, str]]
) -> list[tuple[Provenance, Status]]:
    """Judges what is published against the cases now in use. `skip` holds pairs of scenario and command.

    A result of another case stays only if the same request of the first of `cases` reads the very same content.
    A case that is built in Python neither displaces another nor is displaced.
    """
    changes = []
    for record in published(folder.path):
        if record.status == "stale" or (record.scenario, record.command) in skip:
            continue
        request = Request.of(record)
        if request.case not in cases and BLANK_CASE not in (request.case, cases[0]):
            request = replace(request, case=cases[0])
        try:
            holds = when_settled(partial(reads_the_same, record.inputs_sha256, request, folder), note)
        except InputError:
            holds = False
        status: Status = "stale" if not holds else "current" if record.code_sha256 == code_sha256() else "other code"
        if status != record.status:
            changes.append((record, status))
    return changes
