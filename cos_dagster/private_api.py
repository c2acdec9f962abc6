"""All that cosf takes from Dagster's private modules. A test refuses such a name in any other file."""

from dagster._core.storage.noop_compute_log_manager import NoOpComputeLogManager

# By default a run takes over its process's standard output and error, and starts processes to copy them back.
# That would break a command's progress bar and a notebook's output, and no public setting turns it off.
NO_OUTPUT_CAPTURE = {"module": NoOpComputeLogManager.__module__, "class": NoOpComputeLogManager.__name__}
