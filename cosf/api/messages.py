"""How notes and failures reach a Python user."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from cos_etl.errors import InputError
from cos_solver.errors import SolverError
from cos_sql.store.errors import StoreError
from cos_studies.errors import RunError
from cosf.exit_codes import BAD_INPUT, exit_code


def tell(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def public_errors() -> Iterator[None]:
    """The inner packages' errors are no part of the interface."""
    try:
        yield
    except (SolverError, StoreError) as error:
        raise (InputError if exit_code(error) == BAD_INPUT else RunError)(str(error)) from error
