"""The work of a run, with no Dagster in it."""
