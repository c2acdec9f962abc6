"""The one function that workers run. It lives apart so that they import nothing but the solver."""

from cos_solver.errors import SolverError
from cos_solver.fingerprint import code_version
from cos_solver.schedule import Schedule
from cos_solver.tasks import Task
from cos_studies.executors.worker import report_progress


def run_task(task: Task, expected_code: str) -> Schedule:
    if code_version() != expected_code:
        raise SolverError(
            "A worker has another version of cosf, highspy, Pyomo or NumPy than this process. "
            "Install the same versions on every machine, and restart the workers."
        )
    return task.run(lambda hours: report_progress((task.key, hours)))
