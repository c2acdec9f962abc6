"""What a scenario changes, in words, from the settings that its results record."""

import json
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from cos_sql.store.provenance import Provenance

_NOT_INPUTS = ("name", "description", "scenarios", "edits", "extends", "format")
_MOST_CHANGES = 12
_MOST_LETTERS = 240


def differences(record: Provenance, baseline: Provenance) -> list[str]:
    own, base = json.loads(record.settings), json.loads(baseline.settings)
    now, before = dict(_flat(own)), dict(_flat(base))
    is_same_code = record.code_sha256 == baseline.code_sha256
    changes = [
        f"{key}: {_change(before.get(key), now.get(key))}"
        for key in now | before
        if now.get(key) != before.get(key) and _content(now.get(key), record) != _content(before.get(key), baseline)
        # Results of an older release lack the newer settings.
        if is_same_code or (key in now and key in before)
    ]
    own_edits, base_edits = own.get("edits", []), base.get("edits", [])
    changes += [_edit(edit) for edit in own_edits if edit not in base_edits]
    changes += [f"Without the baseline's edit of {_edit(edit)}" for edit in base_edits if edit not in own_edits]
    changes = [text if len(text) <= _MOST_LETTERS else f"{text[:_MOST_LETTERS]}…" for text in changes]
    more = len(changes) - _MOST_CHANGES
    return changes[:_MOST_CHANGES] + [f"And {more} more"] * (more > 0)


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in settings.items():
        if prefix or name not in _NOT_INPUTS:
            yield from _flat(value, f"{prefix}{name}.") if isinstance(value, dict) else [(prefix + name, value)]


def _content(value: Any, record: Provenance) -> Any:
    """A file or folder is what it holds, so that moving a case changes nothing."""
    if isinstance(value, list):
        return [_content(item, record) for item in value]
    if not _is_path(value):
        return value
    return sorted(sha for path, sha in record.input_files.items() if PurePath(path).is_relative_to(value)) or value


def _change(before: Any, now: Any) -> str:
    old, new = _value(before), _value(now)
    return f"{old} → {'another ' * (old == new)}{new}"


def _is_path(value: Any) -> bool:
    return isinstance(value, str) and PurePath(value).is_absolute()


def _edit(edit: Mapping[str, Any]) -> str:
    actions = [f"{column} = {_value(value)}" for column, value in edit["set"].items()]
    actions += [f"{column} × {_value(factor)}" for column, factor in edit["multiply"].items()]
    actions += ["removed"] * edit["remove"]
    actions += [f"new row with {_pairs(row)}" for row in edit["add"]]
    rows = f" with {_pairs(edit['where'])}" if edit["where"] else ""
    return f"{edit['table']}{rows}: {'; '.join(actions)}"


def _pairs(row: Mapping[str, Any]) -> str:
    return ", ".join(f"{column} {_value(value)}" for column, value in row.items())


def _value(value: Any) -> str:
    """A file or folder goes by its name, since the page may leave the machine."""
    if isinstance(value, list):
        return f"[{', '.join(_value(item) for item in value)}]"
    if isinstance(value, str):
        return PurePath(value).name if _is_path(value) else value
    if isinstance(value, float):
        return f"{value:.12g}"
    return "not set" if value is None else json.dumps(value, ensure_ascii=False)
