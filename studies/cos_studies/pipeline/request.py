"""What to bring up to date."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from cos_etl.case.case import BASE_SCENARIO
from cos_etl.case.locate import BLANK_CASE, BLANK_FOLDER, BUILTIN_FOLDER, case_folder
from cos_etl.errors import InputError
from cos_sql.store.provenance import Provenance


@dataclass(frozen=True)
class Request:
    case: str | Path  # a folder or a built-in name
    scenario: str = BASE_SCENARIO
    overrides: Sequence[str] = ()  # as for --set
    months: str | None = None  # as for --months
    # Publishes the results under another name than the scenario's, which makes the overrides a scenario of their own.
    publish_as: str | None = None

    @property
    def name(self) -> str:
        return self.publish_as or self.scenario

    @classmethod
    def of(cls, record: Provenance) -> Self:
        """The request that makes a published result again."""
        return cls(
            record.case_source, record.case_scenario, tuple(record.overrides), record.month_selection, record.scenario
        )


def case_source(case: str | Path) -> str:
    """A name for the case that holds from any working directory, and for a built-in one across installations."""
    folder = case_folder(case)
    if folder == BLANK_FOLDER:
        return BLANK_CASE
    return folder.name if folder.parent == BUILTIN_FOLDER.resolve() else str(folder)


def select_months(selection: str | None, available: Sequence[str]) -> list[str]:
    """Months are written as `2015-03`. A bare number is that month of every year, and `11-2` runs over the winter."""
    if selection is None:
        return list(available)
    chosen: set[str] = set()
    for part in (part.strip() for part in selection.split(",")):
        found = _matching(part, available)
        if not found:
            raise InputError(f"--months {part}: the case has hours only from {available[0]} to {available[-1]}")
        chosen.update(found)
    return sorted(chosen)


def _matching(part: str, available: Sequence[str]) -> list[str]:
    if match := re.fullmatch(r"(\d{4})-(0?[1-9]|1[0-2])", part):
        return [month for month in available if month == f"{match[1]}-{int(match[2]):02}"]
    if match := re.fullmatch(r"(0?[1-9]|1[0-2])(?:-(0?[1-9]|1[0-2]))?", part):
        first, last = int(match[1]), int(match[2] or match[1])
        return [month for month in available if (int(month[-2:]) - first) % 12 <= (last - first) % 12]
    raise InputError(f"--months: {part!r} is not a month. Write 1,2 or 6-8 or 2015-03.")
