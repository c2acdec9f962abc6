"""Results as files for other tools. Each format has a module with `write(rows, file) -> int`."""
