"""The work before and after a solve, in order: Python steps and SQL models, with no Dagster in it."""

from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from inspect import getdoc

from duckdb import DuckDBPyConnection

from cos_etl.errors import InputError
from cos_etl.step import Step, StepContext
from cos_etl.steps import STEPS
from cos_solver.penalties import penalty_warnings
from cos_solver.schedule import Schedule
from cos_solver.system import System
from cos_sql.catalog import Model, models_in_order
from cos_sql.results import write_results
from cos_sql.system import read_system

INPUT_PROBLEMS = "core.input_problems"


@dataclass(frozen=True)
class Node:
    """A Python step or a SQL model."""

    work: Step | Model

    @property
    def writes(self) -> tuple[str, ...]:
        return self.work.writes if isinstance(self.work, Step) else (self.work.name,)

    @property
    def reads(self) -> tuple[str, ...]:
        return self.work.reads

    @property
    def description(self) -> str:
        return getdoc(self.work.run) or "" if isinstance(self.work, Step) else self.work.description

    def run(self, context: StepContext) -> None:
        if isinstance(self.work, Step):
            self.work.run(context)
            return
        self.work.build(context.database)
        if self.work.name == INPUT_PROBLEMS:
            rows = context.database.sql(f"SELECT cause, source_file, source_row, source_column FROM {INPUT_PROBLEMS}")
            if problems := [context.case.problem(*row) for row in rows.fetchall()]:
                raise InputError(problems)


@cache
def input_nodes() -> tuple[Node, ...]:
    """Everything from the case's files to the `core` tables, each after what it reads."""
    nodes = [*map(Node, STEPS), *map(Node, models_in_order("raw", "core"))]
    maker = {table: position for position, node in enumerate(nodes) for table in node.writes}
    needs = {position: [maker[table] for table in node.reads] for position, node in enumerate(nodes)}
    return tuple(nodes[position] for position in TopologicalSorter(needs).static_order())


@cache
def output_nodes() -> tuple[Node, ...]:
    """Everything that follows from the stored schedule: the audit and the public tables."""
    return tuple(map(Node, output_models()))


def output_models() -> tuple[Model, ...]:
    return models_in_order("result", "audit", "public")


def prepare(context: StepContext) -> System:
    for node in input_nodes():
        node.run(context)
    system = read_system(context.database)
    for warning in penalty_warnings(system, context.case.settings.solve):
        context.note(warning)
    return system


def account(database: DuckDBPyConnection, system: System, schedule: Schedule) -> None:
    """Stores a schedule, audits it and makes the public tables."""
    write_results(database, system, [schedule])
    for model in output_models():
        model.build(database)
