"""Running scenarios on an executor, and the questions that take several runs. Internal: programs use `cosf`."""
