"""`python -m cosf` is the command `cosf`."""

from cosf.cli.app import main

main()
