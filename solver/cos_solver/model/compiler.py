"""From Pyomo models to sparse matrices."""

from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import coo_array

from cos_solver.arrays import Ints
from cos_solver.model.cluster import cluster_model
from cos_solver.model.commitment import COUNTS
from cos_solver.model.compiled import PORTS, Compiled, CompiledCluster
from cos_solver.model.shape import Form, Shape
from cos_solver.periods import Periods

# A smaller coefficient is what is left where two terms should have cancelled.
ROUNDING = 1e-12


def compile_cluster(shape: Shape, periods: Periods, form: Form) -> CompiledCluster:
    m = cluster_model(shape, periods, form)
    priced = len(m.priced)
    m.ports = pyo.ObjectiveList()
    for port in PORTS:
        for t in m.periods:
            m.ports.add(m.component(port)[t] if port != "heat" or shape.chp else 0)
    model = _compile(m)
    ports = model.objectives[priced:].tocoo()
    ports.eliminate_zeros()
    return CompiledCluster(model, model.objectives[:priced].toarray(), ports)


def _compile(m: pyo.ConcreteModel) -> Compiled:
    """Unlike Pyomo's own form, this keeps a column for every variable, used or not, in the order declared."""
    form = LinearStandardFormCompiler().write(m, format=StandardFormFormat.MIXED_STANDARD_FORM, set_sense=None)
    variables = list(m.component_data_objects(pyo.Var))
    column_of = {id(variable): column for column, variable in enumerate(variables)}
    row_of = {id(entry.constraint): row for row, entry in enumerate(form.rows)}
    moved = np.array([column_of[id(variable)] for variable in form.columns], dtype=np.int64)

    def widened(matrix: Any) -> coo_array:
        entries = matrix.tocoo()
        entries.data[np.abs(entries.data) < ROUNDING] = 0
        entries.eliminate_zeros()
        return coo_array((entries.data, (entries.row, moved[entries.col])), shape=(matrix.shape[0], len(variables)))

    def positions(component: Any, position_of: dict[int, int]) -> Ints:
        shape = [len(index) for index in component.index_set().subsets()]
        return np.array([position_of[id(item)] for item in component.values()], dtype=np.int64).reshape(shape)

    sense = np.array([entry.bound_type for entry in form.rows])
    rhs = np.asarray(form.rhs, dtype=float)
    return Compiled(
        matrix=widened(form.A),
        row_lower=np.where(sense <= 0, rhs, -np.inf),
        row_upper=np.where(sense >= 0, rhs, np.inf),
        lower=np.array([variable.lb for variable in variables], dtype=float),
        upper=np.array([np.inf if variable.ub is None else variable.ub for variable in variables], dtype=float),
        objectives=widened(form.c).tocsr(),
        is_count=np.array([variable.parent_component().local_name in COUNTS for variable in variables]),
        columns={var.name: positions(var, column_of) for var in m.component_objects(pyo.Var)},
        rows={row.name: positions(row, row_of) for row in m.component_objects(pyo.Constraint) if row is not m.rows},
    )
