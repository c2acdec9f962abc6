"""`python -m cos_dagster` is `cosf`."""

from cosf.cli.app import main

main()
