"""Matching names as people write them."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """`Max (MW)` and `max_mw` are the same header."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


def suggest(word: str, options: Iterable[str], cutoff: float = 0.6) -> str:
    """The end of a message that offers the nearest option, or nothing."""
    by_plain = {plain(option): option for option in options}
    nearest = get_close_matches(plain(word[:100]), by_plain, n=1, cutoff=cutoff)
    return f"; did you mean '{by_plain[nearest[0]]}'?" if nearest else ""


def choose_from(word: str, options: Iterable[str]) -> str:
    """Like `suggest`, but lists the options where none is near."""
    names = list(options)
    listed = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    return suggest(word, names) or (f"; choose from {listed}" if names else "")


def listed(values: Iterable[object], most: int = 30) -> str:
    names = [quoted(value) for value in values]
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)


def quoted(value: object) -> str:
    """A user's text, short and printable enough for a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def unspellable(path: Path | str) -> str | None:
    """The cause, if the locale cannot spell this file's name. Libraries would take the file for absent or damaged."""
    try:
        os.fsencode(path)
        str(path).encode()
    except UnicodeError:
        return f"is not {sys.getfilesystemencoding()} text; use a UTF-8 name, and set PYTHONUTF8=1"
    return None
