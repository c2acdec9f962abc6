"""The report, plots and exports. Internal: programs use `cosf`."""
