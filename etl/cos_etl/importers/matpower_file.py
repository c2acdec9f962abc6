"""Reads the matrices of a MATPOWER case file, without running it."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.tables.cells import read_bytes
from cos_etl.tables.names import quoted

# MATPOWER's names for the columns, as far as the last that is needed.
COLUMNS = {
    "baseMVA": "baseMVA",
    "bus": "BUS_I BUS_TYPE PD QD GS BS BUS_AREA",
    "gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
    "branch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
    "gencost": "MODEL STARTUP SHUTDOWN NCOST",
    "dcline": "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1",
    "bus_name": "name",
    "genfuel": "fuel",
}
_TOKEN = re.compile(
    r"""(?P<skipped>^[ \t]*[%\#]\{[ \t]*$(?s:.*?)^[ \t]*[%\#]\}[ \t]*$ | [%\#].* | \.\.\..*\n? | [^\S\n]+ | ,)
    | '(?:[^'\n]|'')*' | "[^"\n]*" | [][{};=\n] | (?:(?!\.\.\.)[^][{};=,%\#\s])+""",
    re.MULTILINE | re.VERBOSE,
)
_TARGET = re.compile(r"(?:\w+\.)?([\w.]+)(.*)")
_CLOSING = {"[": "]", "{": "}"}


class _Token(NamedTuple):
    text: str
    line: int


@dataclass(frozen=True)
class Line:
    """A row of a matrix."""

    matrix: str
    cells: list[str]
    file: Path
    line: int

    def error(self, cause: str, column: str | None = None) -> InputError:
        return InputError(Problem(cause, f"{self.file}, line {self.line}", None, column))

    def number(self, column: str, default: float | None = None, may_be_infinite: bool = False) -> float:
        at = COLUMNS[self.matrix].split().index(column)
        return default if at >= len(self.cells) and default is not None else self.at(at, column, may_be_infinite)

    def at(self, position: int, column: str, may_be_infinite: bool = False) -> float:
        if position >= len(self.cells):
            raise self.error(f"is missing: this row of {self.matrix} has only {len(self.cells)} values", column)
        try:
            value = float(self.cells[position].lower().replace("d", "e"))
        except ValueError:
            value = math.nan
        if math.isnan(value) or (math.isinf(value) and not may_be_infinite):
            raise self.error(f"{quoted(self.cells[position])} is not a finite number", column)
        return value

    @property
    def text(self) -> str:
        return self.cells[0].strip("'\"").replace("''", "'").strip()


def read_matrices(file: Path) -> tuple[dict[str, list[Line]], list[str]]:
    """The matrices that are needed, and the names of the other fields."""
    data = read_bytes(file, limits.FILE_BYTES)
    if b"\0" in data or data.startswith(b"MATLAB "):
        raise InputError(Problem("is not text; write a .m file with MATPOWER's savecase", file))
    text = re.sub(r"\r\n?", "\n", data.decode("utf-8-sig", errors="replace"))
    matrices, others = {}, []
    for first, *rest in _statements(text, file):
        if first.text in ("function", "end", "endfunction", "return", "define_constants"):
            continue
        name, index = found.groups() if (found := _TARGET.fullmatch(first.text)) else ("", "")
        value = rest[1:] if rest and rest[0].text == "=" and not index else []
        if value and name not in COLUMNS:
            others.append(name)
        elif len(value) == 1 and name == "baseMVA":
            matrices[name] = [Line(name, [value[0].text], file, first.line)]
        elif value and _CLOSING.get(value[0].text) == value[-1].text:
            matrices[name] = _rows(name, value[1:-1], file)
        elif name in COLUMNS or name in ("if", "for", "while", "switch", "mpc"):
            cause = "is code, which is not run here; load the case in MATPOWER, and write it out with savecase"
            raise InputError(Problem(cause, f"{file}, line {first.line}"))
        else:
            others.append(f"the code in line {first.line}")
    if missing := [name for name in ("bus", "gen") if not matrices.get(name)]:
        raise InputError(Problem(f"is not a MATPOWER case: it has no rows of mpc.{missing[0]}", file))
    return matrices, [name for name in others if name != "version"]


def _statements(text: str, file: Path) -> Iterator[list[_Token]]:
    statement: list[_Token] = []
    opened: list[_Token] = []
    line = 1
    for found in _TOKEN.finditer(text + "\n"):
        token = _Token(found[0], line)
        line += found[0].count("\n")
        if found["skipped"]:
            continue
        if token.text in _CLOSING:
            opened.append(token)
        elif opened and token.text == _CLOSING[opened[-1].text]:
            opened.pop()
        elif opened and token.text == "=":
            break
        if opened or token.text not in (";", "\n"):
            statement.append(token)
        elif statement:
            yield statement
            statement = []
    if opened:
        raise InputError(Problem(f"the {opened[-1].text} here is never closed", f"{file}, line {opened[-1].line}"))


def _rows(name: str, tokens: list[_Token], file: Path) -> list[Line]:
    rows, is_new = [], True
    for text, line in tokens:
        if text not in (";", "\n"):
            if is_new:
                rows.append(Line(name, [], file, line))
            rows[-1].cells.append(text)
        is_new = text in (";", "\n")
    for row in rows:
        # A cost's row says how long it is. In any other, a missing value would shift the rest.
        if len(row.cells) != len(rows[0].cells) and name != "gencost":
            raise row.error(f"has {len(row.cells)} values, but the first row of {name} has {len(rows[0].cells)}")
    return rows
