"""The command line, and its printing."""
