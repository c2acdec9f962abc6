"""One module per command. Each imports its work lazily, so that `cosf --help` answers at once."""
