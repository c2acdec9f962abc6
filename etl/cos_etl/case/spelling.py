"""Writes Python values as the overrides that say the same."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from cos_etl.case.overrides import OVERRIDE, parse_override
from cos_etl.errors import InputError, Problem
from cos_etl.schema.fields import type_at
from cos_etl.schema.settings import Settings
from cos_etl.tables.frames import is_blank


def override_texts(overrides: Mapping[str, object]) -> list[str]:
    if not isinstance(overrides, Mapping):
        raise InputError('Give overrides as a dict, such as {"scale.wind": 1.5}.')
    texts = []
    for key, value in overrides.items():
        if isinstance(value, Mapping) and key != "edits":
            # TOML has no null, so each default that is restored takes an override of its own.
            texts += [f"{name}=" for name in _cleared(key, value)]
            value = _without_none(value)
        texts.append(f"{key}={spelt(key, value)}")
    return texts


def spelt(key: str, value: object) -> str:
    """As it would be written after `--set KEY=`."""
    value = _plain(value)
    if value is None:
        return ""
    if isinstance(value, bool | list | dict):
        return _toml(value)
    return _kept_as_text(key, value) if isinstance(value, str) else str(value)


def _cleared(key: str, section: Mapping[str, object]) -> Iterator[str]:
    for name, value in section.items():
        if value is None:
            yield f"{key}.{name}"
        elif isinstance(value, Mapping):
            yield from _cleared(f"{key}.{name}", value)


def _without_none(section: Mapping[str, object]) -> dict[str, object]:
    kept = {name: value for name, value in section.items() if value is not None}
    return {name: _without_none(value) if isinstance(value, Mapping) else value for name, value in kept.items()}


def _plain(value: Any) -> Any:
    """Only dicts, lists, text, numbers, booleans and None."""
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[s]"))
    if isinstance(value, np.floating):
        return float(str(value))  # A 32-bit 0.1 would otherwise gain digits.
    if isinstance(value, np.generic):
        return _plain(value.item())
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(name): _cell(item) for name, item in value.items()}
    if hasattr(value, "columns"):
        return _plain(value.to_dicts() if hasattr(value, "to_dicts") else value.to_dict("records"))
    if isinstance(value, np.ndarray) and not value.ndim:
        return _plain(value[()])
    if isinstance(value, Iterable):
        return [_cell(item) for item in (sorted(value, key=str) if isinstance(value, set | frozenset) else value)]
    return str(value)


def _cell(value: object) -> Any:
    return "" if not isinstance(value, str) and is_blank(value) else _plain(value)


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml_key(name)}={_toml(item)}" for name, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _toml_key(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else _toml(name)


def _kept_as_text(key: str, text: str) -> str:
    """Text is read as on the command line, but gets quotes where that would change a name, a title or a path."""
    match = OVERRIDE.fullmatch(f"{key}=")
    if match is None or match["value"]:
        raise InputError(Problem("is not a key; write it as solve.gap, or units[class=330].min_mw", repr(key)))
    if not text or (text[0] in "\"'" and text.find(text[0], 1) == len(text) - 1):
        return text
    read: Any = parse_override(f"{key}={text}")
    keys = match["key"].split(".")
    if "edits" in read and keys != ["edits"]:
        return f'"{text}"' if text[0] == text[-1] in "\"'" else text
    for name in keys:
        read = read[name]
    is_unchanged = isinstance(read, str | int | float) and str(read) == text
    return _toml(text) if type_at(Settings, keys) in (str, Path) and not is_unchanged else text
