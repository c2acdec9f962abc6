"""What a SELECT reads and how it describes its columns, from its tokens. A full parser would cost half a second."""

import re
from collections.abc import Collection, Iterator

_TOKEN = re.compile(r"""--[^\n]*|/\*.*?\*/|'(?:[^']|'')*'|(?:\w+|"[^"]*")(?:\.(?:\w+|"[^"]*"))*|\S""", re.DOTALL)
_AFTER_COLUMNS = {"FROM", "WHERE", "GROUP", "ORDER", "LIMIT", "UNION"}


def tables_read(sql: str, schemas: Collection[str]) -> tuple[str, ...]:
    """Every `SCHEMA.NAME`. So no alias may have the name of a schema."""
    names = (token.replace('"', "").split(".") for token in _TOKEN.findall(sql))
    return tuple(sorted({f"{name[0]}.{name[1]}" for name in names if len(name) > 1 and name[0] in schemas}))


def column_comments(sql: str) -> dict[str, str]:
    """The comment that ends each column's last line in the first outermost SELECT, where there is one."""
    comments: dict[str, str] = {}
    name = ""
    for token in _outermost_columns(re.sub(r"(?m)^\s*--.*", "", sql)):
        if token.startswith("--"):
            comments[name] = token.removeprefix("--").strip()
        elif token != ",":
            name = token.rpartition(".")[2].strip('"')
    return comments


def _outermost_columns(sql: str) -> Iterator[str]:
    """The tokens outside all brackets, from SELECT to the end of its columns."""
    depth, has_begun, previous = 0, False, ""
    for token in _TOKEN.findall(sql):
        depth += (token in "([{") - (token in ")]}")
        if depth:
            continue
        word = token.upper()
        if has_begun:
            # `IS DISTINCT FROM` and `WITHIN GROUP` are parts of a column.
            if word in _AFTER_COLUMNS and previous not in ("DISTINCT", "WITHIN"):
                return
            yield token
        has_begun, previous = has_begun or word == "SELECT", word
