"""An executor on a Dask cluster. The scheduler itself reruns the tasks of a worker that dies."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from cos_etl.errors import InputError
from cos_studies.errors import RunError


@contextmanager
def cluster_executor(address: str, note: Callable[[str], None]) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--executor needs Dask: install cosf with its `dask` extra.") from None
    try:
        client = Client(address, set_as_default=False)
    except ValueError as error:
        raise InputError(f"--executor {address} is not an address such as tcp://HOST:8786: {error}") from None
    except OSError as error:
        raise RunError(f"No Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            note(f"The Dask scheduler at {address} has no workers yet. Waiting for one.")
        executor = client.get_executor(pure=False)
        try:
            yield executor
        finally:
            executor.shutdown(wait=False)
